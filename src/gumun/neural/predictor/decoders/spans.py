"""From span scores to phrase trees."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder, Floats, Integers
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.spans import PENN_COMMENT, Span, build_tree

WIDEST = 24
# A bracket raises the expected F1 if its probability is above half that F1.
THRESHOLD = 0.45


class SpanDecoder(Decoder):
    """The scorer gives [sentences, start, end], and a function from rows of those three to [rows, labels]."""

    reads = ("morphemes",)  # to be the tree's terminals; they have no part in the scores

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.labels, self.tags = vocabulary["labels"], vocabulary["tags"]

    def posteriors(
        self, scorer: Any, encoding: Any, lengths: Sequence[int]
    ) -> tuple[list[NDArray[np.float64]], Callable[[Integers], Floats]]:
        """For each sentence the probability of each [start, end], and the function that scores the labels."""
        from gumun.decoding.cky import span_posteriors

        scores, label_scores = scorer.scores(encoding)
        own = (matrix[: length + 1, : length + 1] for matrix, length in zip(scores, lengths, strict=True))
        return [span_posteriors(np.ascontiguousarray(matrix, np.float64))[1] for matrix in own], label_scores

    def choose(self, scorer: Any, encoding: Any, batch: Batch) -> Sequence[NDArray[Any]]:
        """How many spans each sentence has, and the start, end and label of each."""
        from gumun.decoding.cky import cky  # numba is slow to import

        posteriors, label_scores = self.posteriors(scorer, encoding, batch.counts)
        rows = np.array([(number, *span) for number, own in enumerate(posteriors) for span in cky(own - THRESHOLD)])
        return [np.bincount(rows[:, 0]), np.column_stack([rows[:, 1:], label_scores(rows).argmax(axis=1)])]

    def write(self, scorer: Any, batch: Batch, *chosen: NDArray[Any]) -> None:
        counts, rows = chosen
        for number, own in enumerate(np.split(rows, counts.cumsum()[:-1])):
            spans = [
                Span(start, end, Phrase(category, [], tuple(functions)))
                for start, end, label in own.tolist()
                for category, *functions in (name.split("-") for name in self.labels[label].split(" "))
            ]
            words = batch.words(*batch.firsts[number : number + 2])
            tree = build_tree(spans, [Token(word.morphemes, word.form, word.space_after) for word in words])
            tree.penn, batch.trees[number] = PENN_COMMENT in batch.comments[number], tree
