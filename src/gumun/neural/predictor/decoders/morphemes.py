"""From the label scores of each syllable to the morphemes of each word."""

from typing import Self

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.layout import places_within
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.features.syllable_labels import Label, conditions
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Floats, Integers
from gumun.neural.predictor.decoders.characters import CharacterDecoder, Scorer
from gumun.neural.predictor.decoders.morpheme_search import MARGIN, MorphemeSearch
from gumun.text.letters import code_points

CHOICES = 4
# How many characters are scored at once: few enough for their scores to fit into a core's own cache.
_SCORED_TOGETHER = 512


class MorphemeDecoder(CharacterDecoder):
    writes: tuple[str, ...] = ("lemma", "xpos")

    def __init__(self, vocabulary: Vocabulary, lexicon: Lexicon | None = None) -> None:
        self.vocabulary, self.lexicon = vocabulary, lexicon
        self.labels = [Label.decode(label) for label in vocabulary["labels"]]
        known = vocabulary["lexicon"], vocabulary["sequences"], vocabulary["stems"]
        self.search = MorphemeSearch(self.labels, *known)
        if lexicon:
            self.search.use_lexicon(lexicon)
        self.tags = self.search.speller.tags
        self._numbers = index_of(sorted({"", *(label.condition for label in self.labels)}))
        self._conditions = np.array([self._numbers[label.condition] for label in self.labels], np.int32)
        # By code point, the numbers of its conditions but the empty one, plus 1. It is filled as characters come.
        self._met = np.zeros((0x110000, 3), np.int32)

    def __reduce__(self) -> tuple[type[Self], tuple[Vocabulary, Lexicon | None]]:
        return type(self), (self.vocabulary, self.lexicon)

    def use_lexicon(self, lexicon: Lexicon) -> None:
        self.lexicon = lexicon
        self.search.use_lexicon(lexicon)

    def decode(self, batch: Batch, score: Scorer) -> None:
        forms = batch["form"]
        analyses, rivals = self.search.analyse(forms, *self.choices("".join(forms), score))
        lemmas, located = self.search.speller.columns(analyses)
        batch.set_morphemes(located, lemmas if "lemma" in self.writes else batch["lemma"], analyses.xpos)
        if "lemma" in self.writes:
            batch.scores["lemma"] = [(rivals, first) for first in batch.firsts[:-1]]

    def choices(self, text: str, score: Scorer) -> tuple[Integers, Floats]:
        """[characters, CHOICES]: the likeliest labels that fit each character, and their scores less the best one's.

        Only those within MARGIN of the best are given, which for most characters is none. Few labels fit any one
        character, so like characters are scored together, and only for the labels that fit some of them.
        """
        met = self._conditions_met(text)
        order, likeliest, found = np.lexsort(met.T[::-1]), np.empty(len(met), np.int64), []
        for rows in np.split(order, range(_SCORED_TOGETHER, len(order), _SCORED_TOGETHER)):
            own, wanted = met[rows], np.zeros(len(self._numbers), np.bool_)
            wanted[own] = wanted[0] = True
            fitting = wanted[self._conditions]
            fitting[0] = True  # for a character that no label fits
            labels = np.flatnonzero(fitting)
            best, places, near, losses = _near_best(score(rows, labels), self._conditions[labels], own)
            likeliest[rows] = labels[best]
            found.append((rows[places], labels[near], losses))
        return _ranked(likeliest, *map(np.concatenate, zip(*found, strict=True)))

    def _conditions_met(self, text: str) -> NDArray[np.int32]:
        codes = code_points(text)
        met = self._met.take(codes, axis=0)
        if not met.all():
            for code in set(codes[~met.all(axis=1)].tolist()):
                self._met[code] = [1 + self._numbers.get(one, 0) for one in ("", "", *conditions(chr(code)))[-3:]]
            met = self._met.take(codes, axis=0)
        return met - 1


class SyllableTagDecoder(MorphemeDecoder):
    """XPOS from a morphological analysis, whose base forms stay out of LEMMA. They help the lemma head to choose."""

    writes = ("xpos",)


def _near_best(
    scores: Floats, wanted: NDArray[np.int32], met: NDArray[np.int32]
) -> tuple[Integers, Integers, Integers, Floats]:
    """Each row's best label that fits. Then the row, the label and the loss of each that fits and is within MARGIN."""
    likeliest = scores.argmax(axis=1)
    if len(misfits := np.flatnonzero(~_fit(wanted[likeliest, None], met))):
        scores[misfits] = np.where(_fit(wanted, met[misfits]), scores[misfits], -np.inf)
        likeliest[misfits] = scores[misfits].argmax(axis=1)
    best = scores[np.arange(len(scores)), likeliest]
    rows, near = np.divmod(np.flatnonzero(scores >= (best - MARGIN)[:, None]), scores.shape[1])
    fitting = _fit(wanted[near, None], met[rows])[:, 0]
    rows, near = rows[fitting], near[fitting]
    return likeliest, rows, near, best[rows] - scores[rows, near]


def _ranked(likeliest: Integers, rows: Integers, near: Integers, losses: Floats) -> tuple[Integers, Floats]:
    ranks = places_within(np.bincount(rows, minlength=len(likeliest)))
    kept, ranks = np.lexsort((losses, rows))[ranks < CHOICES], ranks[ranks < CHOICES]
    labels = likeliest[:, None].repeat(CHOICES, axis=1)
    gains = np.full(labels.shape, -np.inf, np.float32)
    labels[rows[kept], ranks], gains[rows[kept], ranks] = near[kept], -losses[kept]
    return labels, gains


def _fit(wanted: NDArray[np.int32], met: NDArray[np.int32]) -> NDArray[np.bool_]:
    """[characters, labels]"""
    return np.asarray((wanted == 0) | (wanted == met[:, :1]) | (wanted == met[:, 1:2]) | (wanted == met[:, 2:]))
