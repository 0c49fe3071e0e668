"""Labelled brackets, as evalb counts them with morphemes for terminals (Chung et al. 2010, §3.1).

Empty elements, function tags and indices are removed from both sides. Tags are no brackets, the root is one, and
punctuation stays.
"""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from gumun.errors import InputError
from gumun.treebank.phrase import Phrase
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import phrase_spans

SHORT = 40


class BracketCounts(NamedTuple):
    matched: int
    gold: int
    predicted: int
    terminals: int
    tagged_right: int


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """`F1_40` covers the sentences of up to 40 terminals, and is left out if there are none."""
    rows = [count_brackets(*pair) for pair in zip(gold, predicted, strict=True)]
    total, short = _add(rows), _add([row for row in rows if row.terminals <= SHORT])
    return {
        "F1": _f1(total),
        **({"F1_40": _f1(short)} if short.terminals else {}),
        "BracketP": 100 * total.matched / max(total.predicted, 1),
        "BracketR": 100 * total.matched / max(total.gold, 1),
        "ExactMatch": 100 * sum(row.matched == row.gold == row.predicted for row in rows) / max(len(rows), 1),
        "TagAccuracy": 100 * total.tagged_right / max(total.terminals, 1),
    }


def count_brackets(gold: Sentence, predicted: Sentence) -> BracketCounts:
    if gold.tree is None or predicted.tree is None:
        raise InputError((predicted if gold.tree else gold).place, "this sentence has no phrase tree to score")
    gold_tags, tags = _tags(gold.tree), _tags(predicted.tree)
    if len(tags) != len(gold_tags):
        raise InputError(gold.place, f"the gold tree has {len(gold_tags)} morphemes and the predicted one {len(tags)}")
    wanted, found = _brackets(gold.tree), _brackets(predicted.tree)
    tagged_right = sum(map(str.__eq__, gold_tags, tags))
    return BracketCounts((wanted & found).total(), wanted.total(), found.total(), len(tags), tagged_right)


def _brackets(tree: Phrase) -> Counter[tuple[int, int, str]]:
    return Counter([(start, end, phrase.category) for start, end, phrase in phrase_spans(tree, by_morpheme=True)])


def _tags(tree: Phrase) -> list[str]:
    return [tag for token in tree.tokens() for tag in [morpheme.tag for morpheme in token.morphemes] or [""]]


def _add(rows: Sequence[BracketCounts]) -> BracketCounts:
    return BracketCounts(*map(sum, zip(BracketCounts(0, 0, 0, 0, 0), *rows, strict=True)))


def _f1(counts: BracketCounts) -> float:
    return 200 * counts.matched / max(counts.gold + counts.predicted, 1)
