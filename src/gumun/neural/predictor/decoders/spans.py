"""From span scores to phrase trees."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import PENN_COMMENT, Span, build_tree

WIDEST = 24
# A bracket raises the expected F1 if its probability is above half that F1.
THRESHOLD = 0.45


def add_trees(
    sentences: Sequence[Sentence],
    scores: NDArray[np.floating],
    labels: Sequence[str],
    best_labels: Callable[[NDArray[np.int64]], list[int]],
) -> None:
    """`scores` are [sentences, start, end]; `best_labels` takes rows of (sentence, start, end)."""
    from gumun.decoding.cky import cky, span_posteriors  # numba is slow to import

    rows = []
    for number, (matrix, sentence) in enumerate(zip(scores, sentences, strict=True)):
        size = len(sentence.words) + 1
        posteriors = span_posteriors(np.ascontiguousarray(matrix[:size, :size], np.float64))[1]
        rows += [(number, *span) for span in cky(posteriors - THRESHOLD)]
    spans: list[list[Span]] = [[] for _ in sentences]
    for (number, start, end), label in zip(rows, best_labels(np.array(rows)), strict=True):
        for category, *functions in (name.split("-") for name in labels[label].split(" ")):
            spans[number].append(Span(start, end, Phrase(category, [], tuple(functions))))
    for sentence, found in zip(sentences, spans, strict=True):
        sentence.tree = build_tree(found, [Token(w.morphemes, w.form, w.space_after) for w in sentence.words])
        sentence.tree.penn = PENN_COMMENT in sentence.comments
