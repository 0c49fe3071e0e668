"""Error analysis of phrase trees, on the labelled brackets that F1 counts."""

from collections import Counter
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import NamedTuple

from gumun.reports.error_analysis.base import Breakdown, Confusion, ErrorAnalysis, Pair, precision_and_recall
from gumun.reports.error_analysis.drawings import Drawn, Layout
from gumun.reports.tables import Table
from gumun.scoring.breakdowns import SENTENCE_LENGTHS, Bins, LabelScore
from gumun.treebank.drawing import draw_narrow_phrases, draw_phrases
from gumun.treebank.phrase import Phrase
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import phrase_spans

SPAN_LENGTHS = Bins((1, 2, 4, 8, 16, 32))


class _Bracket(NamedTuple):
    start: int
    end: int
    phrase: Phrase
    matched: bool


class _Pair(NamedTuple):
    gold: Sentence
    predicted: Sentence
    wanted: list[_Bracket]
    found: list[_Bracket]

    @property
    def mistakes(self) -> int:
        return sum(not bracket.matched for bracket in self.wanted + self.found)


def _brackets(sentence: Sentence, other: Sentence) -> list[_Bracket]:
    assert sentence.tree and other.tree
    unused = Counter((start, end, phrase.category) for start, end, phrase in phrase_spans(other.tree, by_morpheme=True))
    brackets = []
    for start, end, phrase in phrase_spans(sentence.tree, by_morpheme=True):
        brackets.append(_Bracket(start, end, phrase, unused[start, end, phrase.category] > 0))
        unused[start, end, phrase.category] -= 1
    return brackets


class PhraseErrors(ErrorAnalysis):
    available = ("F1",)
    lengths = "By span length", "Morphemes", SPAN_LENGTHS.names

    def __init__(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        self.gold = gold
        self._pairs = [_Pair(a, b, _brackets(a, b), _brackets(b, a)) for a, b in zip(gold, predicted, strict=True)]

    def count_by_sentence(self, wanted: Collection[str]) -> dict[str, list[tuple[int, int]]]:
        totals = [len(pair.wanted) + len(pair.found) for pair in self._pairs]
        counts = {
            "F1": [(total - pair.mistakes, total) for pair, total in zip(self._pairs, totals, strict=True)],
            "ExactMatch": [(int(not pair.mistakes), 1) for pair in self._pairs],
        }
        return {metric: pairs for metric, pairs in counts.items() if metric in wanted}

    def label_scores(self, metric: str) -> list[LabelScore]:
        return _scores(self._pairs, _category)

    def by_arc_length(self) -> Table:
        return precision_and_recall(*self.lengths[:2], _scores(self._pairs, _length, SPAN_LENGTHS.names))

    def by_sentence_length(self) -> Table:
        scores = _scores(
            self._pairs, lambda sentence, _: SENTENCE_LENGTHS.name(len(sentence.words)), SENTENCE_LENGTHS.names
        )
        return precision_and_recall("By sentence length", "Words", scores)

    def by_unseen_words(self) -> Table:
        bins = Bins((0, 1, 3, 6), first=0)
        unseen = {id(p.gold): sum(word.get_misc("Unseen") == "Yes" for word in p.gold.words) for p in self._pairs}
        scores = _scores(self._pairs, lambda sentence, _: bins.name(unseen[id(sentence)]), bins.names)
        return precision_and_recall("By unseen words", "Unseen in the sentence", scores if any(unseen.values()) else [])

    def scores_in(self, sentence: int, breakdown: Breakdown, metric: str) -> list[LabelScore]:
        return _scores(self._pairs[sentence : sentence + 1], _category if breakdown == "label" else _length)

    def mistakes(self, metric: str) -> list[int]:
        return [pair.mistakes for pair in self._pairs]

    def find_confusions(self) -> Iterator[tuple[Pair, Confusion]]:
        """The pairs of a missed and a spurious bracket over the same morphemes."""
        for at, pair in enumerate(self._pairs):
            spurious = {(start, end): phrase.category for start, end, phrase, matched in pair.found if not matched}
            # The tokens of a tree may have morphemes alone.
            tokens = pair.gold.tree.tokens() if pair.gold.tree else []
            forms = {id(token): word.form for token, word in zip(tokens, pair.gold.words, strict=False)}
            for start, end, phrase, matched in pair.wanted:
                if not matched and (start, end) in spurious:
                    text = " ".join(forms.get(id(token), token.form) for token in phrase.tokens())
                    yield (phrase.category, spurious.pop((start, end))), Confusion(at, 0, text)

    def draw(self, sentence: int, layout: Layout, metric: str) -> Drawn:
        pair, draw = self._pairs[sentence], draw_narrow_phrases if layout == "narrow" else draw_phrases
        missed, spurious = ([one.phrase for one in side if not one.matched] for side in (pair.wanted, pair.found))
        verdict = f"brackets: {len(missed)} of {len(pair.wanted)} missed, {len(spurious)} spurious"
        return Drawn([draw(pair.gold, wrong=missed)], [draw(pair.predicted, wrong=spurious)], verdict)


def _category(_: Sentence, bracket: _Bracket) -> str:
    return bracket.phrase.category


def _length(_: Sentence, bracket: _Bracket) -> str:
    return SPAN_LENGTHS.name(bracket.end - bracket.start)


def _scores(
    pairs: Sequence[_Pair], name: Callable[[Sentence, _Bracket], str], order: Sequence[str] = ()
) -> list[LabelScore]:
    gold = [(name(pair.gold, bracket), bracket.matched) for pair in pairs for bracket in pair.wanted]
    wanted, right = Counter(key for key, _ in gold), Counter(key for key, matched in gold if matched)
    found = Counter(name(pair.gold, bracket) for pair in pairs for bracket in pair.found)
    keys = order or sorted(wanted | found, key=lambda key: (-wanted[key], key))
    return [LabelScore(key, wanted[key], found[key], right[key]) for key in keys if wanted[key] or found[key]]
