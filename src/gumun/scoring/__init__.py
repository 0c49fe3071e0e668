"""Metrics, breakdowns and significance.

A metric is a module here with `score(gold, predicted)`, which maps names to percentages. A plug-in gives such a
function itself.
"""

from collections.abc import Iterable, Mapping, Sequence
from importlib import import_module

from gumun.system import Metric
from gumun.treebank.sentence import Sentence


def score_with(metrics: Iterable[Metric], gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    scores: dict[str, float] = {}
    for metric in metrics:
        scores.update((metric if callable(metric) else import_module(f"{__name__}.{metric}").score)(gold, predicted))
    return rounded(scores)


def rounded(scores: Mapping[str, float]) -> dict[str, float]:
    """To two decimals. A count stays a whole number."""
    return {name: value if type(value) is int else round(float(value), 2) for name, value in scores.items()}
