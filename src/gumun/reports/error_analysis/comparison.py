"""Two systems, or two settings over their seeds, on the same sentences: how far apart, how surely, and where."""

import logging
from collections.abc import Sequence
from functools import cached_property
from pathlib import Path
from statistics import fmean

import numpy as np
from numpy.typing import NDArray

from gumun.errors import GumunError
from gumun.files.paths import source_name
from gumun.reports.error_analysis import analyse
from gumun.reports.error_analysis.base import MOST_LABELS, Breakdown
from gumun.reports.error_analysis.groups import Group, Source, group_of, groups_by
from gumun.reports.error_analysis.outputs import Output, read_outputs
from gumun.reports.summaries import headline
from gumun.reports.tables import Cell, Table, p_cell, signed
from gumun.runtime.progress import progress_bar
from gumun.scoring.breakdowns import SENTENCE_LENGTHS
from gumun.scoring.significance import RESAMPLES, Difference, across_seeds, paired_bootstrap

log = logging.getLogger(__name__)
Counts = NDArray[np.int64]  # [runs, sentences, (credit, total)]
_DIFFERENCE = ["A", "B", "B - A", "95% from", "95% to", "p"]


class Side:
    """The outputs of one group, judged."""

    def __init__(self, name: str, outputs: Sequence[Output]) -> None:
        self.name, self.outputs = name, outputs
        self.errors = [analyse(one.gold, one.predicted) for one in progress_bar(outputs, f"Judging {name}", "run")]
        own = [errors.count_by_sentence(one.metrics) for errors, one in zip(self.errors, outputs, strict=True)]
        self.counts = {name: np.array([one[name] for one in own]) for name in own[0] if all(name in o for o in own)}

    def counts_by(self, breakdown: Breakdown, metric: str) -> dict[str, Counts]:
        found: dict[str, Counts] = {}
        for run, errors in enumerate(self.errors):
            for sentence in range(len(errors.gold)):
                for name, gold, predicted, right in errors.scores_in(sentence, breakdown, metric):
                    if name not in found:
                        found[name] = np.zeros((len(self.errors), len(errors.gold), 2), np.int32)
                    found[name][run, sentence] = 2 * right, gold + predicted
        return found


class Comparison:
    """B against A. Each is a run folder or a CoNLL-U file; or several, as a list or a sweep's folder, for a mean.

    Files are judged against `gold`, or the other side's gold. `split` defaults to the one whose text the files have,
    else to test if all runs scored it, else to dev.
    """

    def __init__(
        self,
        run_a: Source | Sequence[Source],
        run_b: Source | Sequence[Source],
        split: str | None = None,
        *,
        gold: str | Path | None = None,
        cross_scheme: bool = False,
    ) -> None:
        (a, b), split = _read_sides([group_of(run_a), group_of(run_b)], split, gold, cross_scheme)
        self._set(a, b, split, gold, 1)

    @classmethod
    def by(
        cls,
        sweep: Source | Sequence[Source],
        keys: str | Sequence[str],
        split: str | None = None,
        *,
        baseline: str | None = None,
        gold: str | Path | None = None,
        cross_scheme: bool = False,
    ) -> "list[Comparison]":
        """Each value of a setting against the `baseline` value, by default the first, corrected for their number."""
        groups = groups_by(sweep, [keys] if isinstance(keys, str) else keys, baseline)
        (first, *others), split = _read_sides(groups, split, gold, cross_scheme)
        comparisons = [cls.__new__(cls) for _ in others]
        for comparison, other in zip(comparisons, others, strict=True):
            comparison._set(first, other, split, gold, len(others))
        return comparisons

    def _set(self, a: Side, b: Side, split: str | None, gold: str | Path | None, among: int) -> None:
        self.a, self.b, self.split, self.among = a, b, split, among
        shared = {name: (own, b.counts[name]) for name, own in a.counts.items() if name in b.counts}
        if not shared:
            raise GumunError(f"{a.name} and {b.name} have no metric in common that can be counted by sentence")
        # A metric that is perfect on both sides judges a column that the systems were given, so it is left out.
        self.counts = {name: both for name, both in shared.items() if np.diff(np.concatenate(both)).any()} or shared
        self.has_seeds = len(a.outputs) + len(b.outputs) > 2
        # What the breakdowns judge.
        self.metric = [name for name in a.errors[0].available if name in b.errors[0].available][-1]
        self.notices = list(dict.fromkeys(one.notice for one in (*a.outputs, *b.outputs) if one.notice))
        if len(helped := [side.name for side in (a, b) if side.outputs[0].has_gold_tokens]) == 1:
            self.notices.append(
                f"Only {helped[0]} has the gold tokens and sentences. If it was given them, that favours it."
            )
        for notice in self.notices:
            log.warning("%s", notice)
        data = split if gold is None else source_name(gold)
        self.title = f"{self._named(b, 'B')} against {self._named(a, 'A')} on {data}, {len(a.errors[0].gold)} sentences"
        self.title += a.errors[0].left_out + f"; corrected for {among} comparisons" * (among > 1)

    def _named(self, side: Side, letter: str) -> str:
        count = len(side.outputs)
        return (
            f"{side.name} ({letter}, {count} run{'s' * (count > 1)})" if self.has_seeds else f"{side.name} ({letter})"
        )

    def differences(self, *, resamples: int = RESAMPLES, seed: int = 0) -> dict[str, Difference]:
        """For each metric. With one run a side it is a paired bootstrap, and else a test over seeds and sentences."""
        if self.has_seeds:
            return {name: across_seeds(a, b, comparisons=self.among) for name, (a, b) in self.counts.items()}
        options = {"resamples": resamples, "seed": seed, "comparisons": self.among}
        return {name: paired_bootstrap(a[0], b[0], **options) for name, (a, b) in self.counts.items()}

    def scores(self, *, resamples: int = RESAMPLES, seed: int = 0) -> Table:
        return self.table_of(self.differences(resamples=resamples, seed=seed), resamples)

    def table_of(self, differences: dict[str, Difference], resamples: int = RESAMPLES) -> Table:
        rows = [[name, *_cells(found, len(str(resamples - 1)))] for name, found in differences.items()]
        return Table(self.title, ["Metric", *_DIFFERENCE], rows)

    def labels(self) -> Table:
        """Each gold label's part of the difference, the largest first. The parts add up to the whole."""
        (right_a, points_a), (right_b, points_b) = (self._means_by_label(side) for side in (self.a, self.b))
        parts = [
            (label, gold, right_a[label], right_b[label], points_b[label] - points_a[label])
            for label, gold in self._gold_labels.items()
        ]
        parts = sorted((part for part in parts if abs(part[-1]) > 1e-9), key=lambda part: -abs(part[-1]))
        if rest := parts[MOST_LABELS:]:
            _, golds, in_a, in_b, points = zip(*rest, strict=True)
            parts[MOST_LABELS:] = [(f"({len(rest)} others)", sum(golds), sum(in_a), sum(in_b), sum(points))]
        rows: list[list[Cell]] = [
            [label, gold, 100 * a / gold, 100 * b / gold, signed(points)] for label, gold, a, b, points in parts
        ]
        columns = ["Label", "Gold", "Recall A", "Recall B", f"{self.metric} points"]
        return Table(f"The labels behind the difference in {self.metric}", columns, rows)

    @cached_property
    def _gold_labels(self) -> dict[str, int]:
        return {label: gold for label, gold, *_ in self.a.errors[0].label_scores(self.metric) if gold}

    def _means_by_label(self, side: Side) -> tuple[dict[str, float], dict[str, float]]:
        """Over the runs: how many of each gold label are right, and how many points of the score that is."""
        runs = [{score.label: score for score in errors.label_scores(self.metric)} for errors in side.errors]
        totals = [sum(score.gold + score.predicted for score in run.values()) for run in runs]
        right = {label: [run[label].right for run in runs] for label in self._gold_labels}
        points = {label: fmean(200 * np.array(own) / totals) for label, own in right.items()}
        return {label: fmean(own) for label, own in right.items()}, points

    def by_label(self) -> Table:
        labels = list(self._gold_labels)[:MOST_LABELS]
        return self._breakdown(f"By label (F1 of {self.metric})", "Label", labels, *self._counts_by("label"))

    def by_arc_length(self) -> Table:
        title, column, order = self.a.errors[0].lengths
        return self._breakdown(f"{title} ({self.metric})", column, order, *self._counts_by("length"))

    def by_sentence_length(self) -> Table:
        metric = self.main_metric
        bins = np.array([SENTENCE_LENGTHS.name(len(sentence.words)) for sentence in self.a.errors[0].gold])
        a, b = ({name: own[:, bins == name] for name in set(bins)} for own in self.counts[metric])
        return self._breakdown(f"By sentence length ({metric})", "Words", SENTENCE_LENGTHS.names, a, b)

    @property
    def main_metric(self) -> str:
        return headline(self.counts)[-1]

    def _counts_by(self, breakdown: Breakdown) -> list[dict[str, Counts]]:
        return [side.counts_by(breakdown, self.metric) for side in (self.a, self.b)]

    def _breakdown(
        self, title: str, column: str, order: Sequence[str], a: dict[str, Counts], b: dict[str, Counts]
    ) -> Table:
        names = [name for name in order if name in a and name in b and a[name][..., 1].any()]
        found = {name: across_seeds(a[name], b[name], comparisons=self.among * len(names)) for name in names}
        return Table(title, [column, *_DIFFERENCE], [[name, *_cells(own, 4)] for name, own in found.items()])


def _read_sides(
    groups: Sequence[Group], split: str | None, gold: str | Path | None, cross_scheme: bool
) -> tuple[list[Side], str | None]:
    outputs, split = read_outputs([source for group in groups for source in group.sources], split, gold, cross_scheme)
    remaining = iter(outputs)
    return [Side(group.name, [next(remaining) for _ in group.sources]) for group in groups], split


def _cells(found: Difference, decimals: int) -> list[Cell]:
    return [found.a, found.b, *map(signed, (found.difference, found.low, found.high)), p_cell(found.p_value, decimals)]
