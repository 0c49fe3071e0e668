"""Precision and recall of tagged morphemes."""

import unicodedata
from collections import Counter
from collections.abc import Sequence

from gumun.scoring import precision_recall_f1
from gumun.scoring.alignment import filled_parts
from gumun.text.letters import without_invisible
from gumun.treebank.sentence import Sentence


def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
    """A morpheme is right if the gold word over the same characters has one with its form and tag."""
    return precision_recall_f1("Morpheme", _count(gold), _count(predicted)) if "morphemes" in filled_parts(gold) else {}


def _count(sentences: Sequence[Sentence]) -> Counter[tuple[int, int, str, str]]:
    counts: Counter[tuple[int, int, str, str]] = Counter()
    end = 0
    for sentence in sentences:
        for word in sentence.words:
            start, end = end, end + len("".join(without_invisible(word.form).split()))
            counts.update((start, end, unicodedata.normalize("NFC", m.form), m.tag) for m in word.morphemes)
    return counts
