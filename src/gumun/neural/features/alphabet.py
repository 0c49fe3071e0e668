"""Characters as the networks see them: the character itself, its jamo and its class."""

import sys
import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gumun.korean.hangul import CODAS, ONSETS, VOWELS, is_syllable, split_syllable
from gumun.neural.features.vocabulary import index_of
from gumun.text.letters import code_points

_CLASSES = ("syllable", "hanja", "jamo", "Lu", "Ll", "Ps", "Pe", "Pi", "Pf", "L", "N", "P", "S", "other")
_FIRST_VOWEL = len(ONSETS) + 1
_FIRST_CODA = _FIRST_VOWEL + len(VOWELS)
_FIRST_CLASS = _FIRST_CODA + len(CODAS)
_FIRST_MARK = _FIRST_CLASS + len(_CLASSES)
MARKS = 4
UNKNOWN = _FIRST_MARK + MARKS
# The numbers that a character's onset, vowel, coda, class and mark may have.
TRAITS = (
    range(_FIRST_VOWEL), range(_FIRST_CODA), range(_FIRST_CLASS),
    range(_FIRST_CLASS, _FIRST_MARK), range(_FIRST_MARK, UNKNOWN),
)  # fmt: skip


def _traits(character: str) -> tuple[int, int, int, int]:
    if is_syllable(character):
        onset, vowel, coda = split_syllable(character)
        return (
            1 + ONSETS.index(onset),
            _FIRST_VOWEL + VOWELS.index(vowel),
            _FIRST_CODA + CODAS.index(coda),
            _FIRST_CLASS,
        )
    name, category = unicodedata.name(character, ""), unicodedata.category(character)
    candidates = ("hanja" if name.startswith("CJK") else "jamo" if "HANGUL" in name else "", category, category[0])
    found = next((candidate for candidate in candidates if candidate in _CLASSES), "other")
    return 0, 0, 0, _FIRST_CLASS + _CLASSES.index(found)


class Alphabet:
    """Numbers for a character, its onset, vowel and coda, its class, and a mark that the caller chooses."""

    def __init__(self, characters: Sequence[str]) -> None:
        self.index = index_of(characters, UNKNOWN + 1)
        self.size = UNKNOWN + 1 + len(characters)
        # By code point, and filled as characters come. Only the pages that are touched take memory.
        self._rows = np.zeros((sys.maxunicode + 1, 6), np.int32)

    def __reduce__(self) -> tuple[type["Alphabet"], tuple[list[str]]]:
        return type(self), (list(self.index),)

    def spell(self, text: str, marks: NDArray[np.integer]) -> NDArray[np.int32]:
        """[characters, 6]"""
        codes = code_points(text)
        rows: NDArray[np.int32] = self._rows.take(codes, axis=0)
        if not rows[:, 5].all():
            # Each row is written whole, and the mark last, so another thread never takes half of one.
            for character in map(chr, set(codes[rows[:, 5] == 0].tolist())):
                self._rows[ord(character)] = self.index.get(character, UNKNOWN), *_traits(character), _FIRST_MARK
            rows = self._rows.take(codes, axis=0)
        rows[:, 5] += marks
        return rows

    def spell_words(self, forms: Sequence[str]) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
        """The characters of all forms, each marked if it starts or ends a word, and the length of each form."""
        lengths = np.fromiter(map(len, forms), np.int32, len(forms))
        ends = lengths.cumsum()
        marks = np.zeros(ends[-1], np.int32)
        marks[ends - lengths] += 1
        marks[ends - 1] += 2
        return self.spell("".join(forms), marks), lengths
