"""The text of XML's elements. Expat fetches nothing, and limits how far entities may grow."""

import re
from collections.abc import Iterable, Iterator, Mapping
from html.entities import html5
from xml.parsers import expat

from gumun.errors import InputError, Place
from gumun.inputs.aligner import Aligner
from gumun.inputs.passages import MAX_RECORD, PARAGRAPH, Passage, blocks
from gumun.inputs.stray_html import INLINE, shielded, without_html

MAX_DEPTH = 10_000
_DECLARATION = re.compile(r"\s*<\?xml\s[^>]*>")
# A corpus often has many roots, so a file without a DOCTYPE is read inside one more.
_ROOT = "<_>"
# The text of a feed's elements is HTML.
_FEEDS = ("rss", "feed", "rdf:RDF")


def read_xml(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    elements = _Elements(source)
    for block in blocks(chunks, "<\n "):
        text = block.text
        if block.origin == 0:
            if declaration := _DECLARATION.match(text):  # people put blank lines before it
                text = re.sub(r"\S", " ", declaration.group()) + text[declaration.end() :]
            if "<!DOCTYPE" not in text.partition("<![CDATA[")[0]:
                elements.add_root()
        elements.feed(text)
        yield without_html(elements.aligner.take())
    elements.close()
    yield without_html(elements.aligner.take())


class _Elements:
    """Each is a unit, but for HTML's inline ones in the midst of text: 회의는 <b>대강당</b>에서."""

    def __init__(self, source: str) -> None:
        self.aligner, self._source = Aligner(), source
        self._parser = parser = expat.ParserCreate()
        parser.UseForeignDTD(True)  # so that &nbsp; is no error
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler, parser.SkippedEntityHandler = self._text, self._undeclared
        parser.ExternalEntityRefHandler = self._external
        parser.StartCdataSectionHandler = lambda: setattr(self, "_in_cdata", True)
        parser.EndCdataSectionHandler = lambda: setattr(self, "_in_cdata", False)
        self._in_cdata = self._in_feed = self._has_root = False
        # For each open element, whether it has had text of its own; and how many have been open since the last text.
        self._open, self._kept_open = [False], 0
        # Expat counts bytes. These are the ones after the last text, which starts at this byte and this character.
        self._bytes, self._byte, self._character = bytearray(), 0, 0

    def add_root(self) -> None:
        self._has_root, self._byte = True, len(_ROOT)
        self._parse(_ROOT)

    def feed(self, text: str) -> None:
        self.aligner.feed(text)
        self._bytes += text.encode()
        if len(self._bytes) > 10 * MAX_RECORD:
            raise self._error(f"there is no text in {10 * MAX_RECORD:,} bytes")
        self._parse(text)

    def close(self) -> None:
        if self._has_root or self._bytes:
            self._parse(_ROOT.replace("<", "</") * (self._has_root and len(self._open) == 2), final=True)

    def _parse(self, text: str, *, final: bool = False) -> None:
        try:
            self._parser.Parse(text, final)
        except expat.ExpatError as error:
            cause = "an element is not closed" if final else expat.ErrorString(error.code)
            raise self._error(f"this is not valid XML: {cause}. --input html reads loose markup") from None

    def _error(self, cause: str) -> InputError:
        return InputError(Place(self._source, self._parser.CurrentLineNumber), cause)

    def _start(self, name: str, attributes: Mapping[str, str]) -> None:
        self._in_feed |= name in _FEEDS and len(self._open) <= 2
        self._edge(name)
        self._open.append(False)
        if len(self._open) > MAX_DEPTH:
            raise self._error(f"over {MAX_DEPTH:,} elements are open here")

    def _end(self, name: str) -> None:
        self._open.pop()
        self._kept_open = min(self._kept_open, len(self._open))
        self._edge(name)

    def _edge(self, name: str) -> None:
        if name not in INLINE:
            self.aligner.gap(" " if name == "br" else PARAGRAPH)

    def _text(self, text: str) -> None:
        passed = self._parser.CurrentByteIndex - self._byte
        self._byte, self._character = self._byte + passed, self._character + len(self._bytes[:passed].decode())
        del self._bytes[:passed]
        if text.isspace() and not self._open[-1]:
            self.aligner.gap(" ")
            return
        self._open[-1] = True
        if not self._open[self._kept_open - 1]:  # the element that holds both texts has none of its own
            self.aligner.gap(PARAGRAPH)
        self._kept_open = len(self._open)
        self.aligner.add_at(self._character, text, text if self._in_cdata or self._in_feed else shielded(text))

    def _undeclared(self, name: str, is_parameter: bool) -> None:
        if not is_parameter:
            self._text(html5.get(f"{name};", f"&{name};"))

    def _external(self, context: str | None, base: str | None, address: str | None, public: str | None) -> int:
        raise self._error(f"an entity stands for another file, {address}, which is not read; put its text here")
