"""Error analysis of tags and dependencies, word by word."""

from collections.abc import Collection, Iterator, Sequence
from functools import cached_property, partial

from gumun.reports.error_analysis.base import Breakdown, Confusion, ErrorAnalysis, Pair
from gumun.reports.error_analysis.drawings import Drawn, Layout
from gumun.reports.tables import Cell, Table
from gumun.scoring import breakdowns, units
from gumun.scoring.alignment import WITHOUT_TREE, count_without_tree, filled_parts, judge, shared_metrics
from gumun.scoring.breakdowns import LabelScore
from gumun.treebank.drawing import draw_narrow_tree, draw_tree, fits_across
from gumun.treebank.sentence import Sentence, Word


class WordErrors(ErrorAnalysis):
    lengths = "By arc length", "Distance to gold head", (*breakdowns.ARC_LENGTHS.names, "root")

    def __init__(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        self.gold, self._predicted = gold, predicted
        self.judged = judge(gold, predicted)
        self.available = shared_metrics(gold, predicted)
        if "head" in filled_parts(predicted) and (count := count_without_tree(gold).get(WITHOUT_TREE)):
            self.left_out = f" ({count} without a gold tree, and so in no tree score)"

    @cached_property
    def metrics(self) -> list[str]:
        """The metrics to show. One without any error judges a column that the system was given."""
        wrong = [name for name in self.available if any(breakdowns.mistakes(s, name) for s in self.judged)]
        return wrong or [self.metric]

    def count_by_sentence(self, wanted: Collection[str]) -> dict[str, list[tuple[int, int]]]:
        names = ["MorphemeF1" if name == "Analyses" else name for name in self.available]
        counts = {name: [sentence.counts(name) for sentence in self.judged] for name in names if name in wanted}
        if "UnitUAS" in wanted:
            counts["UnitUAS"] = units.count_by_sentence(self.gold, self._predicted)
        return counts

    def label_scores(self, metric: str) -> list[LabelScore]:
        return breakdowns.by_label(self.judged, metric)

    def by_arc_length(self) -> Table:
        groups = breakdowns.by_arc_length(self.judged) if "UAS" in self.available else {}
        return self._accuracies(*self.lengths[:2], groups)

    def by_sentence_length(self) -> Table:
        return self._accuracies("By sentence length", "Length", breakdowns.by_sentence_length(self.judged))

    def by_unseen_words(self) -> Table:
        """Empty unless the gold words say which are unseen."""
        groups = breakdowns.by_novelty(self.judged)
        return self._accuracies("By unseen words", "Form in train", groups if "unseen" in groups else {})

    def _accuracies(self, title: str, column: str, groups: breakdowns.Groups) -> Table:
        rows: list[list[Cell]] = [
            [name, len(verdicts), *(breakdowns.accuracy(verdicts, metric) for metric in self.metrics)]
            for name, verdicts in groups.items()
        ]
        return Table(title, [column, "Gold words", *self.metrics], rows)

    def scores_in(self, sentence: int, breakdown: Breakdown, metric: str) -> list[LabelScore]:
        judged = self.judged[sentence : sentence + 1]
        if breakdown == "label":
            return breakdowns.by_label(judged, metric)
        groups = breakdowns.by_arc_length(judged) if metric in ("UAS", "LAS") else {}
        return [
            LabelScore(name, len(verdicts), len(verdicts), sum(verdict.passes(metric) for verdict in verdicts))
            for name, verdicts in groups.items()
        ]

    def mistakes(self, metric: str) -> list[int]:
        return [breakdowns.mistakes(sentence, metric) for sentence in self.judged]

    def find_confusions(self) -> Iterator[tuple[Pair, Confusion]]:
        for at, sentence in enumerate(self.judged):
            for pair, (gold, predicted, *_) in breakdowns.confusions(sentence, self.metric):
                sides = (gold, [sentence.gold]), (predicted, sentence.predicted)
                heads = tuple(_head_of(*side) for side in sides) if self.metric == "LAS" else ()
                yield pair, Confusion(at, gold.id, gold.form, heads)

    def draw(self, sentence: int, layout: Layout, metric: str) -> Drawn:
        judged = self.judged[sentence]
        across = all(map(fits_across, [judged.gold, *judged.predicted]))
        draw = draw_narrow_tree if layout == "narrow" else partial(draw_tree, across=across)
        errors = {id(word): frozenset({"form"}) for word in judged.predicted_words}
        errors |= {id(verdict.predicted): verdict.errors for verdict in judged.verdicts}
        return Drawn(
            [draw(judged.gold, errors={verdict.gold.id: verdict.errors for verdict in judged.verdicts})],
            [draw(one, errors={word.id: errors.get(id(word), ()) for word in one.words}) for one in judged.predicted],
            f"{breakdowns.mistakes(judged, metric)} of {len(judged.gold.words)} words wrong",
        )


def _head_of(word: Word | None, sentences: Sequence[Sentence]) -> str:
    for words in (sentence.words for sentence in sentences):
        if word and word.head and word.head <= len(words) and any(own is word for own in words):
            return words[word.head - 1].form
    return "(root)" if word and word.head == 0 else ""
