"""Numbers and their units among PKT's tokens. Print writes 3천200개 as one eojeol, and the treebank as four tokens."""

import re
from collections.abc import Sequence
from itertools import pairwise

from gumun.korean.marks import is_unit_symbol
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.phrase import Token

# PKT tags a counter NNX only if it cannot stand alone. Of the others, those of one syllable need no list: 2위, 3배.
FREE_COUNTERS = frozenset(
    ("시간", "주일", "주년", "세기", "분기", "학기", "학년", "개국", "차례", "가지", "단계", "등급", "차선", "포인트",
     "퍼센트", "경기", "라운드", "연승", "연패", "득점", "실점", "안타")
)  # fmt: skip
_UNIT_LETTERS = re.compile("[a-z]{1,4}[23]?|[kKMGT]?(?:W|Wh|Hz|B|V)")  # km, ppm, MW


def close_up_numbers(tokens: Sequence[Token]) -> None:
    """Take the space out of 6 일, 제 2 차 and 3 천 200 개. A number in words keeps it, as in print: 두 명, 수십 명."""
    in_figures = False
    for token, following in pairwise(tokens):
        if not (token.morphemes and following.morphemes):
            continue
        last, first = token.morphemes[-1], following.morphemes[0]
        has_figure = any(character.isdigit() for character in token.form)
        in_figures = last.tag in ("NNU", "XSF") and _is_number(token) and (has_figure or in_figures)
        if in_figures and first.tag == "NNU":
            in_figures = not (token.form[-1].isdigit() and following.form[0].isdigit())  # 3 4 are two numbers
        if (
            (in_figures and (first.tag in ("NNU", "XSF") or _is_unit(first)))
            or (last.tag == "XPF" and first.tag == "NNU")
            or (last.form == "%" and first.form in ("포인트", "p"))
        ):
            token.space_after = False
        else:
            in_figures = False


def _is_number(token: Token) -> bool:
    """20, 제+2, 20+여, or the 여 alone."""
    return all(morpheme.tag in ("NNU", "XPF", "XSF") for morpheme in token.morphemes)


def _is_unit(morpheme: Morpheme) -> bool:
    match morpheme.tag:
        case "NNX":
            return morpheme.form != "등"  # as often "and so on" as "rank"
        case "NNC":
            return len(morpheme.form) == 1 or morpheme.form in FREE_COUNTERS
        case "NFW":
            return bool(_UNIT_LETTERS.fullmatch(morpheme.form))
        case tag:
            return tag == "SSY" and is_unit_symbol(morpheme.form[0])
