"""Labelled brackets, as evalb counts them with morphemes for terminals (Chung et al. 2010, §3.1).

Empty elements, function tags and indices are removed from both sides. Tags are no brackets, the root is one, and
punctuation stays.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import chain
from typing import NamedTuple

from gumun.errors import InputError
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import phrase_spans

SHORT = 40


class BracketCounts(NamedTuple):
    matched: int
    gold: int
    predicted: int
    terminals: int
    tagged_right: int
    # The sentence's length for `F1_40`, which may count terminals that are not scored.
    length: int


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    return score_counts([count_brackets(*pair) for pair in zip(gold, predicted, strict=True)])


def score_counts(rows: Sequence[BracketCounts]) -> dict[str, float]:
    """`F1_40` covers the sentences of up to 40 terminals, and is left out if there are none."""
    total, short = _add(rows), _add([row for row in rows if row.length <= SHORT])
    return {
        "F1": _f1(total),
        **({"F1_40": _f1(short)} if short.terminals else {}),
        "BracketP": 100 * total.matched / max(total.predicted, 1),
        "BracketR": 100 * total.matched / max(total.gold, 1),
        "ExactMatch": 100 * sum(row.matched == row.gold == row.predicted for row in rows) / max(len(rows), 1),
        "TagAccuracy": 100 * total.tagged_right / max(total.terminals, 1),
    }


def tree_of(sentence: Sentence) -> Phrase:
    if sentence.tree is None:
        raise InputError(sentence.place, "this sentence has no phrase tree to score")
    return sentence.tree


def count_brackets(gold: Sentence, predicted: Sentence) -> BracketCounts:
    gold_tree, tree = tree_of(gold), tree_of(predicted)
    gold_tokens, tokens = gold_tree.tokens(), tree.tokens()
    # Where the tokens agree, spans count tokens, so that a different analysis of a token shifts no bracket.
    by_morpheme = [token.form for token in gold_tokens] != [token.form for token in tokens]
    gold_tags, tags = list(map(_tags, gold_tokens)), list(map(_tags, tokens))
    if by_morpheme:
        gold_tags, tags = [list(chain(*gold_tags))], [list(chain(*tags))]
        if len(tags[0]) != len(gold_tags[0]):
            cause = f"the gold tree has {len(gold_tags[0])} morphemes and the predicted one {len(tags[0])}"
            raise InputError(gold.place, cause)
    wanted, found = _brackets(gold_tree, by_morpheme), _brackets(tree, by_morpheme)
    terminals = sum(map(len, gold_tags))
    tagged_right = sum(sum(map(str.__eq__, *pair)) for pair in zip(gold_tags, tags, strict=True))
    return BracketCounts((wanted & found).total(), wanted.total(), found.total(), terminals, tagged_right, terminals)


def _brackets(tree: Phrase, by_morpheme: bool) -> Counter[tuple[int, int, str]]:
    return Counter([(a, b, phrase.category) for a, b, phrase in phrase_spans(tree, by_morpheme=by_morpheme)])


def _tags(token: Token) -> list[str]:
    return [morpheme.tag for morpheme in token.morphemes] or [""]


def _add(rows: Sequence[BracketCounts]) -> BracketCounts:
    return BracketCounts(*map(sum, zip(BracketCounts(0, 0, 0, 0, 0, 0), *rows, strict=True)))


def _f1(counts: BracketCounts) -> float:
    return 200 * counts.matched / max(counts.gold + counts.predicted, 1)
