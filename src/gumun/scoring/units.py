"""Attachment of phrasal units, as Kanayama et al. (2014) score it."""

from collections.abc import Sequence

from gumun.errors import GumunError, InputError
from gumun.scoring.alignment import count_without_tree
from gumun.treebank.eojeols import is_punctuation
from gumun.treebank.sentence import Sentence


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """The share of right heads, leaving out punctuation and the last unit, which is always the root."""
    counts = count_by_sentence(gold, predicted)
    accuracy = 100 * sum(right for right, _ in counts) / max(sum(total for _, total in counts), 1)
    return ({"UnitUAS": accuracy} if any(sentence.has_heads for sentence in gold) else {}) | count_without_tree(gold)


def count_by_sentence(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> list[tuple[int, int]]:
    """The right and the scored units of each sentence."""
    if len(gold) != len(predicted):
        raise GumunError(f"there are {len(predicted)} predicted sentences for {len(gold)} gold ones")
    counts = []
    for wanted, found in zip(gold, predicted, strict=True):
        if [word.form for word in wanted.words] != [word.form for word in found.words]:
            raise InputError(found.place, f"the units differ from those at {wanted.place}")
        scored = [word for word in wanted.words if not is_punctuation(word)][:-1] if wanted.has_heads else []
        counts.append((sum(word.head == found.words[word.id - 1].head for word in scored), len(scored)))
    return counts
