"""From the label scores of each syllable to the morphemes of each word."""

from collections import Counter
from collections.abc import Sequence
from functools import cached_property, lru_cache, partial

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.readout.morpheme_search import UNKNOWN_MORPHEME_COST, UNKNOWN_SEQUENCE_COST, MorphemeSearch
from gumun.neural.syllable_labels import Label, conditions, read_labels, respell
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word

CHOICES = 4


class MorphemeReadout:
    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.labels = [Label.decode(label) for label in vocabulary["labels"]]
        self.search = MorphemeSearch(self.labels, vocabulary["lexicon"], vocabulary["sequences"])
        self.tags = index_of(sorted({letter.tag for label in self.labels for letter in label.letters}))
        self.conditions = np.array([label.condition for label in self.labels])
        self.misfits = lru_cache(maxsize=1 << 13)(self._misfits)
        self.lemma_piece = lru_cache(maxsize=1 << 15)(self._lemma_piece)
        self.xpos_pieces = ["".join(f"+{tag}" for _, tag, starts in label.letters if starts) for label in self.labels]
        # By label: the tag that it continues (-1 if it starts anew), its last tag, and how many morphemes it starts.
        self.continued, self.last_tag, self.started = np.array([self._outline(label) for label in self.labels]).T

    def __reduce__(self) -> tuple[type["MorphemeReadout"], tuple[Vocabulary]]:
        return type(self), (self.vocabulary,)

    def _outline(self, label: Label) -> tuple[int, int, int]:
        if not label.letters:
            return len(self.tags), -1, 0  # it continues no real tag, and so is left to the search
        first, last = label.letters[0], label.letters[-1]
        started = sum(letter.starts for letter in label.letters)
        return -1 if first.starts else self.tags[first.tag], self.tags[last.tag], started

    def _misfits(self, character: str) -> NDArray[np.bool_]:
        return np.logical_and.reduce([self.conditions != condition for condition in conditions(character)])

    def _lemma_piece(self, character: str, label: int) -> str | None:
        """None if the label does not fit the character."""
        condition, letters = self.labels[label]
        if condition not in conditions(character):
            return None
        return "".join("+" * starts + respell(character, spelling) for spelling, _, starts in letters)

    def annotate(self, words: Sequence[Word], scores: NDArray[np.float32]) -> None:
        """`scores` are [characters of all forms, labels], and are used up.

        A search is needed only where the likeliest labels lead the next ones by less than their analysis is strange.
        """
        forms = [word.form for word in words]
        ends = np.cumsum(list(map(len, forms)))
        starts = np.append(0, ends[:-1])
        likeliest, leads = self._likeliest(scores, starts)
        leads = np.minimum.reduceat(leads, starts)
        strangest = UNKNOWN_MORPHEME_COST * np.add.reduceat(self.started[likeliest], starts) + UNKNOWN_SEQUENCE_COST
        path = likeliest.tolist()
        lemmas = list(map(self.lemma_piece, "".join(forms), path))
        tags, labels = [self.xpos_pieces[label] for label in path], [self.labels[label] for label in path]
        doubtful: list[Word] = []
        rows: list[int] = []
        for word, start, end, lead, clear in zip(
            words, starts.tolist(), ends.tolist(), leads.tolist(), (leads >= strangest).tolist(), strict=True
        ):
            lemma, form = lemmas[start:end], word.form
            if None not in lemma and (clear or lead >= self.search.read(form, tuple(path[start:end]))[1]):
                located = partial(read_labels, form, labels[start:end])
                word.set_morphemes(located, "".join(lemma)[1:], "".join(tags[start:end])[1:])  # type: ignore[arg-type]
            else:
                doubtful.append(word)
                rows += range(start, end)
        if doubtful:
            self._search(doubtful, scores[rows])

    def _likeliest(
        self, scores: NDArray[np.float32], starts: NDArray[np.int64]
    ) -> tuple[NDArray[np.int64], NDArray[np.float32]]:
        """Each character's best label, and its lead over the next; -1 if it changes the tag inside a morpheme."""
        rows, likeliest = np.arange(len(scores)), scores.argmax(axis=1)
        best = scores[rows, likeliest]
        scores[rows, likeliest] = -np.inf
        leads = best - scores[rows, scores.argmax(axis=1)]
        scores[rows, likeliest] = best
        open_tags, continued = self.last_tag[likeliest[rows - 1]], self.continued[likeliest]
        open_tags[starts] = -1
        leads[(continued >= 0) & (continued != open_tags)] = -1
        return likeliest, leads

    def _search(self, words: Sequence[Word], scores: NDArray[np.float32]) -> None:
        scores[np.array([self.misfits(character) for word in words for character in word.form])] = -np.inf
        rows, ranked = np.arange(len(scores)), []
        for _ in range(CHOICES):
            labels = scores.argmax(axis=1)
            ranked.append(zip(scores[rows, labels].tolist(), labels.tolist(), strict=True))
            scores[rows, labels] = -np.inf
        choices, end = list(zip(*ranked, strict=True)), 0
        for word in words:
            start, end = end, end + len(word.form)
            morphemes = self.search.best(word.form, choices[start:end])
            word.morphemes = morphemes or [Morpheme(word.form, self._commonest_tag, 0, len(word.form))]

    @cached_property
    def _commonest_tag(self) -> str:
        """For a word whose every syllable was labelled as standing for nothing."""
        return Counter(entry.rpartition("/")[2] for entry in sorted(self.search.lexicon)).most_common(1)[0][0]
