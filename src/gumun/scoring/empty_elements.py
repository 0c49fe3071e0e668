"""Precision and recall of recovered empty elements. One is right if the gold tree has its kind at the same place."""

from collections import Counter
from collections.abc import Sequence

from gumun.scoring import precision_recall_f1
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import empty_elements

RECOVERED = {"Pro": "*pro*", "Op": "*op*", "Trace": "*T*"}


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """`EmptyP`, `EmptyR` and `EmptyF1` over all kinds but verb ellipsis, then `ProP` and so on for PKT's three."""
    scores: dict[str, float] = {}
    for name, kind in {"Empty": None, **RECOVERED}.items():
        wanted, found = _count(gold, kind), _count(predicted, kind)
        if wanted or found or name == "Empty":
            scores |= precision_recall_f1(name, wanted, found)
    return scores


def _count(sentences: Sequence[Sentence], only: str | None) -> Counter[tuple[int, int, str]]:
    return Counter(
        (number, position, kind)
        for number, sentence in enumerate(sentences)
        for position, kind in (empty_elements(sentence.tree, by_morpheme=True) if sentence.tree else [])
        if kind == only or (only is None and kind != "*?*")
    )
