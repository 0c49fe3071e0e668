"""Tells the binary formats apart by what they hold, since names lie and standard input has none."""

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryFile
from typing import BinaryIO

from gumun.errors import InputError, Place
from gumun.inputs.formats import Input
from gumun.inputs.refusals import HAS_PASSWORD, naming_faults

# The limit for a piped or compressed document, which must be copied to disk before it can be read.
MAX_COPIED_BYTES = 2_000_000_000
# A member of the ZIP or OLE container that only this format has.
_PARTS = {
    "xl/workbook.xml": Input.workbook,
    "Workbook": Input.workbook,
    "word/document.xml": Input.docx,
    "word/document2.xml": Input.docx,
    "Contents/section0.xml": Input.hwp,
    "FileHeader": Input.hwp,
}
_REFUSED = {
    "EncryptedPackage": HAS_PASSWORD,
    "WordDocument": "is a document of old Word; save it as .docx",
    "content.xml": "is an OpenDocument file; save it as .docx or .xlsx",
}


@contextmanager
def seekable(stream: io.BufferedReader, source: str) -> Iterator[BinaryIO]:
    if isinstance(stream.raw, io.FileIO | io.BytesIO) and stream.seekable():
        yield stream
        return
    with TemporaryFile() as copy:
        while data := stream.read1():
            if copy.tell() > MAX_COPIED_BYTES:
                raise InputError(Place(source), f"is over {MAX_COPIED_BYTES // 10**9} GB; give it as a plain file")
            copy.write(data)
        copy.seek(0)
        yield copy


def binary_kind(stream: BinaryIO, source: str) -> Input:
    """The format of a file for which `is_document` is true. Leaves the stream at its start."""
    start = stream.read(4)
    stream.seek(0)
    if start in (b"%PDF", b"PAR1"):
        return Input.pdf if start == b"%PDF" else Input.parquet
    with naming_faults(source):
        parts = _parts(stream, zipped=start.startswith(b"PK"))
    stream.seek(0)
    if kind := next((kind for part, kind in _PARTS.items() if part in parts), None):
        return kind
    other = "is an archive, or a document of a kind that gumun does not read; unpack it, or export its text"
    raise InputError(Place(source), next((cause for part, cause in _REFUSED.items() if part in parts), other))


def _parts(stream: BinaryIO, *, zipped: bool) -> list[str]:
    if zipped:
        return zipfile.ZipFile(stream).namelist()
    import olefile

    return [path[0] for path in olefile.OleFileIO(stream).listdir()]
