"""The tags of the tokens that are known by their shape, in the KAIST, Sejong and PKT tag sets."""

import html
import re
from collections.abc import Collection
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.marks import BULLETS, CIRCLED_LETTERS, DASHES, ELLIPSES, LIST_LETTERS, MIDDLE_DOTS, closing, opening
from gumun.korean.tagsets import PUNCTUATION, TAGS
from gumun.text import marks
from gumun.text.marks import is_emoji, is_mark, narrow


class Shape(NamedTuple):
    name: str
    pattern: str
    upos: str
    # Its tags in KAIST, Sejong and PKT. A model takes the first that it has.
    tags: str
    # What a model that never saw the token reads in its place. With none, the parser does not see it.
    stand_ins: str = ""

    def tag(self, tags: Collection[str]) -> str | None:
        return next((tag for tag in self.tags.split() if tag in tags), None)


def _any_of(characters: str) -> str:
    return f"[{re.escape(characters)}]"


_SYMBOL_TAGS, _NUMBER_TAGS = "sy su SW SSY", "nnc SN NNU"
EMOTICON = Shape("emoticon", marks.EMOTICON, "SYM", _SYMBOL_TAGS)
HASHTAG = Shape("hashtag or handle", f"{marks.HASHTAG}|{marks.HANDLE}", "SYM", _SYMBOL_TAGS)
NUMBERED = Shape("number with its dot", r"(?:\d+\.)+", "NUM", _NUMBER_TAGS, "1")
MARKER = Shape(
    "list marker", rf"[{LIST_LETTERS}a-zⅠ-Ⅻ]\.|[IVX]{{2,4}}\.|[①-⓿{CIRCLED_LETTERS}]", "NUM", "LST nnc SN NNU", "1"
)
ABBREVIATION = Shape("abbreviation", marks.ABBREVIATION, "", "f SL NFW")
SYMBOL = Shape("symbol", r"°[CF]|[=-]+>", "SYM", _SYMBOL_TAGS, "%")
SHAPES = (
    Shape("stop", r"\.|[?!]+", "PUNCT", "sf SF SFN", "."),
    Shape("ellipsis", f"[.{ELLIPSES}]+|··+", "PUNCT", "se sf SE SF SFN", "... ,"),
    Shape("comma", f"[,;/{MIDDLE_DOTS}]|:+", "PUNCT", "sp SP SCM", ","),
    Shape("opening double quote", _any_of(opening("double quote") + '"') + "|``", "PUNCT", "sl SS SLQ", '"'),
    Shape("closing double quote", _any_of(closing("double quote")) + "|''", "PUNCT", "sr SS SRQ", '"'),
    Shape("opening quote", _any_of(opening("quote", "title") + "‹'`"), "PUNCT", "sl SS SLQ", "'"),
    Shape("closing quote", _any_of(closing("quote", "title")), "PUNCT", "sr SS SRQ", "'"),
    Shape("opening bracket", _any_of(opening("gloss", "bracket")), "PUNCT", "sl SS SLQ", "("),
    Shape("closing bracket", _any_of(closing("gloss", "bracket")), "PUNCT", "sr SS SRQ", ")"),
    Shape("swung dash", "~+", "PUNCT", "sd sp SO SSY", ","),
    Shape("dash", f"[{DASHES}]+", "PUNCT", "sd sp SS SSY", ","),
    Shape("bullet", f"[{re.escape(BULLETS)}_=|]+(?<!^=)", "PUNCT", _SYMBOL_TAGS, ","),
    EMOTICON,
    HASHTAG,
    Shape("tag", marks.MARKUP, "SYM", _SYMBOL_TAGS),
    NUMBERED,
    MARKER,
    ABBREVIATION,
    SYMBOL,
)
MARK_TAGS = frozenset(
    tag for row in TAGS if row.common in PUNCTUATION for tag in [row.sejong, row.common, *row.kaist.split()]
) | {"SSO", "SSC"}


def shape_of(form: str) -> Shape | None:
    """None for a word. An abbreviation has no UPOS of its own."""
    return None if form.isalpha() and form[0] >= "가" else _shape_of(form)


@lru_cache(maxsize=1 << 12)
def _shape_of(form: str) -> Shape | None:
    plain = narrow(form)
    if plain[:1] == "&" and len(entity := html.unescape(plain).strip()) == 1 and is_mark(entity):
        plain = entity
    if not plain or (plain.isalnum() and plain[0].isascii() and len(plain) != 3):  # but OTL
        return None
    for shape in SHAPES:
        if re.fullmatch(shape.pattern, plain):
            return shape
    if is_emoji(plain[0]) or plain[-1] in "\ufe0f\u20e3" or plain in "♡♥☆★♪♬":
        return EMOTICON
    return SYMBOL if all(map(is_mark, plain)) else None
