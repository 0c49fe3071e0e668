"""The probability of each arc among all trees with exactly one root: the gradient of the log partition."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gumun.decoding.partition import IMPOSSIBLE, Chart, LogSums, eliminate, inside, padding_arcs

Floats = NDArray[np.float64]
_TINY = 1e-300


def _log_sum(terms: Floats) -> Floats:
    largest = terms.max(axis=-1)
    return largest + np.log(np.exp(terms - largest[..., None]).sum(axis=-1))


_LOGS = LogSums(np.logaddexp, _log_sum)


def marginals(scores: NDArray[np.floating], lengths: ArrayLike, *, projective: bool) -> Floats:
    """`scores` and the result are [sentences, dependent, head], with the root at 0. A tree weighs exp(its score)."""
    padded, padding = padding_arcs(lengths, scores.shape[1] - 1)
    arcs = np.where(padded, -np.inf, scores[:, 1:]).astype(np.float64)
    # Every word has one head, so shifting its scores changes no probability.
    arcs -= arcs.max(axis=2, keepdims=True, initial=np.finfo(np.float32).min)
    arcs = np.where(padded, padding, np.maximum(arcs, IMPOSSIBLE))
    found = _projective(arcs) if projective else _crossing(arcs)
    return np.pad(np.where(padded | np.isneginf(scores[:, 1:]), 0, found.clip(0, 1)), [(0, 0), (1, 0), (0, 0)])


def _crossing(arcs: Floats) -> Floats:
    """Undoes `eliminate`, word by word. `slopes` holds the log of d(log partition) / d(weight) for each arc."""
    slopes = np.full(arcs.shape, -np.inf)
    for word, (as_head, as_dependent, total) in enumerate(reversed(list(eliminate(arcs, _LOGS)))):
        # The probability that an arc passes through this word.
        passing = np.exp(slopes[:, :word, : word + 1] + as_head[:, :, None] + as_dependent[:, None])
        to_heads, first = passing.sum(axis=1), min(word, 1)
        to_heads[:, first:] += (1 - to_heads.sum(axis=1, keepdims=True)) * np.exp(as_dependent[:, first:])
        slopes[:, :word, word + 1] = _log(passing.sum(axis=2)) - as_head
        slopes[:, word, : word + 1] = _log(to_heads) - as_dependent - total[:, None]
    return np.exp(slopes + arcs)


def _log(probabilities: Floats) -> Floats:
    return np.log(np.maximum(probabilities, _TINY))


def _projective(arcs: Floats) -> Floats:
    """The outside pass of Eisner's algorithm: each span hands its probability down to its halves."""
    chart, chances, found = inside(arcs, _LOGS), Chart(arcs), np.zeros(arcs.shape)

    def hand_down(chance: Floats, terms: Floats, halves: tuple[Floats, Floats]) -> Floats:
        shares = chance[..., None] * np.exp(terms - _log_sum(terms)[..., None])
        for half in halves:
            half += shares
        return shares

    found[:, :, 0] = hand_down(np.ones(len(arcs)), arcs[:, :, 0] + sum(chart.below_root()), chances.below_root())
    for width in reversed(range(1, chart.size)):
        by_start, by_end = np.s_[:, :-width, width], np.s_[:, width:, -1 - width]
        right, left = chances.right[by_start], chances.left[by_start]
        for chance, halves in (
            (right + chances.right_by_end[by_end], Chart.halves_of_right),
            (left + chances.left_by_end[by_end], Chart.halves_of_left),
        ):
            hand_down(chance, np.add(*halves(chart, width)), halves(chances, width))
        starts = np.arange(chart.size - width)
        found[:, starts + width, starts + 1] = rightward = chances.right_arc[by_start]
        found[:, starts, starts + width + 1] = leftward = chances.left_arc_by_end[by_end]
        hand_down(rightward + leftward, np.add(*chart.halves_under_arc(width)), chances.halves_under_arc(width))
    return found
