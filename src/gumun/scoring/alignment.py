"""Pairs predicted words with gold words over the same characters, as the official scorer does, and judges each."""

import unicodedata
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import accumulate, count
from typing import NamedTuple

from gumun.errors import GumunError, InputError
from gumun.text.letters import letters_of
from gumun.treebank.sentence import Sentence, Word

Span = tuple[int, int]
_Located = tuple[Sequence[Sentence], list[list[Span]]]

# A word counts as right under a metric if it has none of these errors.
CRITERIA = {
    "Words": frozenset({"form"}),
    "UPOS": frozenset({"form", "upos"}),
    "Analyses": frozenset({"form", "morphemes"}),
    "UAS": frozenset({"form", "head"}),
    "LAS": frozenset({"form", "head", "deprel"}),
}
# The name of the count of gold sentences without a tree, which is reported with the tree scores.
WITHOUT_TREE = "GoldWithoutTree"
# The most words in a multiword token. Aligning them takes time that grows with the square of their number.
MAX_MULTIWORD = 100
_NO_PARTNER = frozenset({"form"})
_TREE = frozenset({"head", "deprel"})
# Whether a word has each part filled in. A parser without labels still writes dep and root, so these do not count.
_FILLS: dict[str, Callable[[Word], bool]] = {
    "upos": lambda word: word.upos != "_",
    "morphemes": lambda word: word.xpos != "_" and word.lemma != "_",
    "head": lambda word: word.head is not None,
    "deprel": lambda word: word.head != 0 and word.deprel not in ("_", "dep"),
}


class Verdict(NamedTuple):
    """A gold word, the predicted word over the same characters if there is one, and the parts that differ."""

    gold: Word
    predicted: Word | None
    errors: frozenset[str]
    # Whether the gold sentence has a tree.
    in_tree: bool = True

    def takes_part(self, metric: str) -> bool:
        return self.in_tree or _TREE.isdisjoint(CRITERIA.get(metric, ()))

    def passes(self, metric: str) -> bool:
        return self.errors.isdisjoint(CRITERIA[metric])


@dataclass
class Judged:
    """A gold sentence, with the predicted words that start inside it and the sentences that hold them."""

    gold: Sentence
    verdicts: list[Verdict] = field(default_factory=list)
    predicted_words: list[Word] = field(default_factory=list)
    predicted: list[Sentence] = field(default_factory=list)

    def takes_part(self, metric: str) -> bool:
        """A gold sentence without a tree has no part in a tree score, nor have the predicted words inside it."""
        return self.verdicts[0].takes_part(metric)

    def counts(self, metric: str) -> tuple[int, int]:
        """The numerator and denominator of F1: twice the right items, and the gold and predicted items together."""
        if not self.takes_part(metric):
            return 0, 0
        if metric != "MorphemeF1":
            right = sum(verdict.passes(metric) for verdict in self.verdicts)
            return 2 * right, len(self.verdicts) + len(self.predicted_words)
        right = sum(
            (Counter(_analysis(gold)) & Counter(_analysis(predicted))).total()
            for gold, predicted, *_ in self.verdicts
            if predicted
        )
        return 2 * right, sum(len(word.morphemes) for word in (*self.gold.words, *self.predicted_words))


def relation(word: Word) -> str:
    """The label as LAS sees it: acl:relcl counts as acl."""
    return word.deprel.partition(":")[0]


def judge(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> list[Judged]:
    """Judge every gold word on the columns that both sides filled in. Tokens and sentences may differ."""
    (gold_text, gold_spans), (predicted_text, predicted_spans) = locate_words(gold), locate_words(predicted)
    if gold_text != predicted_text:
        raise GumunError("the predicted words do not spell the gold text")
    _pair_within_multiword_tokens((gold, gold_spans), (predicted, predicted_spans))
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
        in_tree = owner.gold.has_heads
        known = parts if in_tree else parts - _TREE
        for word, span in zip(owner.gold.words, spans, strict=True):
            if span not in found:
                owner.verdicts.append(Verdict(word, None, _NO_PARTNER, in_tree))
                continue
            partner, head = found[span]
            errors = _differing_parts(word, partner, same_head=head == _head_span(word, spans))
            owner.verdicts.append(Verdict(word, partner, known & errors, in_tree))
    return judged


def count_without_tree(gold: Iterable[Sentence]) -> dict[str, int]:
    """How many sentences the tree scores leave out, as an entry for the scores; nothing if there are none."""
    number = sum(not sentence.has_heads for sentence in gold)
    return {WITHOUT_TREE: number} if number else {}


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
    return frozenset(part for part, fills in _FILLS.items() if any(map(fills, words)))


def shared_metrics(*sides: Iterable[Sentence]) -> list[str]:
    """The metrics whose columns every side has filled in, in the order of `CRITERIA`."""
    parts = _NO_PARTNER | frozenset.intersection(*map(filled_parts, sides))
    return [metric for metric, needs in CRITERIA.items() if needs <= parts]


def unspaced_text(sentences: Iterable[Sentence]) -> str:
    """The text without its spaces, which is the same however it was cut into tokens and sentences."""
    return "".join([letters_of(sentence.text) for sentence in sentences])


def check_same_text(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
    """The official scorer checks this too, but it cannot name the user's file and line."""
    if not gold:
        raise GumunError("there is no gold sentence to score against")
    sides = [[letters_of(sentence.text) for sentence in side] for side in (gold, predicted)]
    wanted, found = map("".join, sides)
    if wanted == found:
        return
    at = next((i for i, (a, b) in enumerate(zip(wanted, found, strict=False)) if a != b), min(len(wanted), len(found)))
    places = []
    for sentences, texts in zip((gold, predicted or gold), (sides[0], sides[1] or sides[0]), strict=True):
        places.append(sentences[bisect_right(list(accumulate(map(len, texts[:-1]))), at)].place)
    system_text, gold_text = (repr(text[at : at + 15]) if text[at:] else "nothing more" for text in (found, wanted))
    raise InputError(places[1], f"the texts differ: the system has {system_text} where {places[0]} has {gold_text}")


def locate_words(sentences: Sequence[Sentence]) -> tuple[str, list[list[Span]]]:
    """The text without its spaces, and each word's span in it. The words of a multiword token all have its span."""
    pieces, spans, end = [], [], 0
    for sentence in sentences:
        row: list[Span] = []
        multiword = {token.first: token for token in sentence.multiword_tokens}
        while len(row) < len(sentence.words):
            token = multiword.get(len(row) + 1)
            pieces.append(letters_of(token.columns[0] if token else sentence.words[len(row)].form))
            row += [(end, end := end + len(pieces[-1]))] * (max(token.last - len(row), 1) if token else 1)
        spans.append(row)
    return "".join(pieces), spans


def check_multiword_tokens(*sides: Sequence[Sentence]) -> None:
    if any(sentence.multiword_tokens for side in sides for sentence in side):
        _within_multiword_tokens(*((side, locate_words(side)[1]) for side in sides))


def _within_multiword_tokens(*sides: _Located) -> list[list[list[tuple[Word, list[Span]]]]]:
    """For each stretch that overlapping multiword tokens cover, each side's words with their sentence's spans."""
    stretches: list[Span] = []
    for start, end in sorted(
        row[token.first - 1] for side in sides for one, row in zip(*side, strict=True) for token in one.multiword_tokens
    ):
        if stretches and start < stretches[-1][1]:
            start, end = stretches[-1][0], max(stretches.pop()[1], end)
        stretches.append((start, end))
    inside: dict[int, list[list[tuple[Word, list[Span]]]]] = defaultdict(lambda: [[], []])
    for number, side in enumerate(sides if stretches else ()):
        for sentence, row in zip(*side, strict=True):
            for word, (start, end) in zip(sentence.words, row, strict=True):
                at = bisect_right(stretches, start, key=lambda stretch: stretch[0]) - 1
                if at >= 0 and end <= stretches[at][1]:
                    inside[at][number].append((word, row))
                    if len(inside[at][number]) > MAX_MULTIWORD:
                        cause = f"more than {MAX_MULTIWORD} words lie within a multiword token of either file"
                        raise InputError(sentence.place, f"{cause}, which is too many to align")
    return list(inside.values())


def _pair_within_multiword_tokens(*sides: _Located) -> None:
    """The words of a multiword token have no spans of their own, so they pair by form and share a made-up span."""
    made_up = count(-2, -1)
    for gold, predicted in _within_multiword_tokens(*sides):
        for word, row in gold + predicted:
            row[word.id - 1] = row[word.id - 1][0], next(made_up)
        forms = ([word.form.lower() for word, _ in words] for words in (gold, predicted))
        for a, b, size in SequenceMatcher(None, next(forms), next(forms), autojunk=False).get_matching_blocks():
            for (word, row), (partner, other) in zip(gold[a : a + size], predicted[b : b + size], strict=True):
                other[partner.id - 1] = row[word.id - 1]


def _head_span(word: Word, spans: Sequence[Span]) -> Span | None:
    if word.head is None or not 0 <= word.head <= len(spans):
        return None
    return spans[word.head - 1] if word.head else (-1, -1)
