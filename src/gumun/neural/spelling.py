"""Characters as the networks see them: the character itself, its jamo and its class."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from gumun.neural.parts import index_of
from gumun.text.hangul import CODAS, ONSETS, VOWELS, is_syllable, split_syllable

_CLASSES = ("syllable", "hanja", "jamo", "Lu", "Ll", "Ps", "Pe", "Pi", "Pf", "L", "N", "P", "S", "other")
_FIRST_VOWEL = len(ONSETS) + 1
_FIRST_CODA = _FIRST_VOWEL + len(VOWELS)
_FIRST_CLASS = _FIRST_CODA + len(CODAS)
_FIRST_MARK = _FIRST_CLASS + len(_CLASSES)
MARKS = 4
_UNKNOWN = _FIRST_MARK + MARKS
_HIDDEN_SHARE = 0.05


def frequent(items: Iterable[str], min_count: int) -> list[str]:
    return sorted(item for item, count in Counter(items).items() if count >= min_count)


@lru_cache(maxsize=1 << 15)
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


class Spelling(nn.Module):
    """Sums the embeddings of a character, its onset, vowel and coda, its class, and a mark that the caller chooses."""

    def __init__(self, characters: list[str], size: int) -> None:
        super().__init__()
        self.index = index_of(characters, _UNKNOWN + 1)
        self.table = nn.EmbeddingBag(_UNKNOWN + 1 + len(characters), size, mode="sum")
        nn.init.normal_(self.table.weight, std=0.2)

    def spell(self, text: str, marks: NDArray[np.integer]) -> NDArray[np.int32]:
        """[characters, 6]"""
        rows = np.empty((len(text), 6), np.int32)
        rows[:, :5] = [(self.index.get(character, _UNKNOWN), *_traits(character)) for character in text]
        rows[:, 5] = _FIRST_MARK + marks
        return rows

    def forward(self, rows: Tensor) -> Tensor:
        if self.training:  # so that a rare syllable is still read by its jamo
            rows = rows.clone()
            rows[:, 0].masked_fill_(torch.rand(len(rows), device=rows.device) < _HIDDEN_SHARE, _UNKNOWN)
        return self.table(rows)
