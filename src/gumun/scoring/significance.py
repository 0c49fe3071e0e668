"""The paired bootstrap: is the difference between two systems more than an accident of the test sentences?"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gumun.errors import GumunError

RESAMPLES = 10_000
_DRAWS_AT_ONCE = 1 << 20


class Difference(NamedTuple):
    """Two scores in percent, and `b - a` with its 95% interval and two-sided p-value."""

    a: float
    b: float
    difference: float
    low: float
    high: float
    p_value: float


def paired_bootstrap(a: ArrayLike, b: ArrayLike, *, resamples: int = RESAMPLES, seed: int = 0) -> Difference:
    """Compare two systems from one `(credit, total)` pair for each sentence, in the same order on both sides.

    A score is the sum of the credits over the sum of the totals: `(correct, words)` gives an accuracy, and
    `(2 * correct, gold + predicted)` an F1. To pool seeds, add up their pairs for each sentence. A sentence
    with no total on either side is no part of the sample.
    """
    sides = [np.asarray(side, dtype=float) for side in (a, b)]
    if not sides[0].size:
        raise GumunError("there is no sentence to compare on")
    if sides[0].shape != sides[1].shape or sides[0].shape[1:] != (2,):
        raise ValueError(f"both sides need one pair for each sentence, not {sides[0].shape} and {sides[1].shape}")
    counts = np.hstack(sides)
    if (scored := counts[:, 1::2].any(axis=1)).any():
        counts = counts[scored]
    score_a, score_b = _scores(counts.sum(axis=0))
    observed = score_b - score_a
    resampled_a, resampled_b = _scores(_resampled_sums(counts, resamples, seed))
    differences = resampled_b - resampled_a
    low, high = np.quantile(differences, [0.025, 0.975])
    # Centred on zero, the resampled differences stand for those of two equally good systems.
    as_far = np.count_nonzero(np.abs(differences - observed) >= abs(observed) - 1e-9)
    # With k differing sentences, equal systems win or lose all with probability 2^(1-k), so p is no lower than that.
    differing = int(np.any(sides[0] != sides[1], axis=1).sum())
    p_value = min(1.0, max((as_far + 1) / (resamples + 1), 2.0 ** (1 - differing)))
    return Difference(*map(float, (score_a, score_b, observed, low, high, p_value)))


def _scores(sums: NDArray[np.float64]) -> NDArray[np.float64]:
    credits, totals = sums.T[0::2], sums.T[1::2]
    return 100 * credits / np.where(totals, totals, 1)


def _resampled_sums(counts: NDArray[np.float64], resamples: int, seed: int) -> NDArray[np.float64]:
    random = np.random.default_rng(seed)
    size = len(counts)
    step = max(1, _DRAWS_AT_ONCE // size)
    sums = []
    for done in range(0, resamples, step):
        draws = random.integers(size, size=(min(step, resamples - done), size))
        sums.append(np.stack([np.bincount(draw, minlength=size) for draw in draws]) @ counts)
    return np.vstack(sums)
