"""Bracket scores of two files of phrase trees, which may come from any parser."""

from collections.abc import Sequence
from dataclasses import replace

from gumun.errors import InputError, Place
from gumun.scoring.brackets import BracketCounts, count_brackets, score_counts, tree_of
from gumun.treebank.formats.any_trees import tree_in_comment
from gumun.treebank.notation.penn import WRAPPERS
from gumun.treebank.phrase import Phrase, Token
from gumun.treebank.sentence import Sentence

# evalb's COLLINS.prm, by which scores on the English Penn Treebank are published.
COLLINS_PUNCTUATION = (",", ":", "``", "''", ".")
COLLINS_EQUIVALENTS = {"PRT": "ADVP"}


def score_trees(gold: Sequence[Sentence], predicted: Sequence[Sentence], *, collins: bool = False) -> dict[str, float]:
    pairs = [(_with_tree(one), _with_tree(other)) for one, other in zip(gold, predicted, strict=False)]
    for one, other in pairs:
        _check_same_words(one, other)
    if len(gold) != len(predicted):
        cause = f"has {len(predicted)} trees, but {gold[0].place.source} has {len(gold)}"
        raise InputError(Place(predicted[0].place.source), cause)
    count = _count_as_collins if collins else count_brackets
    return score_counts([count(*pair) for pair in pairs])


def _with_tree(sentence: Sentence) -> Sentence:
    return replace(sentence, tree=sentence.tree or tree_in_comment(sentence))


def _terminals(sentence: Sentence) -> list[str]:
    return [form for token in tree_of(sentence).tokens() for form in [m.form for m in token.morphemes] or [token.form]]


def _check_same_words(gold: Sentence, predicted: Sentence) -> None:
    wanted, found = _terminals(gold), _terminals(predicted)
    if wanted == found or [word.form for word in gold.words] == [word.form for word in predicted.words]:
        return
    ours, theirs = next(pair for pair in zip([*found, ""], [*wanted, ""], strict=False) if pair[0] != pair[1])
    cause = f"has {f'`{ours}`' if ours else 'no more'} where {gold.place} has {f'`{theirs}`' if theirs else 'no more'}"
    raise InputError(predicted.place, f"{cause}; both files need the same words in the same order")


def _count_as_collins(gold: Sentence, predicted: Sentence) -> BracketCounts:
    """Counts brackets without the words that the gold tree tags as punctuation, and without a wrapper such as TOP."""
    if len(tokens := tree_of(gold).tokens()) != len(tree_of(predicted).tokens()):
        raise InputError(predicted.place, f"--collins needs the same tokens as {gold.place}")
    kept = [not token.morphemes or token.morphemes[0].tag not in COLLINS_PUNCTUATION for token in tokens]
    counts = count_brackets(_pruned(gold, kept), _pruned(predicted, kept))
    # Both pruned trees have a wrapper, which is a bracket if any word is left.
    wrapper = int(any(kept))
    return counts._replace(
        matched=counts.matched - wrapper,
        gold=counts.gold - wrapper,
        predicted=counts.predicted - wrapper,
        length=len(tokens),
    )


def _pruned(sentence: Sentence, kept: Sequence[bool]) -> Sentence:
    keeps = iter(kept)

    def copy(phrase: Phrase) -> Phrase:
        pruned = Phrase(COLLINS_EQUIVALENTS.get(phrase.category, phrase.category))
        for child in phrase.children:
            if isinstance(child, Phrase):
                pruned.children.append(copy(child))
            elif isinstance(child, Token) and next(keeps):
                pruned.children.append(child)
        return pruned

    tree = copy(tree_of(sentence))
    return replace(sentence, tree=Phrase(WRAPPERS[0], tree.children if tree.category in WRAPPERS else [tree]))
