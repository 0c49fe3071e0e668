"""What a browser shows of a page, by libxml2's HTML5 tokenizer."""

import re
from collections.abc import Iterable, Iterator, Mapping

from lxml import etree

from gumun.errors import InputError, Place
from gumun.inputs.markup.aligner import Aligner
from gumun.inputs.markup.stray_html import BLOCKS, ENTITY, shielded, unshielded, without_html
from gumun.inputs.passages import MAX_DEPTH, PARAGRAPH, Passage, blocks

# What these hold is no prose; rt and rp hold the reading of a Hanja.
_HIDDEN = frozenset(["script", "style", "svg", "template", "iframe", "noembed", "noframes", "rt", "rp"])
_END = "<end-/>"
# Patterns that are replaced before the parser sees the source.
_MENDS = (
    # Entities are read afterwards, so that each piece of text is as the source has it.
    ("&", shielded("&")),
    ("<(?![A-Za-z/!?]|$)", shielded("<")),
    # libxml2 closes badly nested elements unlike a browser, so a marker tag shows which end tags were really written.
    (rf"(?i)</(?:{'|'.join(BLOCKS)})\s*>", rf"\g<0>{_END}"),
    ("(?i)</br>", "<br>"),
    ("(?i)<sync ", "</sync><sync "),  # nobody closes a cue of SAMI
)
_COLLAPSED = re.compile(r"^ | $|[ \t\n\f]{2,}|[\t\n\f]")


class VisibleText:
    """Collects the text that a browser would show. lxml calls it for each tag and each piece of text."""

    def __init__(self) -> None:
        self.aligner = Aligner()
        self.depth = self.hidden = self.preformatted = self.breaks = 0

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if attributes:
            self.aligner.skip(*[_as_written(value) for value in attributes.values() if ">" in value])
        if tag in BLOCKS or tag in ("br", "end-"):
            self.breaks += 1 if tag == "br" else 2
            self.aligner.gap("" if self.hidden else PARAGRAPH if self.breaks > 1 else " ")
        self.end(tag, 1)

    def end(self, tag: str, step: int = -1) -> None:
        self.depth += step
        self.hidden += step * (tag in _HIDDEN)
        self.preformatted += step * (tag in ("pre", "textarea"))

    def data(self, text: str) -> None:
        if self.hidden:
            return self.hide(text)
        for number, piece in enumerate([text] if self.preformatted else _COLLAPSED.split(text)):
            if number:
                self.aligner.gap(" ")
            if piece:
                self.aligner.add(_as_written(piece), after=">")
                self.breaks = 0

    def hide(self, text: str) -> None:
        self.aligner.skip(_as_written(text), after=">")

    def comment(self, text: str) -> None:
        self.aligner.skip(_as_written(text))

    def close(self) -> None:
        pass


def _as_written(text: str) -> str:
    return unshielded(text).replace(_END, "")


def read_html(chunks: Iterable[str], source: str, page: VisibleText | None = None) -> Iterator[Passage]:
    page = page or VisibleText()
    parser = etree.HTMLParser(target=page, huge_tree=True)
    parser.feed(" ")  # or an empty file would be an error
    for text in page.aligner.following(blocks(chunks, "<\n "), source):
        for pattern, mended in _MENDS:
            text = re.sub(pattern, mended, text)
        parser.feed(text)
        if page.depth > MAX_DEPTH:
            raise InputError(Place(source, page.aligner.line), f"over {MAX_DEPTH:,} elements are left open")
        yield without_html(page.aligner.take(), ENTITY)
    parser.close()
    yield without_html(page.aligner.take(), ENTITY)
