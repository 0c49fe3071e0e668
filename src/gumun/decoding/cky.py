"""CKY over scored spans. `scores[start, end]` is indexed by the n + 1 boundaries around n words.

A tree is any set of spans that do not cross and that has the whole sentence, so its phrases may have many children.
"""

import numpy as np

from gumun.runtime.compiling import njit


@njit(cache=True)
def cky(scores: np.ndarray) -> list[tuple[int, int]]:
    """The tree with the greatest sum of scores, parents first and left to right."""
    length = len(scores) - 1
    totals, middles = np.zeros(scores.shape), np.zeros(scores.shape, np.int64)
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end, best = start + width, 0.0
            middles[start, end] = start + 1
            for middle in range(start + 1, end):
                if totals[start, middle] + totals[middle, end] > best:
                    best, middles[start, end] = totals[start, middle] + totals[middle, end], middle
            totals[start, end] = best + (scores[start, end] if scores[start, end] > 0 else 0)
    spans, pending = [], [(0, length)]
    while pending:
        start, end = pending.pop()
        if scores[start, end] > 0 or end - start == length:
            spans.append((start, end))
        if end - start > 1:
            pending.append((middles[start, end], end))
            pending.append((start, middles[start, end]))
    return spans


@njit(cache=True)
def span_posteriors(scores: np.ndarray) -> tuple[float, np.ndarray]:
    """The log of the sum over trees of exp(score), and the probability that each span is in the tree."""
    length = len(scores) - 1
    # The log weight of each span as a single child, as a sequence of two or more children, and as either.
    child, several, row = np.zeros(scores.shape), np.zeros(scores.shape), np.zeros(scores.shape)
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end = start + width
            if width == 1:  # a bare word, or a phrase of one word
                child[start, end] = row[start, end] = np.logaddexp(0.0, scores[start, end])
                continue
            total = -np.inf
            for middle in range(start + 1, end):
                total = np.logaddexp(total, child[start, middle] + row[middle, end])
            several[start, end], child[start, end] = total, total + scores[start, end]
            row[start, end] = np.logaddexp(total, child[start, end])
    as_child, as_row = np.zeros(scores.shape), np.zeros(scores.shape)
    as_child[0, length] = 1
    for width in range(length, 0, -1):
        for start in range(length - width + 1):
            end = start + width
            alone = as_row[start, end] * np.exp(child[start, end] - row[start, end])
            as_several = as_child[start, end] + as_row[start, end]
            as_child[start, end] += alone
            if width == 1 and length > 1:
                as_child[start, end] *= np.exp(scores[start, end] - child[start, end])
            for middle in range(start + 1, end):
                share = as_several * np.exp(child[start, middle] + row[middle, end] - several[start, end])
                as_child[start, middle] += share
                as_row[middle, end] += share
    return several[0, length] + scores[0, length], as_child
