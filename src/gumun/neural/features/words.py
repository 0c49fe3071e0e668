"""What the compact encoder reads of a word: its characters, their pairs, and the word with its affixes."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.vocabulary import Vocabulary, frequent, index_of
from gumun.treebank.sentence import Word


class Features(NamedTuple):
    spelling: NDArray[np.int32]  # [characters, 6]
    pairs: NDArray[np.int32]  # [characters]
    lexical: NDArray[np.int32]  # [words, lexical features]
    lengths: NDArray[np.int32]  # [words]


def _pairs(forms: Sequence[str]) -> list[str]:
    """Each character with the next one in its word; the last stands alone."""
    return [form[start : start + 2] for form in forms for start in range(len(form))]


def _lexical(words: Sequence[Word], gold_tags: bool) -> list[list[str]]:
    """[features, words]. An eojeol starts with its stem and ends with its particles, so affixes stand in for those."""
    forms = [word.form for word in words]
    features = [["=" + form for form in forms]]
    features += [["<" + form[:size] for form in forms] for size in (2, 3)]
    features += [[">" + form[-size:] for form in forms] for size in (2, 3)]
    if gold_tags:
        features.append(["u" + word.upos for word in words])
        features.append(["f" + word.xpos.partition("+")[0] for word in words])
        features.append(["l" + word.xpos.rpartition("+")[2] for word in words])
        features.append(["x" + word.xpos for word in words])
    return features


def learn_words(words: Sequence[Word], min_count: int, gold_tags: bool) -> Vocabulary:
    forms = [word.form for word in words]
    return {
        "characters": frequent("".join(forms), 2),
        "pairs": frequent(_pairs(forms), min_count),
        "lexical": frequent((feature for kind in _lexical(words, gold_tags) for feature in kind), min_count),
    }


class WordReader:
    """Row 0 of each table stands for what is unknown or hidden."""

    def __init__(self, vocabulary: Vocabulary, gold_tags: bool) -> None:
        self.alphabet = Alphabet(vocabulary["characters"])
        self.pairs = index_of(vocabulary["pairs"], 1)
        self.lexical = index_of(vocabulary["lexical"], 1)
        self.gold_tags = gold_tags
        self.lexical_features = len(_lexical([], gold_tags))
        self.reads = ("upos", "morphemes") if gold_tags else ()

    def read(self, words: Sequence[Word]) -> Features:
        forms = [word.form for word in words]
        spelling, lengths = self.alphabet.spell_words(forms)
        lexical = [_look_up(self.lexical, kind) for kind in _lexical(words, self.gold_tags)]
        return Features(spelling, _look_up(self.pairs, _pairs(forms)), np.stack(lexical, axis=1), lengths)


def _look_up(index: dict[str, int], items: Sequence[str]) -> NDArray[np.int32]:
    return np.fromiter(map(index.get, items, repeat(0)), np.int32, len(items))
