"""From the network's probability of an arc to the share of such arcs that were right on dev."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

# Nearer to 0 or 1 than this, a 32-bit probability is rounding noise.
_MARGIN = 1e-6
# The weight of a normal prior around no change, which keeps a dev set of a few sentences from giving a wild map.
_PRIOR = 2.0


class Calibration(NamedTuple):
    """Beta calibration (Kull et al. 2017): the logit becomes low * log(p) - high * log(1 - p) + shift.

    It keeps the order of the probabilities and changes no tree. With `low` equal to `high` it is a temperature.
    """

    low: float = 1.0
    high: float = 1.0
    shift: float = 0.0

    @classmethod
    def stored(cls, config: Mapping[str, Any], scheme: str) -> "Calibration":
        return cls(**{name: float(value) for name, value in config["calibration"][scheme].items()})

    @classmethod
    def fit(cls, probabilities: ArrayLike, right: ArrayLike) -> "Calibration":
        from scipy.optimize import minimize  # parsing starts without it

        terms, wanted, unchanged = _terms(probabilities), np.asarray(right, np.float64), np.array(cls())

        def loss_and_gradient(weights: NDArray[np.float64]) -> tuple[float, NDArray[np.float64]]:
            logits, moved = terms @ weights, weights - unchanged
            loss = (np.logaddexp(0, logits) - wanted * logits).sum() + _PRIOR * moved @ moved / 2
            return loss, (_sigmoid(logits) - wanted) @ terms + _PRIOR * moved

        best = minimize(loss_and_gradient, unchanged, jac=True, bounds=[(0, None), (0, None), (None, None)])
        return cls(*best.x.round(4).tolist())

    def __call__(self, probabilities: ArrayLike) -> NDArray[np.float64]:
        if self == Calibration():
            return np.asarray(probabilities, np.float64)
        return _sigmoid((_terms(probabilities) * self).sum(axis=-1))


def _terms(probabilities: ArrayLike) -> NDArray[np.float64]:
    clipped = np.clip(np.asarray(probabilities, np.float64), _MARGIN, 1 - _MARGIN)
    return np.stack([np.log(clipped), -np.log1p(-clipped), np.ones_like(clipped)], axis=-1)


def _sigmoid(logits: NDArray[np.float64]) -> NDArray[np.float64]:
    return np.exp(-np.logaddexp(0, -logits))
