"""Metrics, breakdowns and significance.

A metric is a module here with `score(gold, predicted)`, which maps names to percentages. A plug-in gives such a
function itself.
"""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module
from typing import Any

from gumun.system import Metric
from gumun.treebank.sentence import Sentence


def score_with(metrics: Iterable[Metric], gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    scores: dict[str, float] = {}
    for metric in metrics:
        scores.update((metric if callable(metric) else import_module(f"{__name__}.{metric}").score)(gold, predicted))
    return rounded(scores)


def precision_recall_f1(prefix: str, wanted: Counter[Any], found: Counter[Any]) -> dict[str, float]:
    right = (wanted & found).total()
    return {
        f"{prefix}P": 100 * right / max(found.total(), 1),
        f"{prefix}R": 100 * right / max(wanted.total(), 1),
        f"{prefix}F1": 200 * right / max(found.total() + wanted.total(), 1),
    }


def rounded(scores: Mapping[str, float]) -> dict[str, float]:
    """Rounds the scores to two decimals. A count stays a whole number."""
    return {name: value if type(value) is int else round(float(value), 2) for name, value in scores.items()}
