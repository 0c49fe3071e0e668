"""Morphological analysis as one label a syllable.

A label says which letters of the base forms a syllable stands for, with their tags and with the starts of morphemes:
산 is "the same syllable without its coda, starting a pvg; then ㄴ, starting an etm". Since a label is relative to its
syllable, that one also serves 간 and 본, and words that were never seen.
"""

import json
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.hangul import is_syllable, split_syllable
from gumun.treebank.morphemes import Morpheme

COPY = "copy"
_MOST_LETTERS = 4  # that one syllable stands for: 했 is 하+었
_LONGEST_CHANGE = 12


class Letter(NamedTuple):
    """`spelling` is COPY, a literal character, or ^ with a new vowel (= keeps it) and a new coda."""

    spelling: str
    tag: str
    starts: bool


class Label(NamedTuple):
    """`condition` is one of `conditions(syllable)` for the syllables that the label fits."""

    condition: str
    letters: tuple[Letter, ...]

    def encode(self) -> str:
        return json.dumps(self, ensure_ascii=False, separators=(",", ":"))

    @classmethod
    def decode(cls, text: str) -> "Label":
        condition, letters = json.loads(text)
        return cls(condition, tuple(Letter(*letter) for letter in letters))


@lru_cache(maxsize=1 << 12)
def conditions(character: str) -> tuple[str, ...]:
    """From the loosest to the strictest: anything, this coda, this vowel and coda, this character."""
    if not is_syllable(character):
        return "", character
    _, vowel, coda = split_syllable(character)
    return "", f"^={coda}", f"^{vowel}{coda}", character


def label_syllables(form: str, morphemes: Sequence[Morpheme]) -> list[Label] | None:
    """A label for each character, or None if the morphemes are too far from the form."""
    letters = [Letter(c, morpheme.tag, not at) for morpheme in morphemes for at, c in enumerate(morpheme.form)]
    shares = _align(form, "".join(letter.spelling for letter in letters)) if letters else None
    if shares is None:
        return None
    labels, start = [], 0
    for character, share in zip(form, shares, strict=True):
        labels.append(_label(character, tuple(letters[start : start + share])))
        start += share
    return labels


@lru_cache(maxsize=1 << 16)
def _label(character: str, letters: tuple[Letter, ...]) -> Label:
    if _has_borrowed_onset(character, letters):
        return Label(conditions(character)[2], letters)
    if not letters:
        return Label(character, ())
    first = letters[0]
    if len(letters) == 1 and first.spelling == character:
        return Label("", (first._replace(spelling=COPY),))
    if first.spelling != character and _same_onset(first.spelling, character):
        _, vowel, coda = split_syllable(first.spelling)
        kept = vowel == split_syllable(character)[1]
        relative = first._replace(spelling=f"^{'=' if kept else vowel}{coda}")
        return Label(conditions(character)[1 if kept else 2], (relative, *letters[1:]))
    return Label(character, letters)


def _has_borrowed_onset(character: str, letters: tuple[Letter, ...]) -> bool:
    """Spelled by sound, 이 is 미 in 사라미 and 기 in 채기, and 을 is 글 in 머글. One label serves for every onset."""
    if not is_syllable(character) or len(letters) > 1:
        return False
    onset, vowel, coda = split_syllable(character)
    base = "".join([letter.spelling for letter in letters])
    is_own = split_syllable(base)[0] == "ㅇ" if is_syllable(base) else (vowel, coda) == ("ㅡ", base)
    return onset != "ㅇ" and is_own


def _same_onset(one: str, other: str) -> bool:
    return is_syllable(one) and is_syllable(other) and split_syllable(one)[0] == split_syllable(other)[0]


def _align(form: str, base: str) -> list[int] | None:
    """How many letters of the base forms each character of the form stands for."""
    shorter = min(len(form), len(base))
    before = next((i for i in range(shorter) if form[i] != base[i]), shorter)
    if before == len(form) == len(base):
        return [1] * before
    after = next((i for i in range(shorter - before) if form[-1 - i] != base[-1 - i]), shorter - before)
    # A letter that the form drops (나무다 = 나무+이+다) needs a neighbour to carry it.
    before, after = max(before - 1, 0), max(after - 1, 0)
    middle = _align_change(form[before : len(form) - after], base[before : len(base) - after])
    return None if middle is None else [1] * before + list(middle) + [1] * after


@lru_cache(maxsize=1 << 16)
def _align_change(form: str, base: str) -> tuple[int, ...] | None:
    if len(form) > _LONGEST_CHANGE:
        return None
    best: dict[int, tuple[float, tuple[int, ...]]] = {0: (0.0, ())}  # by the number of letters used
    for character in form:
        previous, best = best, {}
        for used, (cost, shares) in previous.items():
            for share in range(min(_MOST_LETTERS, len(base) - used) + 1):
                path = (cost + _cost(character, base[used : used + share]), (*shares, share))
                best[used + share] = min(path, best.get(used + share, path))
    return best[len(base)][1] if len(base) in best else None


def _cost(character: str, letters: str) -> float:
    if letters == character:
        return 0
    if not letters:
        return 3
    closeness = 1 if letters[-1] == character else 1.05 if _same_onset(letters[0], character) else 2.5
    return closeness + len(letters) / 10
