"""What the readers of Word and Hangul files share: numbered paragraphs, limits, and one walk through their XML."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import ClassVar
from xml.parsers import expat

from gumun.inputs.passages import MAX_RECORD, Passage, Record
from gumun.inputs.refusals import Refusal, naming_faults, too_large

MAX_UNPACKED = 500_000_000  # bytes, pictures included
MAX_XML = 200_000_000
MAX_TAGS = 10_000_000
_MAX_DEPTH = 1_000
_CHUNK = 1 << 20


def as_passages(paragraphs: Iterable[str], source: str) -> Iterator[Passage]:
    with naming_faults(source):
        for number, text in enumerate(filter(None, map(str.strip, paragraphs)), 1):
            yield Passage(text, 0, Record({"paragraph": number}, {}))


def check_length(characters: int) -> None:
    if characters > MAX_RECORD:
        raise too_large(f"a paragraph of over {MAX_RECORD:,} characters")


def check_markup_size(parts: Sequence[bytes]) -> None:
    if sum(map(len, parts)) > MAX_XML or sum(part.count(b"<") for part in parts) > MAX_TAGS:
        raise too_large(f"over {MAX_XML // 10**6} MB or {MAX_TAGS:,} tags of XML")


@dataclass(slots=True)
class Paragraph:
    pieces: list[str] = field(default_factory=list)
    hidden: int = 0  # how many deletions or field codes are open

    def text(self) -> str:
        check_length(sum(map(len, self.pieces)))
        return "".join(self.pieces)


class XmlText:
    """Reads the paragraphs of one XML part, each before the notes and boxes in it. A subclass names the elements.

    It builds no tree, which would take thirty times the size of the XML. Names have no prefix, since the namespaces
    change with a format's version.
    """

    TEXT: ClassVar[frozenset[str]]
    LEFT_OUT: ClassVar[frozenset[str]]
    CHARACTERS: ClassVar[Mapping[str, str]]
    # Elements that hold the same content for newer and older programs. Only the first that has text is read.
    VERSIONS: ClassVar[frozenset[str]]
    SPECIAL: ClassVar[frozenset[str]]

    def __init__(self) -> None:
        self._waiting: list[Paragraph] = []
        self._open: list[Paragraph] = []
        self._path: list[str] = [""]
        self._skipped = 0  # the depth inside an element that is left out
        self._written = 0
        self._written_before: dict[int, int] = {}  # `_written` where a run of VERSIONS began, by depth

    def special(self, name: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def read(self, xml: bytes) -> Iterator[str]:
        parser = expat.ParserCreate(intern=None)
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._characters
        parser.StartDoctypeDeclHandler = self._refuse_entities
        for start in range(0, len(xml) + 1, _CHUNK):
            parser.Parse(xml[start : start + _CHUNK], start + _CHUNK > len(xml))
            if start - parser.CurrentByteIndex > MAX_RECORD:
                raise too_large(f"a tag of over {MAX_RECORD // 10**6} MB")
            if not self._open:
                yield from map(Paragraph.text, self._waiting)
                self._waiting.clear()

    def write(self, text: str) -> None:
        if self._open and not self._open[-1].hidden:
            self._open[-1].pieces.append(text)
            self._written += 1

    def write_apart(self, text: str) -> None:
        self._waiting.append(Paragraph([text]))
        self._written += 1

    def hide(self, change: int) -> None:
        """Opens (+1) or closes (-1) hidden text. It ends with the paragraph, so an unclosed mark hides no more."""
        if self._open:
            self._open[-1].hidden = max(self._open[-1].hidden + change, 0)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        name = tag.rpartition(":")[2]
        depth = len(self._path)
        if depth + self._skipped > _MAX_DEPTH:
            raise too_large(f"elements that are nested over {_MAX_DEPTH:,} deep")
        if (
            self._skipped
            or name in self.LEFT_OUT
            or (name in self.VERSIONS and self._written_before.setdefault(depth, self._written) < self._written)
        ):
            self._skipped += 1
            return
        self._path.append(name)
        if name == "p":
            self._open.append(Paragraph())
            self._waiting.append(self._open[-1])
        elif name in self.CHARACTERS:
            self.write(self.CHARACTERS[name])
        elif name in self.SPECIAL:
            self.special(name, {key.rpartition(":")[2]: value for key, value in attributes.items()})

    def _end(self, tag: str) -> None:
        if self._skipped:
            self._skipped -= 1
            return
        if self._written_before:
            self._written_before.pop(len(self._path), None)
        if self._path.pop() == "p":
            closed = self._open.pop()
            if not closed.pieces and self._waiting[-1] is closed:
                self._waiting.pop()

    def _characters(self, text: str) -> None:
        if not self._skipped and self._path[-1] in self.TEXT:
            self.write(text)

    def _refuse_entities(self, *declaration: object) -> None:
        raise Refusal("is damaged: its XML has a DOCTYPE, which no word processor writes")
