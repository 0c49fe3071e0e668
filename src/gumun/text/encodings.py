"""The one place where users' files are decoded, from UTF-8, CP949, UTF-16 or UTF-32."""

import codecs
import io
import re
from collections.abc import Iterator

from gumun.errors import InputError, Place
from gumun.files.reading import is_document, unpacked
from gumun.korean.hangul import HANGUL

CHUNK_BYTES = 1 << 16
_ENCODINGS = ["utf_8", "cp949", "utf_16", "utf_32"]
# Nearly any bytes fit these, so they are offered only for text with a NUL, which a space or a line end has in them.
_UNMARKED_WIDE = ["utf_16_le", "utf_16_be"]
_ADVICE = "save it as UTF-8, or name the right --encoding to gumun parse"
_CONTROL = re.compile("[\x00-\x08\x0e-\x1a\x1c-\x1f]")
# EUC-KR spells a syllable outside its 2,350 as a filler and three jamo, which CP949 reads one by one.
_SPELLED_SYLLABLE = re.compile("\u3164[ㄱ-ㅎ][ㅏ-ㅣ][ㄱ-ㅎ\u3164]")


def decode(stream: io.BufferedReader, source: str, encoding: str | None = None) -> Iterator[str]:
    """Stream a file's text in pieces of bounded size, with every line end turned into a line feed."""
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
