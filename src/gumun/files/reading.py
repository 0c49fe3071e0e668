"""The bytes of a file or of standard input, unpacked if they are compressed."""

import io
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from gumun.errors import InputError, Place
from gumun.files.inputs import note_input
from gumun.files.paths import STANDARD_STREAM, source_name

_SIGNATURE = 12  # bytes, enough for any of those below
# By their first bytes, the modules that unpack compressed files.
_PACKINGS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](?:1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ": "lzma"}
_DOCUMENTS = (b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15")


@contextmanager
def open_input(path: str | Path) -> Iterator[io.BufferedReader]:
    """The bytes of a file, or of standard input."""
    note_input(path)
    try:
        if str(path) == STANDARD_STREAM:
            stream: Any = sys.stdin.buffer
            yield stream if hasattr(stream, "peek") else io.BufferedReader(stream)
        else:
            with Path(path).open("rb") as stream:
                yield stream
    except OSError as error:
        raise InputError(Place(source_name(path)), f"cannot be read: {error.strerror or error}") from None


def is_document(stream: io.BufferedReader) -> bool:
    """Whether it is PDF, Parquet, or the container of an office program's file."""
    return stream.peek(5).startswith(_DOCUMENTS)


class _Reads(io.RawIOBase):
    """The bytes of `start`, and then those that `read` gives."""

    def __init__(self, read: Callable[[int], bytes], start: bytes = b"") -> None:
        self._read, self._start = read, start

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        data, self._start = self._start or self._read(len(buffer)), b""
        buffer[: len(data)] = data
        return len(data)


def unpacked(stream: io.BufferedReader, source: str) -> io.BufferedReader:
    """Its first bytes, by which a format is told, can be peeked at even if a pipe gives them one by one."""
    if 0 < len(stream.peek(_SIGNATURE)) < _SIGNATURE and not stream.isatty():
        stream = io.BufferedReader(_Reads(stream.read1, stream.read(_SIGNATURE)))
    packing = next((name for mark, name in _PACKINGS.items() if re.match(mark, stream.peek(1), re.DOTALL)), None)
    if packing is None:
        return stream
    packed = import_module(packing).open(stream)

    def read(size: int) -> bytes:
        try:
            return packed.read(size)
        except Exception as error:  # each packing has errors of its own
            raise InputError(Place(source), f"is damaged or cut short: {error}") from None

    return io.BufferedReader(_Reads(read))
