"""UAS alone, for a parser whose labels are not the treebank's."""

from collections.abc import Sequence

from gumun.scoring.alignment import WITHOUT_TREE
from gumun.scoring.official import score_all
from gumun.treebank.sentence import Sentence


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    return {name: f1 for name, f1 in score_all(gold, predicted).items() if name in ("UAS", WITHOUT_TREE)}
