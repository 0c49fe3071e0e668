"""Changes those rules of Markdown that would lose Korean prose, or leave their marks in it."""

import re
from collections.abc import Callable
from functools import cache

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin

from gumun.korean.hangul import HANGUL

MAX_NESTING = 100
# Only keys in Latin letters, with their values. What else stands between two rules is prose.
FRONT_MATTER = re.compile(
    r"\A---[ \t]*\n(?:\n*+[A-Za-z][\w -]+:.*\n(?:(?:[ \t#]|- ).*\n)*+)++\n*+(?:---|\.\.\.)[ \t]*$", re.M | re.A
)
_ADDRESS = r"(?:[a-zA-Z][\w+.-]*:|www\.|\.{0,2}/|#|[^\s]*\.[a-zA-Z]\w{0,4}(?:[#?>\s]|$))"
# For each block rule of markdown-it, the starts of lines that it would match but that are prose.
_PROSE = {
    # 2021. 3. 15. 계약했다.
    "list": r"\d{4}[.)]|\d{1,2}\. \d{1,2}\.",
    # [김철수]: 안녕하세요. A link's definition has an address.
    "reference": rf"\[(?![^\]]*+\]:\s*+(?:<?{_ADDRESS}|(?<=\s)[\w-]+/[\w/-]*$(?<![가-힣])))",
    # ~~~ 좋아요 ~~~
    "fence": r"~++ *+[가-힣ㄱ-ㅣ]",
    # $$ 대박 할인, unlike a formula, has Korean before any = or \.
    "math_block": r"\$\$[^=\\$]*?[가-힣]",
}
BlockRule = Callable[[StateBlock, int, int, bool], bool]
InlineRule = Callable[[StateInline, bool], bool]


@cache
def korean_markdown() -> MarkdownIt:
    parser = MarkdownIt("commonmark", {"maxNesting": MAX_NESTING, "store_labels": True})
    parser.use(footnote_plugin, inline=False).use(dollarmath_plugin, allow_labels=False, allow_blank_lines=False)
    # People indent prose, and $ is money. Entities are read with the HTML around them.
    parser.enable(["table", "strikethrough"]).disable(["code", "math_inline", "entity"])
    for rule in parser.block.ruler.__rules__:
        if rule.name in _PROSE:
            parser.block.ruler.at(rule.name, _unless(re.compile(_PROSE[rule.name], re.M), rule.fn), {"alt": rule.alt})
    for mark in parser.inline.ruler.__rules__:
        if mark.name in ("emphasis", "strikethrough"):
            parser.inline.ruler.at(mark.name, _beside_hangul(mark.fn))
    parser.normalizeLink = parser.normalizeLinkText = str  # type: ignore[method-assign,assignment]
    # [사진](연합뉴스) is no link.
    parser.validateLink = lambda url: url.isascii() or re.match(_ADDRESS, url) is not None  # type: ignore[method-assign]
    return parser


def _unless(prose: re.Pattern[str], rule: BlockRule) -> BlockRule:
    def guarded(state: StateBlock, line: int, end: int, silent: bool) -> bool:
        start = state.bMarks[line] + state.tShift[line]
        return not prose.match(state.src, start, start + 2000) and rule(state, line, end, silent)

    return guarded


def _beside_hangul(rule: InlineRule) -> InlineRule:
    """A particle may follow a closing mark: **방법(BOK)**은, _설치_를. The * of 3*4 and 홍*동 opens nothing."""

    def adjusted(state: StateInline, silent: bool) -> bool:
        start, known = state.pos, len(state.delimiters)
        if not rule(state, silent):
            return False
        before, after = state.src[start - 1 : start] or " ", state.src[state.pos : state.pos + 1] or " "
        for mark in state.delimiters[known:]:
            if before.isdigit() and after.isdigit() and state.pos - start == 1:
                mark.open = mark.close = False
            masks = state.pos - start == 1 and bool(HANGUL.match(before) and HANGUL.match(after))
            mark.close |= bool(HANGUL.match(after)) and not before.isspace()
            mark.open |= bool(HANGUL.match(before)) and not after.isspace() and state.src[start] == "*"
            mark.open &= not masks
        return True

    return adjusted


def hides_prose(fence: Token) -> bool:
    """Whether an unclosed code fence swallows Korean text, up to the end of the file or past the next fence."""
    first, last = fence.map or (0, 0)
    is_open = len(fence.content.removesuffix("\n").split("\n")) > last - first - 2
    next_one = re.search(rf"^{fence.markup}[a-z]", fence.content, re.MULTILINE)
    return fence.level == 0 and bool(is_open or next_one) and HANGUL.search(fence.content) is not None
