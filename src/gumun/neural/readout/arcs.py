"""From arc scores to labelled trees."""

from collections.abc import Callable, Sequence
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from gumun.decoding.mst import Heads, Scores
from gumun.errors import GumunError
from gumun.neural.features.layout import pad
from gumun.treebank.sentence import Sentence

DECODERS = ("mst", "eisner")
FARTHEST = 24
ROOT_LABEL = "root"
MEAN_FIELD_ROUNDS = 2


def distance_buckets(length: int) -> NDArray[np.int64]:
    """[words, 1 + words]: one for each signed distance, FARTHEST for the word itself, and the last for the root."""
    places = np.arange(length + 1)
    buckets = np.clip(places - places[1:, None], -FARTHEST, FARTHEST) + FARTHEST
    buckets[:, 0] = 2 * FARTHEST + 1
    return buckets


class ArcReadout:
    def __init__(self, labels: Sequence[str], decoder: str) -> None:
        if decoder not in DECODERS:
            raise GumunError(f"the decoder is {' or '.join(DECODERS)}, not {decoder!r}")
        self.decode: Callable[[Scores], Heads] = getattr(import_module(f"gumun.decoding.{decoder}"), decoder)
        self.labels = labels

    def annotate(
        self,
        sentences: Sequence[Sentence],
        scores: NDArray[np.float32],
        best_labels: Callable[[NDArray[np.int64]], list[list[int]]],
    ) -> None:
        """`scores` are log-probabilities [sentences, dependent, head]. Only the chosen heads get labels."""
        sizes = [len(sentence.words) + 1 for sentence in sentences]
        heads = pad([self.decode(matrix[:size, :size]) for matrix, size in zip(scores, sizes, strict=True)], 0)
        probabilities = np.exp(np.take_along_axis(scores[:, 1:], heads[..., None], axis=2)[..., 0]).tolist()
        for sentence, *columns in zip(sentences, heads.tolist(), best_labels(heads), probabilities, strict=True):
            for word, head, label, probability in zip(sentence.words, *columns, strict=False):
                word.head, word.probability = head, probability
                word.deprel = self.labels[label] if head else ROOT_LABEL
