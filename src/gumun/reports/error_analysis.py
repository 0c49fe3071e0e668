"""Error analysis of a run's predictions, as tables and drawings, for its report and for notebooks."""

from collections.abc import Collection, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from gumun.errors import InputError, Place
from gumun.reports import svg
from gumun.reports.run_folder import RunFolder
from gumun.reports.tables import Cell, Table
from gumun.reports.trees import draw_tree, fits_across, scrolling
from gumun.scoring import breakdowns, units
from gumun.scoring.alignment import Judged, judge, shared_metrics
from gumun.treebank.sentence import Sentence

# Taggers have thousands of tag sequences.
MOST_LABELS = 50


class Drawings(NamedTuple):
    """Drawn sentences, which a page and Jupyter both show as they are."""

    html: str

    def __html__(self) -> str:
        return self.html

    _repr_html_ = __html__

    def __repr__(self) -> str:
        return f"<{self.html.count('<figure')} drawn sentences>"


class ErrorAnalysis:
    """Predictions against gold. `metric` is the most telling one that the system's columns allow."""

    def __init__(self, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        self._gold, self._predicted = gold, predicted
        self.judged = judge(gold, predicted)
        self.available = shared_metrics(gold, predicted)
        self.metric = self.available[-1]

    @classmethod
    def of_run(cls, run_folder: str | Path, split: str = "dev") -> "ErrorAnalysis":
        folder = RunFolder(Path(run_folder).expanduser())
        if split not in (splits := folder.splits()):
            others = f", only for {' and '.join(splits)}" if splits else ""
            raise InputError(Place(str(folder.path)), f"has no predictions for {split}{others}")
        return cls(*folder.read_split(split))

    @cached_property
    def metrics(self) -> list[str]:
        """A column without one error was given to the system, so it is left out."""
        wrong = [name for name in self.available if any(breakdowns.mistakes(s, name) for s in self.judged)]
        return wrong or [self.metric]

    def count_by_sentence(self, wanted: Collection[str]) -> dict[str, list[tuple[int, int]]]:
        """The pairs that the paired bootstrap takes, for those of the wanted metrics that have them."""
        names = ["MorphemeF1" if name == "Analyses" else name for name in self.available]
        if all(len(s.predicted_words) == len(s.verdicts) and not breakdowns.mistakes(s, "Words") for s in self.judged):
            names = names[1:] or names
        counts = {name: [sentence.counts(name) for sentence in self.judged] for name in names if name in wanted}
        if "UnitUAS" in wanted:
            counts["UnitUAS"] = units.count_by_sentence(self._gold, self._predicted)
        return counts

    def label_scores(self, metric: str) -> list[breakdowns.LabelScore]:
        return breakdowns.by_label(self.judged, metric)

    def by_label(self) -> Table:
        scores = self.label_scores(self.metric)
        rows: list[list[Cell]] = [
            [label, gold, found, _share(right, found), _share(right, gold), _share(2 * right, gold + found)]
            for label, gold, found, right in scores[:MOST_LABELS]
        ]
        cut = f", the {MOST_LABELS} most frequent of {len(scores)}" if len(scores) > MOST_LABELS else ""
        return Table(
            f"By label ({self.metric}{cut})", ["Label", "Gold", "Predicted", "Precision", "Recall", "F1"], rows
        )

    def by_arc_length(self) -> Table:
        groups = breakdowns.by_arc_length(self.judged) if "UAS" in self.available else {}
        return self._accuracies("By arc length", "Distance to gold head", groups)

    def by_sentence_length(self) -> Table:
        return self._accuracies("By sentence length", "Length", breakdowns.by_sentence_length(self.judged))

    def by_unseen_words(self) -> Table:
        return self._accuracies("By unseen words", "Form in train", breakdowns.by_novelty(self.judged))

    def _accuracies(self, title: str, column: str, groups: breakdowns.Groups) -> Table:
        rows: list[list[Cell]] = [
            [name, len(verdicts), *(breakdowns.accuracy(verdicts, metric) for metric in self.metrics)]
            for name, verdicts in groups.items()
        ]
        return Table(title, [column, "Gold words", *self.metrics], rows)

    def confusions(self, count: int = 20) -> Table:
        pairs = breakdowns.confusions(self.judged, self.metric)
        rows: list[list[Cell]] = [[*pair, n, _share(n, pairs.total())] for pair, n in pairs.most_common(count)]
        return Table("Label confusions", ["Gold", "Predicted", "Words", "% of confusions"], rows)

    def worst_sentences(self, count: int = 10) -> Drawings:
        worst = breakdowns.worst_sentences(self.judged, self.metric, count)
        return Drawings("".join(self._draw(sentence) for sentence in worst))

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
        note = " · ".join(filter(None, [gold.sent_id, wrong]))
        return figure(gold.text, note, [draw_tree(gold, errors=gold_errors, across=across)], predicted)


def figure(text: str, note: str, gold: Sequence[str], predicted: Sequence[str]) -> str:
    """Gold and predicted drawings, side by side where there is room. The style is inline, for Jupyter."""
    sides = "".join(
        f'<div style="max-width:100%"><b>{name}</b>{"".join(map(scrolling, drawings))}</div>'
        for name, drawings in (("Gold", gold), ("Predicted", predicted))
    )
    return (
        f'<figure><figcaption lang="ko">{svg.as_text(text)} <small>{svg.as_text(note)}</small></figcaption>'
        f'<div style="display:flex;flex-wrap:wrap;gap:8px 32px">{sides}</div></figure>\n'
    )


def _share(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None
