"""From the scores of each character's tags to named entities.

The tags are BIOES, and the likeliest well-formed sequence wins. That is as good as a CRF (Lester et al. 2020).
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder, Floats, Integers
from gumun.treebank.entities import KEY, LABEL, OUTSIDE, Extent, write_extents

# In nats. A character that is outside by this margin stays so, which bounds the search for a well-formed sequence.
_SURE = 8.0
_NEVER = np.float32(-1e9)


def tag_set(labels: Iterable[str]) -> list[str]:
    return [OUTSIDE, *[f"{position}-{label}" for label in labels for position in "BIES"]]


def tags_of(label: str, length: int) -> list[str]:
    return [f"S-{label}"] if length == 1 else [f"B-{label}", *[f"I-{label}"] * (length - 2), f"E-{label}"]


class EntityDecoder(Decoder):
    """The scorer gives [characters of all forms, tags]."""

    writes: tuple[str, ...] = (KEY,)

    def __init__(self, vocabulary: Vocabulary) -> None:
        tags = vocabulary["labels"]
        self.labels = labels = np.array([tag[2:] for tag in tags], object)
        if len(tags) < 2 or tags != tag_set(labels[1::4]) or not all(map(LABEL.fullmatch, labels[1:])):
            raise ValueError("the tags of entities are not O and then B, I, E and S for each label")
        self.goes_on, self.continues = (np.array([tag[0] in kinds for tag in tags]) for kinds in ("BI", "IE"))
        # [tag, next tag]
        self.may_follow = np.where(self.goes_on[:, None], self.continues & (labels[:, None] == labels), ~self.continues)
        self._costs_before = np.where(self.may_follow.T, np.float32(0), _NEVER)

    def choose(self, scorer: Any, encoding: Any, batch: Batch) -> Sequence[NDArray[Any]]:
        return [scorer.scores(encoding)]

    def write(self, scorer: Any, batch: Batch, *chosen: NDArray[Any]) -> None:
        forms = batch["form"]
        origins = np.zeros(len(forms) + 1, np.int64)
        np.fromiter(map(len, forms), np.int64, len(forms)).cumsum(out=origins[1:])
        tags = self.best_tags(chosen[0], origins[batch.firsts])
        if not len(inside := np.flatnonzero(tags)):
            return
        starts, lasts = inside[~self.continues[tags[inside]]], inside[~self.goes_on[tags[inside]]]
        first, last = origins.searchsorted(starts, "right") - 1, origins.searchsorted(lasts, "right") - 1
        fields = self.labels[tags[starts]], first, starts - origins[first], last, lasts + 1 - origins[last]
        write_extents(forms, batch["misc"], map(Extent, *[field.tolist() for field in fields]))

    def best_tags(self, scores: Floats, edges: Integers) -> Integers:
        """`edges` are where the sentences start, and where the last ends.

        Each character's best tag mostly fits its neighbours', so Viterbi's search runs only around those that do not.
        """
        tags: Integers = scores.argmax(axis=1)
        misfits = np.append(False, ~self.may_follow[tags[:-1], tags[1:]])
        faulty = np.flatnonzero(misfits)
        opening, closing = edges[:-1], edges[1:] - 1
        cut_off = opening[self.continues[tags[opening]]], closing[self.goes_on[tags[closing]]]
        done = 0
        for at in np.sort(np.concatenate([faulty, *cut_off])).tolist():
            if at >= done:
                sentence = edges.searchsorted(at, "right")
                start, done = _doubtful_stretch(scores, at, max(done, edges[sentence - 1]), edges[sentence])
                tags[start:done] = self._viterbi(scores[start:done])
        return tags

    def _viterbi(self, scores: Floats) -> list[int]:
        """The best tags between two characters that are outside."""
        best = [scores[0] + self._costs_before[:, 0]]
        for row in scores[1:]:
            best.append((best[-1] + self._costs_before).max(axis=1) + row)
        path = [0]
        for totals in reversed(best):
            path.append(int((totals + self._costs_before[path[-1]]).argmax()))
        return path[:0:-1]


def _doubtful_stretch(scores: Floats, at: int, first: int, end: int) -> tuple[int, int]:
    """From the last character before `at` that is surely outside to the next after it, but within these limits."""
    sure = np.flatnonzero(scores[first:end, 0] - scores[first:end, 1:].max(axis=1) > _SURE) + first
    return int(sure[sure < at].max(initial=first - 1)) + 1, int(sure[sure > at].min(initial=end))
