"""Metrics, breakdowns and significance.

A metric is a module here with `score(gold, predicted)`, which maps names to percentages.
"""

from collections.abc import Iterable, Sequence
from importlib import import_module

from gumun.treebank.sentence import Sentence


def score_with(metrics: Iterable[str], gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    scores: dict[str, float] = {}
    for metric in metrics:
        scores |= import_module(f"{__name__}.{metric}").score(gold, predicted)
    return {name: round(value, 2) for name, value in scores.items()}
