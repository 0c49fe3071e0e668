"""What a frozen transformer has read, kept on disk so that a resumed or another run need not read it again."""

import hashlib
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager

import torch
from torch import Tensor, nn

from gumun.errors import InputError, Place
from gumun.text.files import user_path

_PATIENCE_SECONDS = 600  # for the other runs and ranks that write to the same file


class StateFile:
    """States [layers, subwords, hidden] in 16 bits. Keys include the weights, so models can share a file."""

    def __init__(self, path: str, transformer: nn.Module, layers: int, hidden: int, window: int) -> None:
        self.path, self.shape = user_path(path), (layers, -1, hidden)
        checksum = 0
        for parameter in transformer.parameters():
            checksum = zlib.crc32(parameter.detach().contiguous().numpy().data, checksum)
        self.reader = f"{checksum} {layers} {window} ".encode()
        with self._opened() as database:
            database.execute("CREATE TABLE IF NOT EXISTS states (key BLOB PRIMARY KEY, value BLOB)")

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=_PATIENCE_SECONDS)) as database, database:
                yield database
        except (sqlite3.Error, OSError) as error:
            raise InputError(Place(str(self.path)), f"cannot serve as encoder.cache_file: {error}") from error

    def _name(self, key: bytes) -> bytes:
        return hashlib.sha256(self.reader + key).digest()

    def read(self, keys: Iterable[bytes]) -> dict[bytes, Tensor]:
        """Those of the keys that the file has."""
        found = {}
        with self._opened() as database:
            for key in keys:
                for (value,) in database.execute("SELECT value FROM states WHERE key = ?", (self._name(key),)):
                    found[key] = torch.frombuffer(bytearray(value), dtype=torch.float16).view(self.shape)
        return found

    def write(self, states: Mapping[bytes, Tensor]) -> None:
        rows = [(self._name(key), value.contiguous().numpy().tobytes()) for key, value in states.items()]
        with self._opened() as database:
            database.executemany("INSERT OR IGNORE INTO states VALUES (?, ?)", rows)
