"""The log of the summed weights of all dependency trees with exactly one root, for a batch of sentences.

`arcs` are finite scores [sentences, dependent, 1 + head], with the root as head 0 and no row of its own. The functions
use only what numpy's arrays and torch's tensors share, so the loss and the marginals run the same recurrences.
"""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = Any
# Stands for the log of 0 among log-probabilities. It is finite, and small enough to leave 32 bits their precision.
IMPOSSIBLE = -1000.0


class LogSums(NamedTuple):
    """How numpy or torch adds numbers that are given as their logarithms."""

    add: Callable[[Array, Array], Array]
    sum: Callable[[Array], Array]  # over the last axis


def padding_arcs(lengths: ArrayLike, width: int) -> tuple[NDArray[np.bool_], NDArray[np.float32]]:
    """A mask of the arcs that touch padding, and scores that chain each padded word to the one before at no cost."""
    dependents, heads, last = np.arange(1, width + 1)[:, None], np.arange(width + 1), np.reshape(lengths, (-1, 1, 1))
    chained = (heads == dependents - 1) & (dependents > last)
    return (dependents > last) | (heads > last), np.where(chained, 0, IMPOSSIBLE).astype(np.float32)


class Pivot(NamedTuple):
    """The arcs into and out of a word at the moment when it is eliminated."""

    as_head: Array  # [sentences, earlier words]
    as_dependent: Array  # [sentences, 1 + earlier words], less `total`
    total: Array  # [sentences]


def eliminate(arcs: Array, logs: LogSums) -> Iterator[Pivot]:
    """The determinant of the matrix-tree theorem (Koo et al. 2007), by eliminating the words from the last on.

    An arc to an eliminated word passes on to that word's heads. Nothing is subtracted, so, unlike an LU
    decomposition, this stays exact where the likeliest arcs form a cycle. Leaving the root out of each total but the
    first word's counts the trees with one root.
    """
    for word in reversed(range(arcs.shape[1])):
        as_head, as_dependent = arcs[:, :word, word + 1], arcs[:, word, : word + 1]
        total = logs.sum(as_dependent[:, 1:]) if word else as_dependent[:, 0]
        pivot = Pivot(as_head * 1, as_dependent - total[:, None], total * 1)  # copies, so that the matrix is freed
        yield pivot
        arcs = logs.add(arcs[:, :word, : word + 1], pivot.as_head[:, :, None] + pivot.as_dependent[:, None])


def log_partition(arcs: Array, logs: LogSums, *, projective: bool) -> Array:
    """The log partition of each sentence, over projective trees or over all."""
    if projective:
        return logs.sum(arcs[:, :, 0] + sum(inside(arcs, logs).below_root()))
    return sum(pivot.total for pivot in eliminate(arcs, logs))


class Chart:
    """Eisner's spans, each [sentences, word, width]. `right` spans lie right of their head, and `left` ones left.

    The `by_end` arrays are indexed by a span's last word, widths falling, so that the halves of a span are two slices.
    """

    def __init__(self, arcs: Array) -> None:
        self.size = arcs.shape[1]
        blank = (arcs[:, :, 1:] * 0 for _ in range(6))
        self.right, self.right_by_end, self.left, self.left_by_end, self.right_arc, self.left_arc_by_end = blank

    def halves_under_arc(self, width: int) -> tuple[Array, Array]:
        """The left and right halves of every span of this width, each [sentences, spans, split points]."""
        return self.right[:, :-width, :width], self.left_by_end[:, width:, -width:]

    def halves_of_right(self, width: int) -> tuple[Array, Array]:
        return self.right_arc[:, :-width, 1 : width + 1], self.right_by_end[:, width:, -width:]

    def halves_of_left(self, width: int) -> tuple[Array, Array]:
        return self.left[:, :-width, :width], self.left_arc_by_end[:, width:, -1 - width : -1]

    def below_root(self) -> tuple[Array, Array]:
        """The spans from each word to the two ends of the sentence."""
        return self.left[:, 0], self.right_by_end[:, -1]


def inside(arcs: Array, logs: LogSums) -> Chart:
    chart, between_words = Chart(arcs), arcs[:, :, 1:]
    for width in range(1, chart.size):
        by_start, by_end = np.s_[:, :-width, width], np.s_[:, width:, -1 - width]
        under = logs.sum(sum(chart.halves_under_arc(width)))
        chart.right_arc[by_start] = under + between_words.diagonal(-width, 1, 2)
        chart.left_arc_by_end[by_end] = under + between_words.diagonal(width, 1, 2)
        chart.right[by_start] = chart.right_by_end[by_end] = logs.sum(sum(chart.halves_of_right(width)))
        chart.left[by_start] = chart.left_by_end[by_end] = logs.sum(sum(chart.halves_of_left(width)))
    return chart
