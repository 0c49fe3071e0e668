"""The one place where users' files are decoded."""

import codecs
import io
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from gumun.errors import InputError, Place
from gumun.files.inputs import note_input
from gumun.files.paths import STANDARD_STREAM, source_name
from gumun.korean.hangul import HANGUL, compose

CHUNK_BYTES = 1 << 16
# Of a line, and of the lines of one sentence of a treebank, since each is held whole.
MAX_CHARACTERS = 2_000_000
_SIGNATURE = 12  # bytes, enough for any of those below
# By their first bytes, the modules that unpack compressed files.
_PACKINGS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](?:1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ": "lzma"}
_DOCUMENTS = (b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15")
_ENCODINGS = ["utf_8", "cp949", "utf_16", "utf_32"]
# Nearly any bytes fit these, so they are offered only for text with a NUL, which a space or a line end has in them.
_UNMARKED_WIDE = ["utf_16_le", "utf_16_be"]
_ADVICE = "save it as UTF-8, or name the right --encoding to gumun parse"
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# EUC-KR spells a syllable outside its 2,350 as a filler and three jamo, which CP949 reads one by one.
_SPELLED_SYLLABLE = re.compile("\u3164[ㄱ-ㅎ][ㅏ-ㅣ][ㄱ-ㅎ\u3164]")


def read_lines(path: str | Path, *, composed: bool = True) -> Iterator[str]:
    """Stream the lines of a file (`-` is standard input) without their ends, whatever its encoding."""
    return tidy_lines(read_chunks(path), source_name(path), composed=composed)


def tidy_lines(chunks: Iterable[str], source: str, *, composed: bool = True) -> Iterator[str]:
    """As `read_lines`, from decoded text."""
    return (_tidy(line, composed) for line in split_lines(chunks, source))


def split_lines(chunks: Iterable[str], source: str, limit: int = MAX_CHARACTERS, advice: str = "") -> Iterator[str]:
    """Lines without their ends. One that is longer than the limit is refused before the rest of it is read."""
    pending: list[str] = []
    length, number = 0, 1
    # No whole line in a piece can be longer than the limit.
    for piece in (chunk[at : at + limit] for chunk in chunks for at in range(0, len(chunk), limit)):
        first, *rest = piece.split("\n")
        pending.append(first)
        length += len(first)
        if length > limit:
            raise InputError(Place(source, number), f"the line is longer than {limit:,} characters{advice}")
        if rest:
            yield "".join(pending)
            yield from rest[:-1]
            pending, length, number = [rest[-1]], len(rest[-1]), number + len(rest)
    if last := "".join(pending):
        yield last


def _tidy(line: str, composed: bool) -> str:
    # Files joined with `cat` carry a byte-order mark in the middle.
    line = line.removeprefix("\ufeff")
    return compose(line) if composed else line


def read_chunks(path: str | Path) -> Iterator[str]:
    """Stream a file's text in pieces of bounded size, with every line end turned into a line feed."""
    with open_input(path) as stream:
        yield from decode(stream, source_name(path))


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


def decode(stream: io.BufferedReader, source: str, encoding: str | None = None) -> Iterator[str]:
    """As `read_chunks`, from an open file."""
    stream = unpacked(stream, source)
    if is_document(stream):
        raise InputError(Place(source), "is a binary file, not text")
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    decoder, line, held, at_start = None, 1, "", True
    while True:
        data = stream.read1(CHUNK_BYTES)
        # ASCII reads the same in UTF-8 and CP949, so the choice waits for the first other byte.
        if decoder is None and (encoding or not data.isascii() or (at_start and b"\0" in data)):
            data += b"" if data.endswith(b"\n") or b"\0" in data else stream.readline(CHUNK_BYTES)
            encoding = encoding or _find_encoding(data)
            decoder = codecs.getincrementaldecoder(encoding)()
        try:
            text = decoder.decode(data, final=not data) if decoder else data.decode()
        except UnicodeError as error:
            raise _misfit(error, Place(source, line), binary=at_start and b"\0" in data) from None
        if at_start and "\0" in text and len(_CONTROL.findall(text)) > max(3, len(text) // 10):
            raise InputError(Place(source), "is a binary file, not text")
        if encoding == "cp949":
            text, held = _join_spelled(held + text, final=not data)
        text = newlines.decode(text.removeprefix("\ufeff") if at_start else text, final=not data)
        line, at_start = line + text.count("\n"), False
        yield text
        if not data:
            return


def _find_encoding(data: bytes) -> str:
    # The library takes a few short texts in UTF-8, such as 같다., for CP949. This also spares most starts its import.
    as_utf8 = data.decode("utf-8", "replace")
    if len(HANGUL.findall(as_utf8)) > as_utf8.count("\ufffd"):
        return "utf-8"
    from charset_normalizer import from_bytes

    offered = _ENCODINGS + _UNMARKED_WIDE * (b"\0" in data)
    # The data may end inside a character. What fits nothing is read as CP949, up to the byte that an error can name.
    found = (from_bytes(data[: len(data) - cut], cp_isolation=offered, threshold=1.0).best() for cut in (0, 2))
    return next((match.encoding for match in found if match is not None and len(match.raw)), "cp949")


def _misfit(error: UnicodeError, place: Place, *, binary: bool) -> InputError:
    if binary or not isinstance(error, UnicodeDecodeError):
        return InputError(Place(place.source), f"is a binary file, or text in another encoding; {_ADVICE}")
    line = place.line + error.object[: error.start].decode(error.encoding, "ignore").count("\n")
    cause = f"byte 0x{error.object[error.start]:02X} is not valid {error.encoding}; {_ADVICE}"
    return InputError(Place(place.source, line), cause)


def _join_spelled(text: str, final: bool) -> tuple[str, str]:
    """Return the finished text, and a tail that may be the start of a spelled syllable."""
    text = _SPELLED_SYLLABLE.sub(lambda match: match.group().encode("cp949").decode("euc-kr", "replace"), text)
    cut = -1 if final else text.find("\u3164", max(0, len(text) - 3))
    return (text, "") if cut < 0 else (text[:cut], text[cut:])
