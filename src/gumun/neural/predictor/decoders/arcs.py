"""From arc scores to labelled trees."""

from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from importlib import import_module
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from gumun.decoding.marginals import marginals
from gumun.decoding.mst import Heads, Scores
from gumun.errors import check_choice
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder, Floats, Integers
from gumun.treebank.sentence import Sentence

DECODERS = ("mst", "eisner")
LOSSES = ("local", "tree")
FARTHEST = 24
ROOT_LABEL = "root"
MEAN_FIELD_ROUNDS = 2


def find_root_labels(sentences: Sequence[Sentence]) -> list[str]:
    """The labels that a model gives to roots, the most frequent first.

    Most treebanks keep one label for the root, such as root or ROOT. Sejong's roots are VP, VNP or NP like other words.
    """
    roots = Counter(word.deprel for sentence in sentences for word in sentence.words if word.head == 0)
    labels = [label for label, _ in roots.most_common() if label != "_"] or [ROOT_LABEL]
    if len(labels) == 1 or labels[0] == ROOT_LABEL:
        return labels[:1]
    others = {word.deprel for sentence in sentences for word in sentence.words if word.head} - {ROOT_LABEL}
    return [label for label in labels if label in others] if labels[0] in others else labels[:1]


@lru_cache(maxsize=32)
def distance_buckets(length: int) -> Integers:
    """[words, 1 + words]: one for each signed distance, FARTHEST for the word itself, and the last for the root."""
    places = np.arange(length + 1)
    buckets = np.clip(places - places[1:, None], -FARTHEST, FARTHEST) + FARTHEST
    buckets[:, 0] = 2 * FARTHEST + 1
    return buckets


def _are_trees(heads: Integers, lengths: Sequence[int]) -> NDArray[np.bool_]:
    """Whether each row has one root and no cycle. Padding hangs from the root."""
    count, width = heads.shape
    roots = np.arange(count)[:, None] * (width + 1)
    above = np.concatenate([roots, roots + heads], axis=1)
    for _ in range(width.bit_length()):
        above = above.take(above)  # twice as far up the tree
    return np.asarray((above == roots).all(axis=1) & (np.count_nonzero(heads, axis=1) + 1 == lengths))


class LabelScorer(Protocol):
    def __call__(self, heads: Integers, words: tuple[slice, slice] = ...) -> Floats:
        """[sentences, words, labels] for these heads: those of the whole batch, or of the `words` cut from it."""


@dataclass(slots=True)
class ArcScores:
    """One sentence's share of the scores of its batch. Words are counted from 0, and heads from 1."""

    decoder: "ArcDecoder"
    number: int
    length: int
    arcs: Floats
    heads: Integers
    chosen_labels: Floats
    label_scorer: LabelScorer
    _logs: Floats | None = None

    @property
    def labels(self) -> list[str]:
        return self.decoder.labels

    def of_heads(self, word: int) -> Floats:
        if self._logs is None:
            own = self.arcs[self.number : self.number + 1, : self.length + 1, : self.length + 1]
            self._logs = self.decoder.log_probabilities(own)
        return self._logs[word + 1]

    def of_labels(self, word: int, head: int) -> Floats:
        if head == self.heads[self.number, word]:
            return self.chosen_labels[self.number, word]
        cut = slice(self.number, self.number + 1), slice(word, word + 1)
        return self.label_scorer(np.array([[head]]), cut).ravel()


class ArcDecoder(Decoder):
    """The scorer gives the log-probabilities of each word's head, [sentences, dependent, head], with the root at 0.

    With them comes a `LabelScorer`.
    """

    writes = ("head", "deprel")

    def __init__(self, vocabulary: Vocabulary, decoder: str, loss: str, minimum_risk: bool) -> None:
        # Only where a treebank has several labels for roots does a root choose. Otherwise it gets ROOT_LABEL.
        labels, root_labels = vocabulary["labels"], vocabulary.get("root_labels", ())
        check_choice("the decoder", decoder, DECODERS)
        check_choice("the loss of the arcs", loss, LOSSES)
        self.decode: Callable[[Scores], Heads] = getattr(import_module(f"gumun.decoding.{decoder}"), decoder)
        self.labels, self.projective, self.minimum_risk = labels, decoder == "eisner", minimum_risk
        # Whether an arc's probability is its marginal among the decoder's trees.
        self.among_trees = loss == "tree" or minimum_risk
        self.for_root = np.array([number for number, label in enumerate(labels) if label in root_labels], np.int64)
        # What the numbers from `best_labels` stand for.
        self.deprels = np.array([*labels, ROOT_LABEL], object)

    def marginals(self, scores: Floats, lengths: Sequence[int]) -> NDArray[np.float64]:
        return marginals(scores, lengths, projective=self.projective)

    def log_probabilities(self, scores: Floats) -> Floats:
        """[dependent, head], from the scores of a batch of one sentence."""
        if not self.among_trees:
            return scores[0]
        chances = self.marginals(scores, [scores.shape[1] - 1])[0]
        logs = np.log(np.maximum(chances, np.finfo(np.float64).tiny))
        return np.where(np.isneginf(scores[0]), -np.inf, logs).astype(np.float32)

    def trees(self, scores: Floats, lengths: Sequence[int]) -> tuple[Integers, NDArray[np.float64]]:
        """The heads and their probabilities, each [sentences, longest sentence]."""
        chances = self.marginals(scores, lengths) if self.among_trees else None
        # The tree with the greatest sum of marginals has the most right heads that can be expected.
        gains = np.where(np.isneginf(scores), -np.inf, chances) if chances is not None and self.minimum_risk else scores
        heads = np.where(np.arange(max(lengths)) < np.array(lengths)[:, None], gains[:, 1:].argmax(axis=2), 0)
        for number in range(len(heads)) if self.projective else np.flatnonzero(~_are_trees(heads, lengths)).tolist():
            length = lengths[number]
            heads[number, :length] = self.decode(gains[number, : length + 1, : length + 1])
        chosen = np.take_along_axis((scores if chances is None else chances)[:, 1:], heads[..., None], axis=2)[..., 0]
        return heads, np.asarray(np.exp(chosen) if chances is None else chosen, np.float64)

    def best_labels(self, scores: Floats, heads: Integers) -> Integers:
        """From `scores` for the chosen heads, [sentences, words, labels]."""
        best, roots = scores.argmax(axis=2), heads == 0
        best[roots] = self.for_root[scores[roots][:, self.for_root].argmax(axis=1)] if len(self.for_root) else -1
        return np.asarray(best)

    def choose(self, scorer: Any, encoding: Any, batch: Batch) -> Sequence[NDArray[Any]]:
        scores, label_scorer = scorer.scores(encoding)
        heads, probabilities = self.trees(scores, batch.counts)
        labels = label_scorer(heads)
        kept = [ArcScores(self, *sentence, scores, heads, labels, label_scorer) for sentence in enumerate(batch.counts)]
        chosen = [found[batch.mask] for found in (heads, self.best_labels(labels, heads), probabilities)]
        return [*chosen, np.array(kept, object)]

    def write(self, scorer: Any, batch: Batch, *chosen: NDArray[Any]) -> None:
        heads, labels, probabilities, kept = chosen
        batch.scores["head"] = kept.tolist()
        batch["head"], batch["probability"] = heads.tolist(), probabilities.tolist()
        batch["deprel"] = self.deprels[labels].tolist()
