"""Error analysis of tags and dependencies, word by word."""

from collections import Counter
from collections.abc import Collection, Sequence
from functools import cached_property

from gumun.reports.error_analysis.base import Drawings, ErrorAnalysis, figure
from gumun.reports.tables import Cell, Table
from gumun.scoring import breakdowns, units
from gumun.scoring.alignment import WITHOUT_TREE, Judged, count_without_tree, filled_parts, judge, shared_metrics
from gumun.treebank.drawing import draw_tree, fits_across
from gumun.treebank.sentence import Sentence


class WordErrors(ErrorAnalysis):
    def __init__(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        self._gold, self._predicted = gold, predicted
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
            counts["UnitUAS"] = units.count_by_sentence(self._gold, self._predicted)
        return counts

    def label_scores(self, metric: str) -> list[breakdowns.LabelScore]:
        return breakdowns.by_label(self.judged, metric)

    def by_arc_length(self) -> Table:
        groups = breakdowns.by_arc_length(self.judged) if "UAS" in self.available else {}
        return self._accuracies("By arc length", "Distance to gold head", groups)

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

    def confused_labels(self) -> Counter[tuple[str, str]]:
        return breakdowns.confusions(self.judged, self.metric)

    def worst_sentences(self, count: int = 10) -> Drawings:
        worst = breakdowns.worst_sentences(self.judged, self.metric, count)
        return Drawings([self._draw(sentence) for sentence in worst])

    def _draw(self, sentence: Judged) -> str:
        gold, across = sentence.gold, all(map(fits_across, [sentence.gold, *sentence.predicted]))
        gold_errors = {verdict.gold.id: verdict.errors for verdict in sentence.verdicts}
        errors = {id(word): frozenset({"form"}) for word in sentence.predicted_words}
        errors |= {id(verdict.predicted): verdict.errors for verdict in sentence.verdicts}
        predicted = [
            draw_tree(one, errors={word.id: errors.get(id(word), ()) for word in one.words}, across=across)
            for one in sentence.predicted
        ]
        wrong = f"{breakdowns.mistakes(sentence, self.metric)} of {len(gold.words)} words wrong"
        return figure(gold, wrong, [draw_tree(gold, errors=gold_errors, across=across)], predicted)
