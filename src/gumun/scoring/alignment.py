"""Pairs predicted words with gold words over the same characters, as the official scorer does, and judges each."""

import unicodedata
from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from gumun.errors import GumunError
from gumun.treebank.sentence import Sentence, Word

Span = tuple[int, int]

# A word counts as right under a metric if it has none of these errors.
CRITERIA = {
    "Words": frozenset({"form"}),
    "UPOS": frozenset({"form", "upos"}),
    "Analyses": frozenset({"form", "morphemes"}),
    "UAS": frozenset({"form", "head"}),
    "LAS": frozenset({"form", "head", "deprel"}),
}
_NO_PARTNER = frozenset({"form"})
# Each part's column, and the values that say nothing. An unlabelled parser writes dep and root.
_COLUMNS = {
    "upos": ("upos", ("_",)),
    "morphemes": ("xpos", ("_",)),
    "head": ("head", (None,)),
    "deprel": ("deprel", ("_", "dep", "root")),
}


class Verdict(NamedTuple):
    """A gold word, its predicted partner if the system kept its bounds, and the parts that differ."""

    gold: Word
    predicted: Word | None
    errors: frozenset[str]

    def passes(self, metric: str) -> bool:
        return self.errors.isdisjoint(CRITERIA[metric])


@dataclass
class Judged:
    """A gold sentence, with the predicted words that start inside it and the sentences that hold them."""

    gold: Sentence
    verdicts: list[Verdict] = field(default_factory=list)
    predicted_words: list[Word] = field(default_factory=list)
    predicted: list[Sentence] = field(default_factory=list)

    def counts(self, metric: str) -> tuple[int, int]:
        """Twice the right items, and the gold and predicted items together: the two sides of an F1."""
        if metric != "MorphemeF1":
            right = sum(verdict.passes(metric) for verdict in self.verdicts)
            return 2 * right, len(self.verdicts) + len(self.predicted_words)
        right = sum(
            (Counter(_analysis(gold)) & Counter(_analysis(predicted))).total()
            for gold, predicted, _ in self.verdicts
            if predicted
        )
        return 2 * right, sum(len(word.morphemes) for word in (*self.gold.words, *self.predicted_words))


def relation(word: Word) -> str:
    """The label as LAS sees it: acl:relcl counts as acl."""
    return word.deprel.partition(":")[0]


def judge(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> list[Judged]:
    """Judge every gold word on the columns that both sides filled in. Tokens and sentences may differ."""
    (gold_text, gold_spans), (predicted_text, predicted_spans) = _locate(gold), _locate(predicted)
    if gold_text != predicted_text:
        raise GumunError("the predicted words do not spell the gold text")
    parts = filled_parts(gold) & filled_parts(predicted)
    judged = [Judged(sentence) for sentence in gold]
    starts = [spans[0][0] for spans in gold_spans]
    found: dict[Span, tuple[Word, Span | None]] = {}
    for sentence, spans in zip(predicted, predicted_spans, strict=True):
        for word, span in zip(sentence.words, spans, strict=True):
            found[span] = word, _head_span(word, spans)
            owner = judged[bisect_right(starts, span[0]) - 1]
            owner.predicted_words.append(word)
            if not owner.predicted or owner.predicted[-1] is not sentence:
                owner.predicted.append(sentence)
    for owner, spans in zip(judged, gold_spans, strict=True):
        for word, span in zip(owner.gold.words, spans, strict=True):
            if span not in found:
                owner.verdicts.append(Verdict(word, None, _NO_PARTNER))
                continue
            partner, head = found[span]
            errors = _differing_parts(word, partner, same_head=head == _head_span(word, spans))
            owner.verdicts.append(Verdict(word, partner, parts & errors))
    return judged


def _differing_parts(gold: Word, predicted: Word, *, same_head: bool) -> set[str]:
    errors = set() if same_head else {"head"}
    if relation(gold) != relation(predicted):
        errors.add("deprel")
    if gold.upos != predicted.upos:
        errors.add("upos")
    spelled_alike = (gold.lemma, gold.xpos) == (predicted.lemma, predicted.xpos) and "OrigLemma" not in gold.misc
    if not spelled_alike and _analysis(gold) != _analysis(predicted):
        errors.add("morphemes")
    return errors


def _analysis(word: Word) -> list[tuple[str, str]]:
    return [(unicodedata.normalize("NFC", morpheme.form), morpheme.tag) for morpheme in word.morphemes]


def filled_parts(sentences: Iterable[Sentence]) -> frozenset[str]:
    words = [word for sentence in sentences for word in sentence.words]
    return frozenset(
        part for part, (column, empty) in _COLUMNS.items() if any(getattr(word, column) not in empty for word in words)
    )


def shared_metrics(*sides: Iterable[Sentence]) -> list[str]:
    """The criteria that these sets of sentences all have the columns for, the most telling last."""
    parts = _NO_PARTNER | frozenset.intersection(*map(filled_parts, sides))
    return [metric for metric, needs in CRITERIA.items() if needs <= parts]


def _locate(sentences: Sequence[Sentence]) -> tuple[str, list[list[Span]]]:
    """The text without its spaces, and each word's span in it."""
    pieces, spans, end = [], [], 0
    for sentence in sentences:
        row = []
        for word in sentence.words:
            pieces.append(unicodedata.normalize("NFC", "".join(word.form.split())))
            row.append((end, end := end + len(pieces[-1])))
        spans.append(row)
    return "".join(pieces), spans


def _head_span(word: Word, spans: Sequence[Span]) -> Span | None:
    if word.head is None or not 0 <= word.head <= len(spans):
        return None
    return spans[word.head - 1] if word.head else (-1, -1)
