"""What a frozen transformer has read, kept on disk so that a resumed or another run need not read it again."""

import hashlib
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import cached_property
from pathlib import Path

import torch
from torch import Tensor, nn

from gumun.errors import InputError, Place
from gumun.files.paths import user_path
from gumun.files.scratch import replacing
from gumun.neural.blocks.checksums import checksum

_PATIENCE_SECONDS = 600  # for the other runs and ranks that write to the same file
_TABLE = "CREATE TABLE states (key BLOB PRIMARY KEY, value BLOB)"
# SQLite's first page lists what a database holds, and counts the entries here: that table and its index make two.
_PAGE_BYTES, _ENTRY_COUNT = 4096, slice(103, 105)


class StateFile:
    """States [layers, subwords, hidden] in 16 bits. Keys include the weights, so models can share a file."""

    def __init__(self, path: str, transformer: nn.Module, layers: int, hidden: int, window: int) -> None:
        self.path, self.shape = user_path(path), (layers, -1, hidden)
        self.transformer, self.window = transformer, window
        with self._explained():
            if not self.path.exists():
                # Whole or not at all, so that another rank never takes a half-made cache for a foreign file.
                with replacing(self.path) as scratch, closing(sqlite3.connect(scratch)) as database:
                    database.execute(_TABLE)
            if not _is_cache(self.path):
                raise InputError(Place(str(self.path)), "is not a cache of gumun's; give encoder.cache_file a new path")

    @cached_property
    def reader(self) -> bytes:
        """A hash of the frozen weights. It is taken at first use, since a warm start loads them after building."""
        parameters = list(self.transformer.parameters())
        frozen = [parameter for parameter in parameters if not parameter.requires_grad]
        # Layers that learn take the states of every subword as they are, which a frozen transformer does not keep.
        below = "below " if len(frozen) < len(parameters) else ""
        return f"{checksum(frozen)} {self.shape[0]} {self.window} {below}".encode()

    @contextmanager
    def _opened(self) -> Iterator[sqlite3.Connection]:
        address = f"{self.path.absolute().as_uri()}?mode=rw"
        with (
            self._explained(),
            closing(sqlite3.connect(address, timeout=_PATIENCE_SECONDS, uri=True)) as database,
            database,
        ):
            yield database

    @contextmanager
    def _explained(self) -> Iterator[None]:
        try:
            yield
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


def _is_cache(path: Path) -> bool:
    """This reads its bytes, since SQLite may roll back or rewrite a database that it only opens."""
    if not path.is_file():
        return False
    with path.open("rb") as file:
        page = file.read(_PAGE_BYTES)
    return page.startswith(b"SQLite format 3\0") and page[_ENTRY_COUNT] == b"\0\2" and _TABLE.encode() in page
