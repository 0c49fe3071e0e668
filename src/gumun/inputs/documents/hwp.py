"""Hangul's .hwp and .hwpx. python-hwpx opens the binary file and gives its records.

Its own text export leaves out headers and keeps deletions, so the paragraphs are taken from the records and the XML.
The records are those of Hancom's "한글 문서 파일 구조 5.0", section 4.3.
"""

import re
import struct
import zlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO

from hwpx.hwp5 import records
from hwpx.hwp5.bodytext import record_ctrl_id
from hwpx.hwp5.cfb import CompoundFile
from hwpx.hwp5.controls import Compose, Dutmal
from hwpx.hwp5.fileheader import parse_file_header
from hwpx.hwp5.shapes import TextArt

from gumun.inputs.archives import open_archive
from gumun.inputs.documents.paragraphs import MAX_UNPACKED, XmlText, as_passages, check_length, check_markup_size
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import Passage
from gumun.inputs.refusals import HAS_DRM, HAS_PASSWORD, Refusal, too_large
from gumun.text.letters import join_surrogates

# The most bytes and records in the body of an .hwp file. A paragraph or a cell takes about five records.
MAX_BODY, MAX_RECORDS = 100_000_000, 2_000_000
_FOR_DISTRIBUTION = "is a distribution document (배포용 문서), whose text is encrypted; ask for an ordinary copy"
_PROTECTIONS = {
    "password": HAS_PASSWORD,
    "distribution": _FOR_DISTRIBUTION,
    "drm": HAS_DRM,
    "cert_encrypted": HAS_DRM,
    "cert_drm": HAS_DRM,
}
_PART = re.compile(r"Contents/(section|masterpage)(\d+)\.xml")
# A control is eight units of UTF-16: its code, six of data (a surrogate pair decodes as one), and the code again.
_CONTROL = re.compile(r"([\x01-\x09\x0b\x0c\x0e-\x17])(.{3,6})\1", re.DOTALL)
_CHARACTER = re.compile(r"[\x00-\x08\x0b-\x1f]")
_CHARACTERS = {"\x18": "-", "\x1e": " ", "\x1f": " "}
# The controls whose text stands in the line: 덧말, which is ruby, and 글자 겹치기.
_INLINE = {
    "tdut": lambda payload: Dutmal.decode(payload).main_text,
    "tcps": lambda payload: Compose.decode(payload).text,
}
_HIDDEN_COMMENT = "tcmt"
_DELETION = 17


def read_hwp(stream: BinaryIO, source: str, reading: ReadOptions) -> Iterator[Passage]:
    zipped = stream.read(2) == b"PK"
    stream.seek(0)
    return as_passages(_of_hwpx(stream) if zipped else _of_hwp(stream), source)


def _of_hwpx(stream: BinaryIO) -> Iterator[str]:
    archive = open_archive(stream, MAX_UNPACKED)
    names = archive.namelist()
    if "META-INF/manifest.xml" in names and b"encryption-data" in archive.read("META-INF/manifest.xml"):
        raise Refusal("is locked with a password, or is a distribution document (배포용 문서); save an ordinary copy")
    found = sorted((part[1] != "section", int(part[2]), part[0]) for part in map(_PART.fullmatch, set(names)) if part)
    _check_sections([number for is_master_page, number, _ in found if not is_master_page])
    parts = [archive.read(name) for *_, name in found]
    check_markup_size(parts)
    for xml in parts:
        yield from _HangulXml().read(xml)


def _check_sections(numbers: list[int]) -> None:
    if not numbers or numbers != list(range(len(numbers))):
        raise Refusal("is damaged: one of its sections is missing")


class _HangulXml(XmlText):
    TEXT = frozenset({"t", "mainText"})
    # A field's start holds its code, or a memo.
    LEFT_OUT = frozenset({"fieldBegin", "memogroup", "hiddenComment"})
    CHARACTERS = {"tab": "\t", "lineBreak": "\n", "hyphen": "-", "nbSpace": " ", "fwSpace": " ", "tbl": " "}  # noqa: RUF012
    VERSIONS = frozenset({"case", "default"})
    SPECIAL = frozenset({"deleteBegin", "deleteEnd", "compose", "textart"})

    def special(self, name: str, attributes: dict[str, str]) -> None:
        if name == "compose":
            self.write(attributes.get("composeText", ""))
        elif name == "textart":
            self.write_apart(attributes.get("text", "").replace("␍␊", "\n"))
        else:
            self.hide(+1 if name == "deleteBegin" else -1)


def _of_hwp(stream: BinaryIO) -> Iterator[str]:
    sections = _sections(CompoundFile(stream.read()))
    _check_record_count(sections.values())
    for name, data in sections.items():
        yield from _of_records(records.parse_records(data, name).roots)


def _check_record_count(sections: Iterable[bytes]) -> None:
    """Counts the records before the library builds 300-byte objects of them. A header's top 12 bits are a size."""
    count = 0
    for data in sections:
        at = 0
        while at < len(data):
            size = int.from_bytes(data[at + 2 : at + 4], "little") >> 4
            at += 4 + size if size < 0xFFF else 8 + int.from_bytes(data[at + 4 : at + 8], "little")
            count += 1
            if count > MAX_RECORDS:
                raise too_large(f"over {MAX_RECORDS:,} records of text and formatting")


def _sections(compound: CompoundFile) -> dict[str, bytes]:
    header = parse_file_header(compound.read("FileHeader"))
    if cause := next((cause for flag, cause in _PROTECTIONS.items() if header.has(flag)), None):
        raise Refusal(cause)
    # Where changes are tracked, BodyText is only a stand-in.
    folder = "ViewText" if header.has("track_changes") and compound.has_stream("ViewText/Section0") else "BodyText"
    found = (re.fullmatch(rf"{folder}/Section(\d+)", path) for path in compound.stream_paths())
    numbers = sorted(int(section[1]) for section in found if section)
    _check_sections(numbers)
    sections, room = {}, MAX_BODY
    for name in (f"{folder}/Section{number}" for number in numbers):
        sections[name] = _inflated(compound.read(name), room) if header.compressed else compound.read(name)
        room -= len(sections[name])
        if room < 0:
            raise too_large(f"over {MAX_BODY // 10**6} MB of text and formatting")
    return sections


def _inflated(data: bytes, room: int) -> bytes:
    """Stops just past `room` bytes. The library's inflater has a fixed limit, and accepts a truncated stream."""
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    inflated = inflater.decompress(data, room + 1)
    if len(inflated) <= room and not inflater.eof:
        raise Refusal("is damaged or cut short: a section ends early")
    return inflated


def _of_records(siblings: Iterable[records.Record]) -> Iterator[str]:
    in_memo = False
    for record in siblings:
        if record.tag == records.MEMO_LIST:  # the memos come last, each after such a record
            in_memo = True
        if in_memo or (record.tag == records.CTRL_HEADER and record_ctrl_id(record) == _HIDDEN_COMMENT):
            continue
        if record.tag == records.PARA_HEADER:
            yield _text(record)
        elif record.tag == records.SHAPE_COMPONENT_TEXTART:
            yield TextArt.decode(record.payload).text.replace("\r", "")
        if record.children:
            yield from _of_records(record.children)


def _text(paragraph: records.Record) -> str:
    units = bytearray().join(child.payload for child in paragraph.children if child.tag == records.PARA_TEXT)
    check_length(len(units) // 2)
    inline = (
        _INLINE[kind](child.payload)
        for child in paragraph.children
        if child.tag == records.CTRL_HEADER and (kind := record_ctrl_id(child)) in _INLINE
    )

    def shown(control: re.Match[str]) -> str:
        kind = control[2][:2].encode("utf-16-le", "surrogatepass")[::-1].decode("latin-1")
        return "\t" if control[1] == "\t" else next(inline, "") if kind in _INLINE else " " if kind == "tbl " else ""

    _blank_deletions(units, paragraph)
    text = _CONTROL.sub(shown, units.decode("utf-16-le", "surrogatepass"))
    text = _CHARACTER.sub(lambda character: _CHARACTERS.get(character[0], ""), text)
    return join_surrogates(text)


def _blank_deletions(units: bytearray, paragraph: records.Record) -> None:
    tags = b"".join(child.payload for child in paragraph.children if child.tag == records.PARA_RANGE_TAG)
    done = 0
    for start, end in sorted({tag[:2] for tag in struct.iter_unpack("<3I", tags) if tag[2] >> 24 == _DELETION}):
        start, end = max(2 * start, done), min(2 * end, len(units))
        if start < end:
            units[start:end], done = bytes(end - start), end
