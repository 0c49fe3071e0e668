"""Precision and recall of recovered empty elements. One is right if the gold tree has its kind at the same place."""

from collections import Counter
from collections.abc import Sequence

from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import empty_elements

RECOVERED = {"Pro": "*pro*", "Op": "*op*", "Trace": "*T*"}


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """`EmptyP`, `EmptyR` and `EmptyF1` over all kinds but verb ellipsis, then `ProP` and so on for PKT's three."""
    scores = {}
    for name, kind in {"Empty": None, **RECOVERED}.items():
        wanted, found = _count(gold, kind), _count(predicted, kind)
        if wanted or found or name == "Empty":
            right = (wanted & found).total()
            scores[f"{name}P"] = 100 * right / max(found.total(), 1)
            scores[f"{name}R"] = 100 * right / max(wanted.total(), 1)
            scores[f"{name}F1"] = 200 * right / max(found.total() + wanted.total(), 1)
    return scores


def _count(sentences: Sequence[Sentence], only: str | None) -> Counter[tuple[int, int, str]]:
    return Counter(
        (number, position, kind)
        for number, sentence in enumerate(sentences)
        for position, kind in (empty_elements(sentence.tree, by_morpheme=True) if sentence.tree else [])
        if kind == only or (only is None and kind != "*?*")
    )
