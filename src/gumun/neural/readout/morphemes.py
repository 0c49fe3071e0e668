"""From the label scores of each syllable to the morphemes of each word."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.readout.morpheme_search import MorphemeSearch
from gumun.neural.syllable_labels import Label, conditions
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word

CHOICES = 4


class MorphemeReadout:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.labels = [Label.decode(label) for label in vocabulary["labels"]]
        self.search = MorphemeSearch(self.labels, vocabulary["lexicon"], vocabulary["sequences"])
        self.conditions = np.array([label.condition for label in self.labels])
        self.misfits = lru_cache(maxsize=1 << 13)(self._misfits)

    @property
    def tags(self) -> set[str]:
        return {letter.tag for label in self.labels for letter in label.letters}

    def _misfits(self, character: str) -> NDArray[np.bool_]:
        return np.logical_and.reduce([self.conditions != condition for condition in conditions(character)])

    def annotate(self, words: Sequence[Word], scores: NDArray[np.float32]) -> None:
        """`scores` are [characters of all forms, labels]. Most words need no search."""
        likeliest, end = scores.argmax(axis=1).tolist(), 0
        doubtful, rows = [], []
        for word in words:
            start, end = end, end + len(word.form)
            if (morphemes := self.search.familiar(word.form, tuple(likeliest[start:end]))) is None:
                doubtful.append(word)
                rows += range(start, end)
            else:
                word.morphemes = morphemes
        if doubtful:
            choices, end = self._choices("".join([word.form for word in doubtful]), scores[rows]), 0
            for word in doubtful:
                start, end = end, end + len(word.form)
                morphemes = self.search.best(word.form, choices[start:end])
                word.morphemes = morphemes or [Morpheme(word.form, self._commonest_tag, 0, len(word.form))]

    def _choices(self, characters: str, scores: NDArray[np.float32]) -> list[list[tuple[float, int]]]:
        """The best labels that fit each character, with their scores."""
        scores[np.array([self.misfits(character) for character in characters])] = -np.inf
        rows, ranked = np.arange(len(scores)), []
        for _ in range(CHOICES):
            labels = scores.argmax(axis=1)
            ranked.append(zip(scores[rows, labels].tolist(), labels.tolist(), strict=True))
            scores[rows, labels] = -np.inf
        return list(map(list, zip(*ranked, strict=True)))

    @cached_property
    def _commonest_tag(self) -> str:
        """For a word whose every syllable was labelled as standing for nothing."""
        return Counter(entry.rpartition("/")[2] for entry in sorted(self.search.lexicon)).most_common(1)[0][0]
