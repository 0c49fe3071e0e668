"""The best projective dependency tree with exactly one root (Eisner 1996)."""

import numpy as np
from numpy.typing import NDArray

from gumun.decoding.mst import Heads, Scores, finite_scores
from gumun.runtime.compiling import njit


def eisner(scores: Scores) -> Heads:
    """`scores[dependent, head]` has the root at 0. Returns the head of each of the words 1 to n."""
    return _eisner(finite_scores(scores))[1:]


@njit(cache=True)
def _eisner(scores: NDArray[np.float64]) -> Heads:
    size = len(scores)
    # [head, far end]: `complete` spans need nothing more; `arc` spans end in a dependent of the head.
    complete, arc = np.zeros((size, size)), np.zeros((size, size))
    complete_split, arc_split = np.zeros((size, size), np.intp), np.zeros((size, size), np.intp)
    for width in range(1, size - 1):
        for left in range(1, size - width):
            right = left + width
            joined = complete[left, left:right] + complete[right, left + 1 : right + 1]
            best = joined.argmax()
            arc[left, right] = joined[best] + scores[right, left]
            arc[right, left] = joined[best] + scores[left, right]
            arc_split[left, right] = arc_split[right, left] = left + best
            for head, end, first in ((left, right, left + 1), (right, left, left)):
                extended = arc[head, first : first + width] + complete[first : first + width, end]
                best = extended.argmax()
                complete[head, end], complete_split[head, end] = extended[best], first + best
    root = 1 + int((scores[1:, 0] + complete[1:, 1] + complete[1:, size - 1]).argmax())
    heads = np.zeros(size, np.intp)
    spans = [(root, 1), (root, size - 1)]
    while spans:
        head, end = spans.pop()
        if head != end:
            dependent = complete_split[head, end]
            heads[dependent] = head
            split = arc_split[head, dependent]
            spans.append((dependent, end))
            spans.append((min(head, dependent), split))
            spans.append((max(head, dependent), split + 1))
    return heads
