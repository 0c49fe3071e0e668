"""The prose of Markdown, by markdown-it-py: a heading, an item or a cell is a unit, and code blocks are left out."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, chain
from typing import Any

from markdown_it.rules_block.table import escapedSplit
from markdown_it.token import Token

from gumun.errors import InputError, Place
from gumun.inputs.aligner import Aligner
from gumun.inputs.columns import HANGUL
from gumun.inputs.markdown_rules import FRONT_MATTER, MAX_NESTING, korean_markdown
from gumun.inputs.passages import PARAGRAPH, Passage
from gumun.inputs.stray_html import shielded, without_html

# The characters that are parsed at a time, and so the most of one paragraph, table or item.
WINDOW = 1_000_000
_TOKENS_OF_A_PART = 1_000
_MAYBE_MARKS = re.compile(r"[\\`*_~\[<]")
# A task's box, the kind of an alert, the id of a heading.
_LABELS = re.compile(r"\A\[(?:[ xX]\](?=\s)|![A-Z]+\])|\{(?:#[\w-]+|/\*[\w-]+\*/)\}\Z")


def read_markdown(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    aligner, text, offset, line = Aligner(), "", 0, 1
    definitions: dict[str, Any] = {}
    for chunk in chain(chunks, [None]):
        if chunk is not None:
            aligner.feed(chunk)
            if len(text := text + chunk) < WINDOW:
                continue
        if offset == 0 and (front := FRONT_MATTER.match(text)):
            text, offset, line = text[front.end() :], front.end(), line + front.group().count("\n")
        window = _Window(text, offset, Place(source, line), aligner, definitions)
        lines = len(window.starts) - 1 if chunk is None else window.hold_back_last_block()
        yield from window.parts()
        done = window.starts[lines] - offset
        text, offset, line = text[done:], offset + done, line + lines


class _Window:
    def __init__(self, text: str, offset: int, place: Place, aligner: Aligner, definitions: dict[str, Any]) -> None:
        self._place, self._aligner, self._definitions, self._parser = place, aligner, definitions, korean_markdown()
        self._lines = text.split("\n")
        self.starts = list(accumulate((len(line) + 1 for line in self._lines), initial=offset))
        self._tokens: list[Token] = []
        self._parser.block.parse(text, self._parser, definitions, self._tokens)

    def hold_back_last_block(self) -> int:
        """It may go on after the window. Tells its first line."""
        for at in reversed(range(len(self._tokens))):
            token = self._tokens[at]
            if token.map and token.map[0] and token.level == (token.type == "list_item_open"):
                del self._tokens[at:]
                return token.map[0]
        raise InputError(self._place, f"this block is longer than {WINDOW:,} characters; try --input text")

    def _error(self, line: int, cause: str) -> InputError:
        return InputError(Place(self._place.source, self._place.line + line), cause)

    def parts(self) -> Iterator[Passage]:
        first = last = cells = 0
        for number, token in enumerate(self._tokens, 1):
            first, last = token.map or (first, last)
            if token.level >= MAX_NESTING - 1:  # the parser has dropped what is deeper
                raise self._error(first, "the lists or quotations are nested too deeply")
            if token.type == "inline":
                self._aligner.seek(self.starts[first], self.starts[last])
                self._add_unit(token.content)
                cells += 1
            elif token.type == "list_item_open":
                self._aligner.seek(self.starts[first], self.starts[last])
                self._aligner.skip(token.info + token.markup)
            elif token.type == "footnote_reference_open":
                self._aligner.seek(self.starts[first], self.starts[last])
                self._aligner.skip("]:")
            elif token.type == "html_block":
                self._aligner.seek(self.starts[first], self.starts[last])
                self._aligner.gap(PARAGRAPH)
                self._add_lines(token.content, "")
            elif token.type == "tr_open":
                cells = 0
            elif token.type == "tr_close":  # the parser drops the cells that the header has no name for
                for cell in escapedSplit(self._lines[first].lstrip("> \t").removeprefix("|"))[cells:]:
                    self._add_unit(cell)
            elif token.type == "fence" and token.level == 0 and _hides_prose(token, last - first):
                raise self._error(first, f"the code block that starts here is not closed with {token.markup}")
            if number % _TOKENS_OF_A_PART == 0 or number == len(self._tokens):
                yield without_html(self._aligner.take())

    def _add_unit(self, content: str) -> None:
        self._aligner.gap(PARAGRAPH)
        if label := _LABELS.search(content) if content.startswith("[") or content.endswith("}") else None:
            self._aligner.skip(label.group() if label.start() == 0 else "")
            content = content[: label.start()] + content[label.end() :]
        if _MAYBE_MARKS.search(content):
            self._add_inline(self._parser.inline.parse(content.strip(), self._parser, self._definitions, []))
        else:
            self._add_lines(content, "")

    def _add_inline(self, tokens: Sequence[Token]) -> None:
        aligner = self._aligner
        after_link: list[list[str]] = []
        for token in tokens:
            if token.type in ("text", "html_inline"):
                self._add_lines(token.content, "<" * (token.type == "text"))
            elif token.type == "text_special":
                aligner.skip("\\" * (token.markup != token.content))
                aligner.add(token.content, shielded(token.content))
            elif token.type == "code_inline":
                aligner.skip(token.markup)
                for number, word in enumerate(token.content.split()):
                    aligner.gap(" " * bool(number))
                    self._add_lines(word, "<&")
                aligner.skip(token.markup)
            elif token.type in ("softbreak", "hardbreak"):
                aligner.gap("\n")
            elif token.type == "link_open":
                aligner.skip("<" if token.markup else "[")
                after_link.append([">"] if token.markup else _target(token))
            else:
                for written in after_link.pop() if token.type == "link_close" else _unshown(token):
                    aligner.skip(written)

    def _add_lines(self, text: str, literal: str) -> None:
        """Those of a quotation lie apart in the source, as does the text around a cell's \\|."""
        for number, line in enumerate(text.split("\n")):
            if number:
                self._aligner.gap("\n" if line.strip() else PARAGRAPH)
            for piece in re.split(r"(?=\|)", line) if "|" in line else [line]:
                if piece:
                    self._aligner.add(piece, shielded(piece, literal) if literal else None)


def _hides_prose(fence: Token, lines: int) -> bool:
    """A fence that is left open runs to the end of the file, or past the start of the next one."""
    is_open = len(fence.content.removesuffix("\n").split("\n")) > lines - 2
    next_one = re.search(rf"^{fence.markup}[a-z]", fence.content, re.MULTILINE)
    return bool(is_open or next_one) and HANGUL.search(fence.content) is not None


def _target(link: Token) -> list[str]:
    if "label" in link.meta:
        return ["]"]
    return ["](", *(str(link.attrs[key]) for key in ("href", "src", "title") if key in link.attrs), ")"]


def _unshown(token: Token) -> list[str]:
    """How the source spells a token that is no text."""
    if token.type == "image":
        return ["![", token.content, *_target(token)]
    return [f"[^{token.meta['label']}]"] if token.type == "footnote_ref" else [token.markup]
