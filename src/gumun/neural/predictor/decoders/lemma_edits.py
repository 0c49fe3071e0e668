"""A lemma as one edit for each character of the form.

An edit is relative to its character, so it serves words that were never seen: the one that makes 가 of 갔 also makes
오 of 온, and the one that makes `a` of `á` in almát → alma also makes `e` of `é`.
"""

import unicodedata
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

_CASES: dict[str, Callable[[str], str]] = {"=": str, "l": str.lower, "u": str.upper}
WHOLE = 9  # more code points than any character decomposes into
# The most letters of the lemma that one character can stand for, unless it is the last of its word.
_MOST_LETTERS = 3
_LONGEST_CHANGE = 30


class Edit(NamedTuple):
    """Change the case, keep so many code points of the decomposed character, and add more."""

    case: str
    kept: int
    added: str

    def encode(self) -> str:
        return f"{self.case}{self.kept}{self.added}"

    @classmethod
    def decode(cls, text: str) -> "Edit":
        return cls(text[0], int(text[1]), text[2:])

    def apply(self, character: str) -> str | None:
        """None if the edit does not fit the character."""
        return _applied(self, character)


COPY, DROP = Edit("=", WHOLE, ""), Edit("=", 0, "")


@lru_cache(maxsize=1 << 15)
def _applied(edit: Edit, character: str) -> str | None:
    if edit == COPY:
        return character
    cased = _CASES[edit.case](character)
    parts = unicodedata.normalize("NFD", cased)
    if (edit.case != "=" and cased == character) or len(parts) < edit.kept < WHOLE:
        return None
    piece = unicodedata.normalize("NFC", parts[: edit.kept] + edit.added)
    # A jamo that found no syllable to join.
    return None if edit.kept and any("\u1100" <= c <= "\u11ff" for c in piece) else piece


@lru_cache(maxsize=1 << 17)
def find_edits(form: str, lemma: str) -> tuple[Edit, ...] | None:
    """None if the lemma is too far from the form. The lemma `_` is what is left when every character is dropped."""
    lemma = "" if lemma == "_" != form else lemma
    same = next((at for at, pair in enumerate(zip(form, lemma, strict=False)) if pair[0] != pair[1]), None)
    if same is None and len(lemma) <= len(form):
        return (COPY,) * len(lemma) + (DROP,) * (len(form) - len(lemma))
    before = max((len(form) if same is None else same) - 1, 0)
    if max(len(form), len(lemma)) - before > _LONGEST_CHANGE:
        return None
    return (COPY,) * before + _align(form[before:], lemma[before:])


@lru_cache(maxsize=1 << 16)
def _align(form: str, lemma: str) -> tuple[Edit, ...]:
    best: dict[int, tuple[float, tuple[Edit, ...]]] = {0: (0.0, ())}  # by the number of letters used
    for at, character in enumerate(form, 1):
        previous, best = best, {}
        for used, (cost, edits) in previous.items():
            ends = [len(lemma)] if at == len(form) else range(used, min(used + _MOST_LETTERS, len(lemma)) + 1)
            for end in ends:
                edit, price = _edit(character, lemma[used:end])
                # Of two equal alignments, the one that drops later wins, so that like words get like edits.
                path = (cost + price - at * (edit == DROP) / 1000, (*edits, edit))
                best[end] = min(path, best.get(end, path))
    return best[len(lemma)][1]


@lru_cache(maxsize=1 << 16)
def _edit(character: str, letters: str) -> tuple[Edit, float]:
    """The cheapest edit that turns the character into the letters, and its cost."""
    wanted = unicodedata.normalize("NFD", letters)
    found = [(1 + 1.5 * len(letters), Edit("=", 0, letters))]
    for case, change in _CASES.items():
        parts = unicodedata.normalize("NFD", change(character))
        for kept in range(1, len(parts) + 1):
            edit = Edit(case, WHOLE if kept == len(parts) else kept, wanted[kept:])
            if edit.apply(character) == letters:
                changed = 0.5 * (edit.kept != WHOLE) + 0.1 * (case != "=")
                found.append((changed + 1.2 * (len(letters) - 1) + 0.1 * len(edit.added), edit))
    cost, edit = min(found)
    return edit, cost
