"""How far the probabilities of the arcs are from the share of arcs that are right."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from gumun.errors import GumunError
from gumun.scoring.alignment import judge
from gumun.treebank.sentence import Sentence

BINS = 15


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """`ArcECE`, in percent: lower is better. An arc is right if UAS counts it."""
    try:
        judged = judge(gold, predicted)
    except GumunError:  # tokens found in raw text cannot be paired with the words of multiword tokens
        return {}
    arcs = []
    for sentence in (sentence for sentence in judged if sentence.takes_part("UAS")):
        right = {id(verdict.predicted) for verdict in sentence.verdicts if verdict.passes("UAS")}
        arcs += [(w.probability, id(w) in right) for w in sentence.predicted_words if w.probability is not None]
    return {"ArcECE": 100 * expected_calibration_error(*zip(*arcs, strict=True))} if arcs else {}


def expected_calibration_error(probabilities: ArrayLike, right: ArrayLike) -> float:
    """The gap between probability and accuracy in bins of equal width, each weighted by its share of the items."""
    given = np.asarray(probabilities, np.float64)
    bins = np.minimum((given * BINS).astype(np.intp), BINS - 1)
    return float(np.abs(np.bincount(bins, given - np.asarray(right))).sum() / len(given))
