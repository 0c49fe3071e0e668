"""The prose of Markdown, by markdown-it-py: a heading, an item or a cell is a unit, and code blocks are left out."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import accumulate
from typing import Any

from markdown_it.rules_block.table import escapedSplit
from markdown_it.token import Token

from gumun.errors import InputError, Place
from gumun.inputs.markup.aligner import MAX_HELD, Aligner
from gumun.inputs.markup.markdown_rules import FRONT_MATTER, MAX_NESTING, hides_prose, korean_markdown
from gumun.inputs.markup.stray_html import shielded, without_html
from gumun.inputs.passages import MAX_RECORD, PARAGRAPH, Passage

# The most lines, and the most tokens. A link's definition may come last, so the file is parsed whole.
MAX_PARTS = 1_000_000
_TOO_LARGE = "is too large to be read as Markdown; split it, or use --input text"
_MAYBE_MARKS = re.compile(r"[\\`*_~\[<]")
# A task's box, the kind of an alert, the id of a heading.
_LABELS = re.compile(r"\A\[(?:[ xX]\]\s+|![A-Za-z]+\]\s*)| ?\{(?:#[\w-]+|/\*[^{}]*\*/)\}\Z")
_no_tags = partial(shielded, entities=False)


class _Tokens(list[Token]):
    def __init__(self, source: str) -> None:
        self._source = source

    def append(self, token: Token) -> None:
        if len(self) > MAX_PARTS:
            raise InputError(Place(self._source), _TOO_LARGE)
        list.append(self, token)


def read_markdown(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    text = ""
    for chunk in chunks:
        text += chunk
        if len(text) > MAX_HELD:
            raise InputError(Place(source), _TOO_LARGE)
    if len(lines := text.split("\n", MAX_PARTS)) > MAX_PARTS:
        raise InputError(Place(source), _TOO_LARGE)
    starts = list(accumulate((len(line) + 1 for line in lines), initial=0))
    aligner, parser, tokens, cells = Aligner(text), korean_markdown(), _Tokens(source), 0
    definitions: dict[str, Any] = {}
    parser.block.parse(FRONT_MATTER.sub(lambda front: "\n" * front[0].count("\n"), text), parser, definitions, tokens)

    def add_unit(content: str) -> None:
        aligner.gap(PARAGRAPH)
        content = _LABELS.sub("", content) if content.startswith("[") or content.endswith("}") else content
        if _MAYBE_MARKS.search(content):
            _add_inline(aligner, parser.inline.parse(content, parser, definitions, _Tokens(source)))
        else:
            _add_lines(aligner, content)

    for number, token in enumerate(tokens, 1):
        if token.map:
            first, last = token.map
            aligner.seek(starts[first], starts[last])
            if token.level >= MAX_NESTING - 1 or len(token.content) > MAX_RECORD:  # the parser drops what is deeper
                raise InputError(Place(source, first + 1), "this block is too long, or is nested too deeply")
        if token.type in ("inline", "html_block"):
            add_unit(token.content)
            cells += 1
        elif token.type in ("list_item_open", "footnote_reference_open"):
            aligner.skip(token.markup or "]:")
        elif token.type == "tr_close":  # the parser drops the cells that the header has no name for
            for cell in escapedSplit(lines[first].lstrip("> \t").removeprefix("|"))[cells:]:
                add_unit(cell.strip())
        elif token.type == "tr_open":
            cells = 0
        elif token.type == "fence" and hides_prose(token):
            raise InputError(Place(source, first + 1), f"the code block that starts here has no closing {token.markup}")
        if number % 1000 == 0 or number == len(tokens):
            yield without_html(aligner.take())


def _add_inline(aligner: Aligner, tokens: Iterable[Token]) -> None:
    links: list[Token] = []
    for token in tokens:
        if token.type in ("text", "html_inline"):
            _add_lines(aligner, token.content, _no_tags if token.type == "text" else str)
        elif token.type == "text_special":
            aligner.skip("\\" * (token.markup != token.content))
            _add_lines(aligner, token.content, shielded)
        elif token.type == "code_inline":  # whose line ends have become spaces
            aligner.skip(token.markup)
            _add_lines(aligner, token.content.replace(" ", "\n"), shielded, " ")
        elif token.type in ("softbreak", "hardbreak"):
            aligner.gap("\n")
        elif token.type == "link_open":
            links.append(token)
        elif token.type in ("link_close", "image"):
            link = token if token.type == "image" else links.pop()
            target = ["]"] if "label" in link.meta else ["](", *filter(None, map(str, link.attrs.values())), ")"]
            aligner.skip(*([">"] if link.markup == "autolink" else [token.content, *target]))
        else:
            aligner.skip(f"[^{token.meta['label']}]" if token.type == "footnote_ref" else token.markup)


def _add_lines(aligner: Aligner, text: str, shown: Callable[[str], str] = str, line_end: str = "\n") -> None:
    """Adds each line on its own, since a quotation's > or a cell's \\| comes between them in the source."""
    for number, line in enumerate(text.split("\n")):
        if number:
            aligner.gap(line_end)
            line = line.lstrip()  # the parser may have made spaces of a tab
        for piece in filter(None, re.split(r"(?=\|)", line) if "|" in line else [line]):
            aligner.add(piece, shown(piece))
