"""A maximum-entropy model over packed features, trained on two languages."""

import warnings
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import log_softmax

from gumun.classical.triplet.features import ABSENT, Integers


class MaxEnt(NamedTuple):
    """The weights that apply to Korean."""

    features: Integers  # [features], sorted
    weights: NDArray[np.float64]  # [features, classes]
    bias: NDArray[np.float64]  # [classes]

    def log_probabilities(self, rows: Integers) -> NDArray[np.float64]:
        """The log probability of each class for each row of packed features, as [rows, classes]."""
        return log_softmax(_indicators(rows, self.features) @ self.weights + self.bias, axis=1)


def train_maxent(
    rows: Integers, answers: Integers, is_korean: NDArray[np.bool_], classes: int, variance: float, augment: bool
) -> MaxEnt:
    """`variance` is that of the Gaussian prior on each weight.

    With `augment` and both languages, each feature has a general, a Korean and a Japanese copy (Daumé 2007; equations
    5 and 6 of Kanayama et al. 2014).
    """
    from sklearn.exceptions import ConvergenceWarning
    from sklearn.linear_model import LogisticRegression

    # Without content words most examples recur, and each is then given once with its count.
    whole = np.ascontiguousarray(np.column_stack([rows, answers, is_korean]))
    _, first, counts = np.unique(
        whole.view(f"V{whole.shape[1] * whole.itemsize}"), return_index=True, return_counts=True
    )
    rows, answers, is_korean = rows[first], answers[first], is_korean[first]
    features = np.unique(rows[rows != ABSENT])
    if not features.size:
        return MaxEnt(features, np.zeros((0, classes)), np.zeros(classes))
    matrix = _indicators(rows, features)
    augment = augment and 0 < is_korean.sum() < len(is_korean)
    if augment:
        copies = [sparse.diags(mask.astype(float)) @ matrix for mask in (is_korean, ~is_korean)]
        matrix = sparse.hstack([matrix, *copies], format="csr")
    # Features that no row has would only slow the solver down.
    used = np.flatnonzero(matrix.getnnz(axis=0))
    # One example without features for each class, since a small sample may lack a class.
    examples = sparse.vstack([matrix[:, used], sparse.csr_matrix((classes, len(used)))], format="csr")
    # The solver's tolerance applies to the mean gradient, in which a few Korean rows among many Japanese ones vanish.
    solver = LogisticRegression(C=variance, solver="newton-cg", tol=0.5 / len(whole))
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        solver.fit(examples, np.append(answers, np.arange(classes)), np.append(counts, np.ones(classes)))
    # For two classes scikit-learn keeps only the weights of the second.
    weights, bias = np.zeros((matrix.shape[1], classes)), np.zeros(classes)
    weights[used, -len(solver.coef_) :], bias[-len(solver.coef_) :] = solver.coef_.T, solver.intercept_
    size = len(features)
    return MaxEnt(features, weights[:size] + weights[size : 2 * size] if augment else weights, bias)


def _indicators(rows: Integers, features: Integers) -> sparse.csr_matrix:
    columns = np.searchsorted(features, rows)
    known = np.append(features, ABSENT - 1)[columns] == rows
    starts = np.append(0, np.cumsum(known.sum(axis=1)))
    return sparse.csr_matrix((np.ones(starts[-1]), columns[known], starts), shape=(len(rows), len(features)))
