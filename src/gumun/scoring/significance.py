"""Is the difference between two systems more than an accident of the test sentences, and of the seeds?"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gumun.errors import GumunError

RESAMPLES = 10_000
_DRAWS_AT_ONCE = 1 << 20
_TAIL = 0.025
# Below this, a variance is rounding noise.
_NO_VARIANCE = 1e-18


class Difference(NamedTuple):
    """Two scores in percent, and `b - a` with its 95% interval and two-sided p-value."""

    a: float
    b: float
    difference: float
    low: float
    high: float
    p_value: float


def paired_bootstrap(
    a: ArrayLike, b: ArrayLike, *, resamples: int = RESAMPLES, seed: int = 0, comparisons: int = 1
) -> Difference:
    """Compare two systems from one `(credit, total)` pair for each sentence, in the same order on both sides.

    A score is the sum of the credits over the sum of the totals: `(correct, words)` gives an accuracy, and
    `(2 * correct, gold + predicted)` an F1. A sentence with no total on either side is no part of the sample.
    Where this is one of several `comparisons`, the interval and p get Bonferroni's correction.
    """
    sides = _scored_sentences(np.asarray(a)[None], np.asarray(b)[None])
    counts = np.hstack([side[0] for side in sides])
    score_a, score_b = _scores(counts.sum(axis=0))
    observed = score_b - score_a
    resampled_a, resampled_b = _scores(_resampled_sums(counts, resamples, seed))
    differences = resampled_b - resampled_a
    low, high = np.quantile(differences, [_TAIL / comparisons, 1 - _TAIL / comparisons])
    # Centred on zero, the resampled differences stand for those of two equally good systems.
    as_far = np.count_nonzero(np.abs(differences - observed) >= abs(observed) - 1e-9)
    p_value = min(1.0, comparisons * max((as_far + 1) / (resamples + 1), _least_p(*sides)))
    return Difference(*map(float, (score_a, score_b, observed, low, high, p_value)))


def across_seeds(a: ArrayLike, b: ArrayLike, *, comparisons: int = 1) -> Difference:
    """Compare the mean scores of two settings. Each side has, for each of its runs, what `paired_bootstrap` takes.

    It is a t test in which both the seeds and the sentences are random samples. A side with one run is taken to vary
    as much as the other; if both have one, only the sentences count.
    """
    from scipy.special import stdtr, stdtrit

    sides = _scored_sentences(a, b)
    (scores_a, parts_a), (scores_b, parts_b) = runs = list(map(_linearised, sides))
    size, counts = parts_a.shape[1], [len(side) for side in sides]
    spreads = [_Spread.of(*side) for side in runs if len(side[0]) > 1] or [_Spread(0, 0, 1)]
    spreads = spreads * (2 // len(spreads))
    of_seeds = [spread.of_runs / count for spread, count in zip(spreads, counts, strict=True)]
    # A run's luck on each sentence is in both variances, and must count once.
    twice = sum(spread.of_noise / count for spread, count in zip(spreads, counts, strict=True))
    gaps = parts_b.mean(axis=0) - parts_a.mean(axis=0)
    of_sentences = max(float(gaps.var(ddof=1)) / size - twice, 0) if size > 1 else 0
    variance, observed = sum(of_seeds) + of_sentences, scores_b.mean() - scores_a.mean()
    half = p_value = 0.0
    if variance > _NO_VARIANCE:
        # Weighted as by Cochran and Cox. Satterthwaite's degrees would pass 8 equal settings in 100 with three seeds.
        by_seeds = sum(of_seeds) / _welch_degrees(of_seeds, spreads, counts)
        degrees = variance / (by_seeds + of_sentences / max(size - 1, 1))
        half = stdtrit(degrees, 1 - _TAIL / comparisons) * variance**0.5
        p_value = 2 * stdtr(degrees, -abs(observed) / variance**0.5)
    p_value = min(1.0, comparisons * max(p_value, _least_p(*sides))) if abs(observed) > 1e-9 else 1
    found = scores_a.mean(), scores_b.mean(), observed, observed - half, observed + half, p_value
    return Difference(*map(float, found))


class _Spread(NamedTuple):
    """The variance of one run's score, the part of it that is luck on single sentences, and the degrees of freedom."""

    of_runs: float
    of_noise: float
    degrees: int

    @classmethod
    def of(cls, scores: NDArray[np.float64], parts: NDArray[np.float64]) -> "_Spread":
        count, size = parts.shape
        noise = float(((parts - parts.mean(axis=0)) ** 2).sum()) / ((count - 1) * max(size - 1, 1) * size)
        # A few runs may happen to lie closer together than that luck allows.
        return cls(max(float(scores.var(ddof=1)), noise), noise, count - 1)


def _welch_degrees(variances: list[float], spreads: list[_Spread], counts: list[int]) -> float:
    """At most twice those of the side with fewer runs, whose variance may be far more than it seems."""
    fewest = min(spread.degrees for spread in spreads)
    if min(counts) == 1 or sum(variances) <= _NO_VARIANCE:
        return fewest
    welch = sum(variances) ** 2 / sum(own**2 / spread.degrees for own, spread in zip(variances, spreads, strict=True))
    return min(welch, 2 * fewest)


def _linearised(side: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Each run's score, and how far each sentence pulls it [runs, sentences], since a score is a ratio and no mean."""
    credits, totals = np.moveaxis(side, 2, 0)
    usual = np.where(totals.any(axis=1), totals.mean(axis=1), 1)[:, None]
    scores = credits.mean(axis=1, keepdims=True) / usual
    return 100 * scores[:, 0], 100 * (credits - scores * totals) / usual


def _scored_sentences(a: ArrayLike, b: ArrayLike) -> list[NDArray[np.float64]]:
    """Each side as [runs, sentences, (credit, total)]."""
    sides = [np.asarray(side, dtype=float) for side in (a, b)]
    if not sides[0].size:
        raise GumunError("there is no sentence to compare on")
    if sides[0].shape[1:] != sides[1].shape[1:] or sides[0].shape[2:] != (2,):
        shapes = " and ".join(str(side.shape[1:]) for side in sides)
        raise ValueError(f"both sides need one pair for each sentence, not {shapes}")
    scored = np.concatenate(sides)[..., 1].any(axis=0)
    return [side[:, scored] for side in sides] if scored.any() else sides


def _least_p(a: NDArray[np.float64], b: NDArray[np.float64]) -> float:
    """With k differing sentences, equal systems win or lose all with probability 2^(1-k)."""
    return 2.0 ** (1 - int(np.any(np.concatenate([a, b]) != a[0], axis=(0, 2)).sum()))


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
