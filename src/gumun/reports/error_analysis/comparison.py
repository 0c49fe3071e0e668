"""Two runs on the same sentences: how far apart they are, how surely, and on which labels."""

import logging
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gumun.errors import GumunError, InputError, Place
from gumun.reports.error_analysis import analyse
from gumun.reports.error_analysis.base import MOST_LABELS, ErrorAnalysis
from gumun.reports.run_folder import RunFolder
from gumun.reports.tables import Cell, Number, Table
from gumun.scoring.significance import RESAMPLES, paired_bootstrap
from gumun.text.files import user_path
from gumun.treebank.brackets import format_brackets
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)


class _Side(NamedTuple):
    errors: ErrorAnalysis
    # For each metric that the run reported, a (credit, total) pair a sentence.
    counts: dict[str, list[tuple[int, int]]]


class Comparison:
    """Run B against run A, on `split`: by default test if both scored it, else dev."""

    def __init__(self, run_a: str | Path, run_b: str | Path, split: str | None = None) -> None:
        folders = [RunFolder(user_path(run)) for run in (run_a, run_b)]
        self.split = _choose_split(folders, split)
        (gold, predicted_a), (gold_b, predicted_b) = (folder.read_split(self.split) for folder in folders)
        _check_same_gold(gold, gold_b)
        results = [folder.read_metrics() for folder in folders]
        self._sides = []
        for result, *sentences in ((results[0], gold, predicted_a), (results[1], gold_b, predicted_b)):
            errors = analyse(*sentences)
            self._sides.append(_Side(errors, errors.count_by_sentence(result[self.split])))
        a, b = self._sides
        shared = [metric for metric in a.counts if metric in b.counts]
        # A column that is all right on both sides was given to the systems.
        self._metrics = [name for name in shared if any(x != y for x, y in a.counts[name] + b.counts[name])] or shared
        if not shared:
            raise GumunError(f"{run_a} and {run_b} have no metric in common that can be counted by sentence")
        for notice in dict.fromkeys(result["notice"] for result in results if result.get("notice")):
            log.warning("%s", notice)
        self._title = f"{run_b} (B) against {run_a} (A) on {self.split}, {len(gold)} sentences"

    def scores(self, *, resamples: int = RESAMPLES, seed: int = 0) -> Table:
        rows: list[list[Cell]] = []
        for metric in self._metrics:
            a, b = (side.counts[metric] for side in self._sides)
            found = paired_bootstrap(a, b, resamples=resamples, seed=seed)
            spread = map(_signed, (found.difference, found.low, found.high))
            p_value = Number(found.p_value, f"{found.p_value:.{len(str(resamples - 1))}f}")
            rows.append([metric, found.a, found.b, *spread, p_value])
        return Table(self._title, ["Metric", "A", "B", "B - A", "95% from", "95% to", "p"], rows)

    def labels(self) -> Table:
        """Each gold label's part of the difference, the largest first. The parts add up to the whole."""
        a, b = (side.errors for side in self._sides)
        metric = [name for name in a.available if name in b.available][-1]
        sides = [{score.label: score for score in errors.label_scores(metric)} for errors in (a, b)]
        totals = [sum(score.gold + score.predicted for score in side.values()) for side in sides]
        parts = []
        for label, gold, *_ in sides[0].values():
            if gold:
                right_a, right_b = (side[label].right for side in sides)
                parts.append((label, gold, right_a, right_b, 200 * (right_b / totals[1] - right_a / totals[0])))
        parts = sorted((part for part in parts if part[-1]), key=lambda part: -abs(part[-1]))
        if rest := parts[MOST_LABELS:]:
            gold, right_a, right_b, points = (sum(column) for column in list(zip(*rest, strict=True))[1:])
            parts[MOST_LABELS:] = [(f"({len(rest)} others)", gold, right_a, right_b, points)]
        rows: list[list[Cell]] = [
            [label, gold, 100 * right_a / gold, 100 * right_b / gold, _signed(points)]
            for label, gold, right_a, right_b, points in parts
        ]
        columns = ["Label", "Gold", "Recall A", "Recall B", f"{metric} points"]
        return Table(f"The labels behind the difference in {metric}", columns, rows)


def _signed(value: float) -> Number:
    return Number(value, f"{value:+z.2f}")


def _choose_split(folders: Sequence[RunFolder], wanted: str | None) -> str:
    scored = []
    for folder in folders:
        place = Place(str(folder.path))
        if not (metrics := folder.read_metrics()):
            if not (record := folder.read_record()):
                raise InputError(place, "is not a run folder: it has no metrics.json")
            raise InputError(place, f"failed: {record['error']}" if "error" in record else "has not finished")
        scored.append([split for split in folder.splits() if isinstance(metrics.get(split), dict)])
        if not scored[-1] or (wanted and wanted not in scored[-1]):
            others = f" for {wanted}, only for {' and '.join(scored[-1])}" if scored[-1] else " with their gold files"
            raise InputError(place, f"has no predictions{others}")
    shared = [split for split in (wanted, "test", "dev", *scored[0]) if split and all(split in has for has in scored)]
    if not shared:
        raise GumunError(f"the runs scored no split in common: {', '.join(scored[0])} against {', '.join(scored[1])}")
    return shared[0]


def _check_same_gold(a: Sequence[Sentence], b: Sequence[Sentence]) -> None:
    def annotation(sentence: Sentence) -> list[tuple[object, ...]]:
        return [(word.form, word.lemma, word.upos, word.xpos, word.head, word.deprel) for word in sentence.words]

    advice = "a paired test needs runs that were scored on the same data"
    for first, second in zip(a, b, strict=False):
        other_tree = first.tree and second.tree and format_brackets(first.tree) != format_brackets(second.tree)
        if other_tree or annotation(first) != annotation(second):
            raise InputError(second.place, f"this gold sentence differs from that at {first.place}; {advice}")
    if len(a) != len(b):
        raise GumunError(f"{a[0].place.source} has {len(a)} sentences and {b[0].place.source} has {len(b)}; {advice}")
