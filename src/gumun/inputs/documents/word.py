"""Word's .docx. python-docx finds the parts; its own `text` would drop insertions, controls, text boxes and notes."""

from collections.abc import Iterator
from typing import BinaryIO

from docx.opc.pkgreader import PackageReader

from gumun.inputs.archives import open_archive
from gumun.inputs.documents.paragraphs import MAX_UNPACKED, XmlText, as_passages, check_markup_size
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import Passage
from gumun.inputs.refusals import Refusal, too_large

# The parts that hold text, in the order of reading, by the last word of the relationship that leads to them.
_BODY = ("officeDocument", "diagramData", "footnotes", "endnotes")
_MARGINS = ("header", "footer")
# The most bytes in the lists of parts and links, which python-docx holds in memory as trees.
_MAX_INDEX = 10_000_000


def read_word(stream: BinaryIO, source: str, reading: ReadOptions) -> Iterator[Passage]:
    return as_passages(_paragraphs(stream), source)


def _paragraphs(stream: BinaryIO) -> Iterator[str]:
    members = open_archive(stream, MAX_UNPACKED).infolist()
    if sum(member.file_size for member in members if member.filename.endswith((".rels", "].xml"))) > _MAX_INDEX:
        raise too_large(f"a list of parts and links of over {_MAX_INDEX // 10**6} MB")
    parts: dict[str, list[bytes]] = {kind: [] for kind in (*_BODY, *_MARGINS)}
    for _, _, relationship, xml in PackageReader.from_file(stream).iter_sparts():
        parts.get(relationship.rpartition("/")[2], []).append(xml)
    if not parts["officeDocument"]:
        raise Refusal("is damaged: it names no main part")
    check_markup_size([xml for kind in parts.values() for xml in kind])
    yield from _of_parts(parts, _BODY)
    # Sections repeat their headers, and a page's number is no text.
    yield from dict.fromkeys(text for text in _of_parts(parts, _MARGINS) if any(map(str.isalpha, text)))


def _of_parts(parts: dict[str, list[bytes]], kinds: tuple[str, ...]) -> Iterator[str]:
    return (text for kind in kinds for xml in parts[kind] for text in _WordXml().read(xml))


class _WordXml(XmlText):
    TEXT = frozenset({"t"})
    # Settings, whose tab stops are no tabs; tracked deletions; a ruby's reading; a formula on a line of its own.
    LEFT_OUT = frozenset({"pPr", "rPr", "del", "moveFrom", "rt", "oMathPara"})
    CHARACTERS = {"tab": "\t", "ptab": "\t", "br": "\n", "cr": "\n", "noBreakHyphen": "-"}  # noqa: RUF012
    VERSIONS = frozenset({"Choice", "Fallback"})
    SPECIAL = frozenset({"fldChar", "sym", "textpath", "altChunk"})

    def __init__(self) -> None:
        super().__init__()
        self._fields: list[str] = []  # the last mark of each open field

    def special(self, name: str, attributes: dict[str, str]) -> None:
        if name == "fldChar":
            self._mark_field(attributes.get("fldCharType", ""))
        elif name == "sym":  # a private code has no known letter, but still separates two words
            code = int(attributes.get("char", "20"), 16)
            self.write(chr(code) if ord(" ") < code < 0xD800 else " ")
        elif name == "textpath":  # WordArt
            self.write_apart(attributes.get("string", ""))
        else:
            raise Refusal("holds another file's text that Word has yet to take in; open it in Word and save it")

    def _mark_field(self, mark: str) -> None:
        """A field's code runs from `begin` to `separate`, or to `end` if it has no result."""
        if mark == "begin":
            self.hide(+1)
        elif self._fields and self._fields.pop() == "begin":
            self.hide(-1)
        if mark != "end":
            self._fields.append(mark)
