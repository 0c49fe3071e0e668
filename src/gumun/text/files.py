"""The one place where users' files are decoded."""

import codecs
import io
import re
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import Any

from gumun.errors import InputError, Place
from gumun.files.inputs import note_input
from gumun.files.paths import STANDARD_STREAM, source_name
from gumun.text.hangul import compose

CHUNK_BYTES = 1 << 16
# Of a line, and of the lines of one sentence of a treebank, since each is held whole.
MAX_CHARACTERS = 2_000_000
# UTF-32LE comes first because its mark starts with that of UTF-16LE.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# By their first bytes, the modules that unpack compressed files.
_PACKINGS = {rb"\x1f\x8b": "gzip", rb"BZh[1-9](?:1AY&SY|\x17rE8P)": "bz2", rb"\xfd7zXZ": "lzma"}
_NOT_TEXT = {
    b"%PDF-": "PDF",
    b"PK\x03\x04": "ZIP, or a document of Word, Excel or Hangul",
    b"\xd0\xcf\x11\xe0": "an old document of Word, Excel or Hangul",
    b"PAR1\x15": "Parquet",
    b"\x28\xb5\x2f\xfd": "Zstandard",
}
_UNMARKED = ("utf-8", "cp949")
_ACCEPTED = "save it as UTF-8, UTF-16, CP949 or EUC-KR"
_ORDINARY = re.compile("[\t\n\r -~가-힣ㄱ-ㅣ\u1100-\u11ff\u2010-\u2027\u3000-\u301b]")
_HANJA = re.compile("[\u4e00-\u9fff]")
# 치킨 in CP949 is also valid UTF-8, for ġŲ: accented letters with no plain one beside them.
_STRAY_ACCENTED = re.compile("(?<![A-Za-z])[À-ÖØ-öø-ȿ]++(?![A-Za-z])")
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
    return stream.peek(5).startswith((b"%PDF-", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"PAR1\x15"))


def decode(stream: io.BufferedReader, source: str) -> Iterator[str]:
    """As `read_chunks`, from an open file."""
    packing = next((name for mark, name in _PACKINGS.items() if re.match(mark, stream.peek(10), re.DOTALL)), None)
    if packing is None:
        yield from _decode(stream, source)
        return
    import lzma
    import zlib

    try:
        with import_module(packing).open(stream) as unpacked:
            yield from _decode(io.BufferedReader(unpacked), source)
    except (OSError, EOFError, zlib.error, lzma.LZMAError) as error:
        raise InputError(Place(source), f"is damaged or cut short: {error}") from None


def _decode(stream: io.BufferedReader, source: str) -> Iterator[str]:
    data = stream.read1(CHUNK_BYTES)
    while 0 < len(data) < 4 and (more := stream.read1(CHUNK_BYTES)):
        data += more
    if kind := next((kind for mark, kind in _NOT_TEXT.items() if data.startswith(mark)), None):
        raise InputError(Place(source), f"is a binary file ({kind}), not text; export it as text or CSV")
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked_utf16(data)
    decoder = codecs.getincrementaldecoder(encoding)() if encoding else None
    newlines = io.IncrementalNewlineDecoder(None, translate=True)
    line, held, at_start = 1, "", True
    while True:
        # ASCII reads the same in UTF-8 and CP949, so the choice waits for the first other byte.
        if decoder is None and not data.isascii():
            if len(data) == CHUNK_BYTES:
                data += stream.read1(CHUNK_BYTES)
            encoding = "cp949" if _only_looks_like_utf8(data) else max(_UNMARKED, key=partial(_readable_bytes, data))
            decoder = codecs.getincrementaldecoder(encoding)()
        try:
            text = decoder.decode(data, final=not data) if decoder else data.decode("ascii")
        except UnicodeDecodeError as error:
            if at_start and b"\0" in data:
                raise InputError(Place(source), "is a binary file, not text") from None
            line += error.object[: error.start].decode(error.encoding, "ignore").count("\n")
            cause = f"byte 0x{error.object[error.start]:02X} is not valid {error.encoding}; {_ACCEPTED}"
            raise InputError(Place(source, line), cause) from None
        if at_start and "\0" in text and len(_CONTROL.findall(text)) > max(3, len(text) // 10):
            raise InputError(Place(source), "is a binary file, not text")
        if encoding == "cp949":
            text, held = _join_spelled(held + text, final=not data)
        text = newlines.decode(text, final=not data)
        line += text.count("\n")
        yield text
        if not data:
            return
        data, at_start = stream.read1(CHUNK_BYTES), False


def _readable_bytes(data: bytes, encoding: str) -> int:
    try:
        codecs.getincrementaldecoder(encoding)().decode(data)
    except UnicodeDecodeError as error:
        # A damaged UTF-8 file that was right for a while is still UTF-8.
        return len(data) if encoding == "utf-8" and _has_hangul(data[: error.start]) else error.start
    return len(data)


def _only_looks_like_utf8(data: bytes) -> bool:
    stray = _STRAY_ACCENTED.sub("", data.decode("utf-8", "replace")).isascii()
    return stray and "\ufffd" not in data.decode("euc-kr", "replace")


def _has_hangul(utf8: bytes) -> bool:
    return re.search("[가-힣]{2}", utf8.decode()) is not None


def _unmarked_utf16(data: bytes) -> str | None:
    if b"\0" not in data:
        return None

    def plausibility(encoding: str) -> float:
        text = data[:4096].decode(encoding, "replace")
        # ASCII in the wrong byte order reads as Hanja, so they count for less.
        return (len(_ORDINARY.findall(text)) + 0.6 * len(_HANJA.findall(text))) / len(text)

    best = max(("utf-16-le", "utf-16-be"), key=plausibility)
    return best if plausibility(best) > 0.7 else None


def _join_spelled(text: str, final: bool) -> tuple[str, str]:
    """Return the finished text, and a tail that may be the start of a spelled syllable."""
    text = _SPELLED_SYLLABLE.sub(lambda match: match.group().encode("cp949").decode("euc-kr", "replace"), text)
    cut = -1 if final else text.find("\u3164", max(0, len(text) - 3))
    return (text, "") if cut < 0 else (text[:cut], text[cut:])
