"""What a browser shows of a page, by libxml2's HTML5 tokenizer."""

import re
from collections.abc import Iterable, Iterator, Mapping

from lxml import etree

from gumun.errors import InputError, Place
from gumun.inputs.aligner import Aligner
from gumun.inputs.passages import MAX_RECORD, PARAGRAPH, Passage, blocks
from gumun.inputs.stray_html import BLOCKS, ENTITY, HIDDEN, shielded, unshielded, without_html

# The parser searches the open elements for each end tag.
MAX_DEPTH = 10_000
_NOT_SHOWN = HIDDEN | {"iframe", "noembed", "noframes"}
# libxml2 drops these end tags where nothing is open, but a browser breaks the line.
_BREAKING_ENDS = re.compile("</(br|p)>", re.IGNORECASE)
_COLLAPSED = re.compile(r"[ \t\n\f]{2,}|[\t\n\f]")


def read_html(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    return read_page(chunks, source, Page())


def read_page(chunks: Iterable[str], source: str, page: "Page") -> Iterator[Passage]:
    parser = etree.HTMLParser(target=page, huge_tree=True)
    parser.feed(" ")  # or an empty file would be an error
    line = 1
    for block in blocks(chunks, "<\n "):
        page.aligner.feed(block.text)
        page.unread += len(block.text)
        # The entities are read afterwards, so that each piece of text is as the source has it.
        parser.feed(page.prepared(shielded(block.text, "&")))
        line += block.text.count("\n")
        if page.depth > MAX_DEPTH:
            raise InputError(Place(source, line), f"over {MAX_DEPTH:,} elements are open here; close them")
        if page.unread > 10 * MAX_RECORD:
            raise InputError(Place(source, line), f"a tag or a comment is longer than {10 * MAX_RECORD:,} characters")
        yield without_html(page.aligner.take(), ENTITY)
    parser.close()
    yield without_html(page.aligner.take(), ENTITY)


class Page:
    """What the parser tells of each tag and piece of text."""

    def __init__(self) -> None:
        self.aligner = Aligner()
        self.depth = self.unread = self.hidden = self.preformatted = self.breaks = 0

    def prepared(self, source: str) -> str:
        return _BREAKING_ENDS.sub(lambda end: "</p><hr>" if end[1] in "pP" else "<br>", source)

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        self.depth, self.unread = self.depth + 1, 0
        for value in attributes.values() if attributes else ():
            if ">" in value:
                self.aligner.skip(unshielded(value))
        if tag == "br":
            self.breaks += 1
            self.aligner.gap(PARAGRAPH if self.breaks > 1 else " ")
        else:
            self._edge(tag, 1)

    def end(self, tag: str) -> None:
        self.depth -= 1
        self._edge(tag, -1)

    def _edge(self, tag: str, step: int) -> None:
        if tag in _NOT_SHOWN:
            self.hidden += step
        elif tag in BLOCKS and not self.hidden:
            self.aligner.gap(PARAGRAPH)
            self.preformatted += step * (tag in ("pre", "textarea"))

    def data(self, text: str) -> None:
        if self.hidden:
            self.comment(text)
            return
        self.unread = 0
        for number, piece in enumerate([text] if self.preformatted else _COLLAPSED.split(text)):
            if number or piece.startswith(" "):
                self.aligner.gap(" ")
            if inner := unshielded(piece).strip(" "):
                self.aligner.add(inner, after=">")
                self.breaks = 0
            if piece.endswith(" "):
                self.aligner.gap(" ")

    def comment(self, text: str) -> None:
        self.unread = 0
        self.aligner.skip(unshielded(text))

    def close(self) -> None:
        pass
