"""Two systems on the same sentences: how far apart they are, how surely, and on which labels."""

import logging
from pathlib import Path

from gumun.errors import GumunError
from gumun.files.paths import source_name
from gumun.reports.error_analysis import analyse
from gumun.reports.error_analysis.base import MOST_LABELS
from gumun.reports.error_analysis.outputs import read_outputs
from gumun.reports.tables import Cell, Number, Table
from gumun.scoring.significance import RESAMPLES, paired_bootstrap

log = logging.getLogger(__name__)


class Comparison:
    """B against A, each a run folder or a CoNLL-U file. Files are judged against `gold`, or the other side's gold.

    `split` defaults to the one whose text the files have, else to test if both runs scored it, else to dev.
    """

    def __init__(
        self,
        run_a: str | Path,
        run_b: str | Path,
        split: str | None = None,
        *,
        gold: str | Path | None = None,
        cross_scheme: bool = False,
    ) -> None:
        outputs, self.split = read_outputs([run_a, run_b], split, gold, cross_scheme)
        self._errors = [analyse(output.gold, output.predicted) for output in outputs]
        a, b = (errors.count_by_sentence(output.metrics) for errors, output in zip(self._errors, outputs, strict=True))
        shared = {metric: (a[metric], b[metric]) for metric in a if metric in b}
        # A metric that is perfect on both sides judges a column that the systems were given, so it is left out.
        self._counts = {name: shared[name] for name in shared if any(x != y for x, y in a[name] + b[name])} or shared
        if not shared:
            raise GumunError(f"{run_a} and {run_b} have no metric in common that can be counted by sentence")
        for notice in dict.fromkeys(output.notice for output in outputs if output.notice):
            log.warning("%s", notice)
        if len(helped := [output.name for output in outputs if output.has_gold_tokens]) == 1:
            log.warning("Only %s has the gold tokens and sentences. If it was given them, that favours it.", *helped)
        names, data = [output.name for output in outputs], self.split if gold is None else source_name(gold)
        self._title = f"{names[1]} (B) against {names[0]} (A) on {data}, {len(outputs[0].gold)} sentences"
        self._title += self._errors[0].left_out

    def scores(self, *, resamples: int = RESAMPLES, seed: int = 0) -> Table:
        rows: list[list[Cell]] = []
        for metric, (a, b) in self._counts.items():
            found = paired_bootstrap(a, b, resamples=resamples, seed=seed)
            spread = map(_signed, (found.difference, found.low, found.high))
            p_value = Number(found.p_value, f"{found.p_value:.{len(str(resamples - 1))}f}")
            rows.append([metric, found.a, found.b, *spread, p_value])
        return Table(self._title, ["Metric", "A", "B", "B - A", "95% from", "95% to", "p"], rows)

    def labels(self) -> Table:
        """Each gold label's part of the difference, the largest first. The parts add up to the whole."""
        a, b = self._errors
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
