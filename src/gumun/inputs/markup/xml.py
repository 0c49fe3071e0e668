"""The text of XML's elements. Nothing is fetched, and entities may grow only so far."""

import re
from collections.abc import Iterable, Iterator, Mapping
from html.entities import html5
from typing import NoReturn
from xml.parsers import expat

from gumun.errors import InputError, Place
from gumun.inputs.markup.aligner import Aligner
from gumun.inputs.markup.stray_html import INLINE, shielded, without_html
from gumun.inputs.passages import MAX_DEPTH, PARAGRAPH, Passage, blocks

# A corpus often has many roots, so a file without a DOCTYPE is read inside one more.
_ROOT = "_"
# The text of a feed's elements is HTML, as that of CDATA often is.
_FEEDS = ("rss", "feed", "rdf:RDF")


def read_xml(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    elements, has_root = _Elements(source), False
    for number, text in enumerate(elements.aligner.following(blocks(chunks, "<\n "), source)):
        # Joined files repeat the declaration, and its encoding is no longer that of the text.
        text = re.sub(r"<\?xml\s[^<>]*>", lambda declaration: re.sub(r"\S", " ", declaration.group()), text)
        if number == 0 and (has_root := "<!DOCTYPE" not in text.partition("<![CDATA[")[0]):
            text, elements.character = f"<{_ROOT}>{text}", -len(f"<{_ROOT}>")
        elements.parse(text)
        yield without_html(elements.aligner.take())
    if elements.unpassed:
        elements.parse(f"</{_ROOT}>" * has_root, final=True)
    yield without_html(elements.aligner.take())


class _Elements:
    """Makes each element a paragraph, except HTML's inline ones and those inside text: 나는 <hi>서울</hi>에 간다."""

    def __init__(self, source: str) -> None:
        self.aligner, self._source = Aligner(), source
        self._parser = parser = expat.ParserCreate()
        parser.UseForeignDTD(True)  # so that &nbsp; is no error
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._text
        parser.SkippedEntityHandler = lambda name, _: self._text(html5.get(f"{name};", f"&{name};"))
        parser.ExternalEntityRefHandler = lambda *_: self._refuse(
            "an entity stands for another file, which is not read"
        )
        parser.StartCdataSectionHandler = lambda: setattr(self, "_in_cdata", True)
        parser.EndCdataSectionHandler = lambda: setattr(self, "_in_cdata", False)
        self._in_cdata = self._in_feed = self._after_space = False
        self._inline: list[bool] = []
        # For each open element, whether it has had text of its own; and how many have been open since the last text.
        self._open, self._kept_open = [False], 0
        # Expat counts bytes, so the bytes since the last text are kept, with their start as a byte and as a character.
        self.unpassed, self._byte, self.character = bytearray(), 0, 0
        self._size = 0

    def parse(self, text: str, *, final: bool = False) -> None:
        self.unpassed += text.encode()
        try:
            self._parser.Parse(text, final)
        except expat.ExpatError as error:
            cause = "it ends inside an element" if final else expat.ErrorString(error.code)
            self._refuse(f"this is not valid XML: {cause}. --input html reads loose markup")

    def _refuse(self, cause: str) -> NoReturn:
        raise InputError(Place(self._source, self._parser.CurrentLineNumber), cause) from None

    def _start(self, name: str, attributes: Mapping[str, str]) -> None:
        self._in_feed |= name in _FEEDS and len(self._open) <= 2
        self._inline.append(name in INLINE or (self._open[-1] and self._after_space))
        self._open.append(False)
        self._edge(name, self._inline[-1])
        if len(self._open) > MAX_DEPTH:
            self._refuse(f"over {MAX_DEPTH:,} elements are left open")

    def _end(self, name: str) -> None:
        self._open.pop()
        self._kept_open = min(self._kept_open, len(self._open))
        self._edge(name, self._inline.pop())

    def _edge(self, name: str, inline: bool) -> None:
        self.aligner.gap(" " if name == "br" else "" if inline else PARAGRAPH)
        self._after_space = False

    def _text(self, text: str) -> None:
        self._size += len(text)
        if self._size > 10 * (self._byte + len(self.unpassed)) + 100_000:  # expat's own limit is far higher
            self._refuse("its entities stand for over ten times as much text as the file has")
        if text.isspace() and not self._open[-1]:
            return self.aligner.gap(" ")
        passed = self._parser.CurrentByteIndex - self._byte
        self._byte, self.character = self._byte + passed, self.character + len(self.unpassed[:passed].decode())
        del self.unpassed[:passed]
        self._open[-1], self._after_space = True, text.endswith(" ") and (self._after_space or not text.isspace())
        if not self._open[self._kept_open - 1]:  # the element that holds both texts has none of its own
            self.aligner.gap(PARAGRAPH)
        self._kept_open = len(self._open)
        self.aligner.add_at(self.character, text, text if self._in_cdata or self._in_feed else shielded(text))
