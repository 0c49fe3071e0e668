"""From arc scores to labelled trees."""

from collections.abc import Callable, Sequence
from importlib import import_module

import numpy as np
from numpy.typing import NDArray

from gumun.decoding.marginals import marginals
from gumun.decoding.mst import Heads, Scores
from gumun.errors import GumunError
from gumun.treebank.sentence import Sentence

DECODERS = ("mst", "eisner")
LOSSES = ("local", "tree")
FARTHEST = 24
ROOT_LABEL = "root"
MEAN_FIELD_ROUNDS = 2


def distance_buckets(length: int) -> NDArray[np.int64]:
    """[words, 1 + words]: one for each signed distance, FARTHEST for the word itself, and the last for the root."""
    places = np.arange(length + 1)
    buckets = np.clip(places - places[1:, None], -FARTHEST, FARTHEST) + FARTHEST
    buckets[:, 0] = 2 * FARTHEST + 1
    return buckets


def _are_trees(heads: NDArray[np.int64], lengths: Sequence[int]) -> NDArray[np.bool_]:
    """Whether each row has one root and no cycle. Padding hangs from the root."""
    count, width = heads.shape
    roots = np.arange(count)[:, None] * (width + 1)
    above = np.concatenate([roots, roots + heads], axis=1)
    for _ in range(width.bit_length()):
        above = above.take(above)  # twice as far up the tree
    return np.asarray((above == roots).all(axis=1) & (np.count_nonzero(heads, axis=1) + 1 == lengths))


class ArcReadout:
    """`scores` are log-probabilities of each word's head, [sentences, dependent, head], with the root at 0."""

    def __init__(self, labels: Sequence[str], decoder: str, loss: str = "local", minimum_risk: bool = False) -> None:
        if decoder not in DECODERS:
            raise GumunError(f"the decoder is {' or '.join(DECODERS)}, not {decoder!r}")
        if loss not in LOSSES:
            raise GumunError(f"the loss of the arcs is {' or '.join(LOSSES)}, not {loss!r}")
        self.decode: Callable[[Scores], Heads] = getattr(import_module(f"gumun.decoding.{decoder}"), decoder)
        self.labels, self.projective, self.minimum_risk = labels, decoder == "eisner", minimum_risk
        # Whether an arc's probability is its marginal among the decoder's trees.
        self.among_trees = loss == "tree" or minimum_risk

    def log_probabilities(self, scores: NDArray[np.float32]) -> NDArray[np.float32]:
        """Of the arcs of a batch of one sentence."""
        if not self.among_trees:
            return scores[0]
        chances = marginals(scores, [scores.shape[1] - 1], projective=self.projective)[0]
        logs = np.log(np.maximum(chances, np.finfo(np.float64).tiny))
        return np.where(np.isneginf(scores[0]), -np.inf, logs).astype(np.float32)

    def trees(
        self, scores: NDArray[np.float32], lengths: Sequence[int]
    ) -> tuple[NDArray[np.int64], NDArray[np.float64]]:
        """The heads and their probabilities, each [sentences, longest sentence]."""
        chances = marginals(scores, lengths, projective=self.projective) if self.among_trees else None
        # The tree with the greatest sum of marginals has the most right heads that can be expected.
        gains = np.where(np.isneginf(scores), -np.inf, chances) if chances is not None and self.minimum_risk else scores
        heads = np.where(np.arange(max(lengths)) < np.array(lengths)[:, None], gains[:, 1:].argmax(axis=2), 0)
        for number in range(len(heads)) if self.projective else np.flatnonzero(~_are_trees(heads, lengths)).tolist():
            length = lengths[number]
            heads[number, :length] = self.decode(gains[number, : length + 1, : length + 1])
        chosen = np.take_along_axis((scores if chances is None else chances)[:, 1:], heads[..., None], axis=2)[..., 0]
        return heads, np.asarray(np.exp(chosen) if chances is None else chosen, np.float64)

    def annotate(
        self,
        sentences: Sequence[Sentence],
        scores: NDArray[np.float32],
        best_labels: Callable[[NDArray[np.int64]], list[list[int]]],
    ) -> None:
        """Only the chosen heads get labels."""
        heads, probabilities = self.trees(scores, [len(sentence.words) for sentence in sentences])
        rows = zip(sentences, heads.tolist(), best_labels(heads), probabilities.tolist(), strict=True)
        for sentence, *columns in rows:
            for word, head, label, probability in zip(sentence.words, *columns, strict=False):
                word.head, word.probability = head, probability
                word.deprel = self.labels[label] if head else ROOT_LABEL
