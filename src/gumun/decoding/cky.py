"""The best tree over scored spans, by CKY."""

import numpy as np
from numba import njit

NO_PHRASE = 0


def decode_cky(scores: np.ndarray) -> list[tuple[int, int, int]]:
    """The (start, end, label) of the phrases whose scores have the greatest sum, parents first and left to right.

    `scores` is [start, end, label] over the n + 1 fences of n words. Label 0 means no phrase: every label scores what
    it has above that one, so a tree may branch in any way. The whole sentence always is a phrase.
    """
    if scores.ndim != 3 or scores.shape[0] != scores.shape[1] or len(scores) < 2 or scores.shape[2] < 2:
        raise ValueError(f"expected scores of the shape [words + 1, words + 1, labels], not {scores.shape}")
    labels = scores[..., 1:].argmax(axis=-1) + 1
    gains = np.take_along_axis(scores, labels[..., None], axis=-1)[..., 0] - scores[..., NO_PHRASE]
    return [(start, end, int(labels[start, end])) for start, end in best_spans(gains.astype(np.float64))]


@njit(cache=True)
def best_spans(gains: np.ndarray) -> list[tuple[int, int]]:
    """The whole sentence, and the spans within it that do not cross and gain most together."""
    length = len(gains) - 1
    totals, middles = np.zeros(gains.shape), np.zeros(gains.shape, np.int64)
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end, best = start + width, 0.0
            middles[start, end] = start + 1
            for middle in range(start + 1, end):
                if totals[start, middle] + totals[middle, end] > best:
                    best, middles[start, end] = totals[start, middle] + totals[middle, end], middle
            totals[start, end] = best + (gains[start, end] if gains[start, end] > 0 else 0)
    spans, pending = [], [(0, length)]
    while pending:
        start, end = pending.pop()
        if gains[start, end] > 0 or end - start == length:
            spans.append((start, end))
        if end - start > 1:
            pending.append((middles[start, end], end))
            pending.append((start, middles[start, end]))
    return spans
