"""The likeliest paths through the labels of each word's syllables: one beam search for all words at once."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.layout import places_from
from gumun.neural.features.syllable_labels import Label
from gumun.neural.predictor.decoders import Integers


class Beams(NamedTuple):
    words: Integers  # [beams], the number of each one's word
    lengths: Integers  # [beams]
    scores: NDArray[np.float32]  # [beams, width], best first
    paths: Integers  # [characters of these words, width]

    def labels(self, numbers: Integers, ranks: Integers) -> Integers:
        """One path of each of some beams, end to end."""
        firsts, sizes = self.lengths.cumsum() - self.lengths, self.lengths[numbers]
        return self.paths[places_from(firsts[numbers], sizes), ranks.repeat(sizes)]


class BeamSearch:
    """A path pays `broken_cost` wherever it changes the tag inside a morpheme."""

    def __init__(self, labels: Sequence[Label], tags: Mapping[str, int], width: int, broken_cost: float) -> None:
        self.width, self.broken_cost = width, np.float32(broken_cost)
        # For each label, the tag that it continues and the tag that it leaves open, or -1.
        firsts = [label.letters[0] if label.letters else None for label in labels]
        self._continued = np.array([tags[first.tag] if first and not first.starts else -1 for first in firsts])
        self._left_open = np.array([tags[label.letters[-1].tag] if label.letters else -1 for label in labels])

    def search(self, labels: Integers, gains: NDArray[np.float32], lengths: Integers, words: Integers) -> Beams:
        """Search some `words` of those whose `lengths` are given. `labels` and `gains` are [characters, choices]."""
        words = words[np.argsort(-lengths[words], kind="stable")]
        starts, lengths = (lengths.cumsum() - lengths)[words], lengths[words]
        scores = np.full((len(starts), self.width), -np.inf, np.float32)
        scores[:, 0] = 0
        open_tags = np.full(scores.shape, -1)
        steps = []
        for place, count in enumerate((-lengths).searchsorted(-np.arange(lengths[0])).tolist()):
            live, rows = np.arange(count)[:, None], starts[:count] + place
            continued = self._continued[labels[rows]][:, :, None]
            broken = (continued >= 0) & (continued != open_tags[:count, None])
            grown = scores[:count, None] + gains[rows][:, :, None] - self.broken_cost * broken
            grown = grown.reshape(count, -1)
            kept = (-grown).argsort(axis=1, kind="stable")[:, : self.width]
            chosen, earlier = labels[rows[:, None], kept // self.width], kept % self.width
            left_open = self._left_open[chosen]
            open_tags[:count] = np.where(left_open < 0, open_tags[live, earlier], left_open)
            scores[:count] = grown[live, kept]
            steps.append((live, chosen, earlier))
        paths, firsts = np.empty((lengths.sum(), self.width), np.int64), lengths.cumsum() - lengths
        ranks = np.arange(self.width)[None].repeat(len(starts), axis=0)
        for place, (live, chosen, earlier) in reversed(list(enumerate(steps))):
            paths[firsts[: len(live)] + place] = chosen[live, ranks[: len(live)]]
            ranks[: len(live)] = earlier[live, ranks[: len(live)]]
        return Beams(words, lengths, scores, paths)
