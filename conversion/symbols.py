"""Cutting an eojeol and its Sejong morphemes at punctuation and symbols (Chun et al. 2018, section 3.2)."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby
from typing import NamedTuple

from gumun.korean.marks import CLOSING, DASHES, ELLIPSES, IN_NUMBER, OPENING, SEPARATORS, SWUNG_DASHES
from gumun.korean.tagsets import SEJONG_PUNCTUATION
from gumun.treebank.morphemes import Morpheme

# ㆍ and ℓ are letters to Unicode, but a separator and a unit to a reader.
_LETTER = r"[^\W_ㆍℓ]"
_TOKEN = re.compile(
    rf"""(?P<word>
          (?:https?://|www\.) [A-Za-z0-9./?&=%#~_-]* [A-Za-z0-9/]
        | (?: {_LETTER}
            | (?<=\d) [{IN_NUMBER}] (?=\d)                 # 1,200   3-1   1950~1960
            | (?<=[A-Za-z0-9]) [.@_-] (?=[A-Za-z0-9])      # e-mail   naver.com
            | (?<=[A-Za-z]) ['’] (?=[a-z])                 # don't
            | (?<={_LETTER}) & (?={_LETTER})               # S&P
          )+
        ) | \.{{3,}} | \^+ | .""",
    re.VERBOSE | re.DOTALL,
)
_MARK = re.compile(r"[\Wㆍ]")
_NUMBER = re.compile(rf"\d+(?:[{IN_NUMBER}]\d+)*")
_SPELLED_OUT = SEJONG_PUNCTUATION | {"SN", "SL", "SW"}
# The tag of a piece that the analysis leaves out or cuts elsewhere.
_TAG_BY_SHAPE = [
    (re.compile(pattern), tag)
    for pattern, tag in [
        (_NUMBER.pattern, "SN"), (r"[A-Za-z][!-~]*", "SL"), (r"[.?!]", "SF"), (f"[:;{''.join(SEPARATORS)}]", "SP"),
        (rf"\.+|[{ELLIPSES}]", "SE"), (f"[{SWUNG_DASHES}]", "SO"),
        (f"[{DASHES}'\"`{re.escape(OPENING + CLOSING)}]", "SS"), (r"[\W_ℓ]+", "SW"), (r".+", "NA"),
    ]
]  # fmt: skip


class Piece(NamedTuple):
    form: str
    morphemes: list[Morpheme]
    is_word: bool


def is_plain(form: str) -> bool:
    """Whether the eojeol is letters alone, with nothing to cut or join."""
    return form.isalpha() and "ㆍ" not in form and "ℓ" not in form


def cut_eojeol(form: str, morphemes: Sequence[Morpheme]) -> list[Piece]:
    """'봄'이라는 gives ', 봄, ' and 이라는. The pieces spell the form whatever the analysis holds."""
    tokens = [(match.group(), match.lastgroup == "word") for match in _TOKEN.finditer(form)]
    letters = _letters(form, morphemes)
    spelled = "".join(letter for letter, _ in letters)
    pieces, start = [], 0
    for number, (token, is_word) in enumerate(tokens):
        if not is_word:
            start += len(token) if spelled.startswith(token, start) else 0
            pieces.append(Piece(token, [_by_shape(token)], False))
            continue
        # Symbols are spelled alike in form and analysis, so the next one ends this word's morphemes.
        end = len(spelled)
        if number + 1 < len(tokens):
            following, end = tokens[number + 1][0][0], start - 1
            for _ in range(token.count(following) + 1):
                end = found if (found := spelled.find(following, end + 1)) >= 0 else len(spelled)
        own = [
            Morpheme("".join(letter for letter, _ in run), morphemes[index].tag)
            for index, run in groupby(letters[start:end], key=lambda pair: pair[1])
        ]
        if _NUMBER.fullmatch(token) or not own:
            own = [_by_shape(token)]
        pieces.append(Piece(token, _join_numbers_and_latin(own), True))
        start = end
    return pieces


def _letters(form: str, morphemes: Sequence[Morpheme]) -> list[tuple[str, int]]:
    """Each letter of the analysis with its morpheme's index. Marks are the form's: Sejong analyses ~ as ∼."""
    letters = [(letter, index) for index, morpheme in enumerate(morphemes) for letter in morpheme.form]
    places = [place for place, (letter, _) in enumerate(letters) if _MARK.match(letter)]
    if len(places) == len(marks := _MARK.findall(form)):
        for place, mark in zip(places, marks, strict=True):
            letters[place] = (mark, letters[place][1])
    return letters


@lru_cache(maxsize=1024)
def _by_shape(form: str) -> Morpheme:
    return Morpheme(form, next((tag for pattern, tag in _TAG_BY_SHAPE if pattern.fullmatch(form)), "NA"))


def _join_numbers_and_latin(morphemes: list[Morpheme]) -> list[Morpheme]:
    """2/SN+./SF+36/SN+m/SW is 2.36/SN+m/SL."""
    joined: list[Morpheme] = []
    for spelled_out, run in groupby(morphemes, key=lambda morpheme: morpheme.tag in _SPELLED_OUT):
        if not spelled_out:
            joined += run
            continue
        text = "".join(morpheme.form for morpheme in run)
        cut = number.end() if (number := _NUMBER.match(text)) else 0
        joined += [Morpheme(part, tag) for part, tag in ((text[:cut], "SN"), (text[cut:], "SL")) if part]
    return joined
