"""One page over a folder of runs, and its two tables."""

import os
from collections.abc import Callable, Mapping, Sequence
from difflib import get_close_matches
from os.path import relpath
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import quote

from gumun.errors import GumunError
from gumun.files.paths import user_path
from gumun.reports import summaries
from gumun.reports.pages import render, thinned
from gumun.reports.plots import save_charts
from gumun.reports.runs import curves
from gumun.reports.runs.baseline import against_baseline
from gumun.reports.settings import differing_settings, find_group, swept_settings
from gumun.reports.summaries import RunSummary, SummaryCache, mean_and_deviation, mean_cell, setting_cell
from gumun.reports.tables import FORMATS, Cell, Number, Table, cell_text, p_cell, signed
from gumun.runs.folder import RunFolder, is_number
from gumun.scoring.significance import Difference

if TYPE_CHECKING:
    from matplotlib.figure import Figure

FIRST = "first"
_EXPORTS = ("csv", "markdown", "latex")


class Dashboard:
    """`scores` names the score columns, such as `dev/LAS`; by default they are each run's headline scores.

    The seeds table sets each row against the `baseline`: FIRST, or a row by its settings, as in `encoder.layers=3`.
    """

    def __init__(
        self,
        root: str | os.PathLike[str],
        scores: Sequence[str] = (),
        cache: SummaryCache | None = None,
        baseline: str | None = None,
    ) -> None:
        self.root = user_path(Path(root))
        self.runs = summaries.find_runs(self.root, cache)
        self._baseline, self._asked = baseline, scores
        self.groups = summaries.group_by_seed(self.runs)
        self.settings = differing_settings(self.runs)
        self._samples = {_data(run) for run in self.runs if run.sample}
        self._known = list(dict.fromkeys(name for run in self.runs for name in run.scores))
        for name in scores:
            if self._known and name not in self._known:  # until a run ends, any name may be right
                near = ", ".join(get_close_matches(name, self._known, cutoff=0.3)) or "SET/METRIC, such as dev/LAS"
                raise GumunError(f"no run has the score {name}; try {near}")
        self.scores = scores or self._headlines()

    def _experiment(self, run: RunSummary) -> str:
        """A run says only at its end that it used the sample. Until then, others with the same data tell."""
        sample = run.sample if run.metrics else _data(run) in self._samples
        return f"{run.experiment} (sample)" if sample else run.experiment

    def _headlines(self) -> list[str]:
        names = [
            f"{split}/{metric}"
            for run in self.runs
            for split, scores in (summaries.score_sets(run.metrics) or _scores_so_far(run)).items()
            if not split.endswith(("_raw", "_unseen"))
            for metric in summaries.headline(scores)
        ]
        return sorted(set(names), key=lambda name: (name.split("/")[0], names.index(name)))

    def runs_table(self) -> Table:
        rows: list[list[Cell]] = []
        for run in self.runs:
            seconds = run.metrics.get("seconds")
            scores = [run.scores.get(name) for name in self.scores]
            rows.append(
                [run.name, self._experiment(run), run.status]
                + [None if score is None else float(score) for score in scores]
                + [setting_cell(run.settings.get(key)) for key in self.settings]
                + [round(seconds) if is_number(seconds) else None]
            )
        return Table("Runs", ["run", "experiment", "status", *self.scores, *self.settings, "seconds"], rows)

    def seeds_table(self, *, joined: bool = True) -> Table:
        """Mean ± deviation in one cell, or else in two and their count in a third, for programs to read."""
        settings = [key for key in self.settings if key != "seed"]
        rows, described = [], set()
        for group in self.groups:
            row: list[Cell] = [self._experiment(group[0]), len(group)]
            for name in self.scores:
                values = [run.scores[name] for run in group if name in run.scores]
                row += [mean_cell(values, len(group))] if joined else [*mean_and_deviation(values), len(values)]
            own = [setting_cell(group[0].settings.get(key)) for key in settings]
            described.add((row[0], *own))
            rows.append(row + own)
        if len(described) < len(rows):  # only their data tells some rows apart
            settings.append("data hash")
            rows = [[*row, summaries.data_hash(group[0])] for row, group in zip(rows, self.groups, strict=True)]
        parts = [""] if joined else [" mean", " deviation", " n"]
        scores = [name + part for name in self.scores for part in parts]
        title, columns = "Mean and deviation over seeds", ["experiment", "seeds", *scores, *settings]
        baseline, tested = self._tested()
        for score, differences in tested.items():
            parts = ["difference", "95% interval", "p"] if joined else ["difference", "95% from", "95% to", "p"]
            columns += [f"{score} {part}" for part in parts]
            for at, (row, found) in enumerate(zip(rows, differences, strict=True)):
                row += _difference_cells(found, joined) if found else [None] * len(parts)
                if at == baseline and joined:
                    row[-len(parts)] = Number(0, "baseline")
        title += "; differences tested over seeds and sentences, with Bonferroni's correction" * bool(tested)
        return Table(title, columns, rows)

    def _tested(self) -> tuple[int, dict[str, list[Difference | None]]]:
        """A baseline that is asked for by name has to exist and be testable, unless its runs may be yet to end."""
        if self._baseline is None or not self.groups:
            return 0, {}
        if self._baseline == FIRST:
            return 0, against_baseline(self.root, self.groups, 0, self._asked)
        try:
            baseline = find_group(self._baseline, self.groups)
            if not (tested := against_baseline(self.root, self.groups, baseline, self._asked)):
                raise GumunError(
                    f"no row can be tested against {self._baseline}: that takes several seeds, predictions for the "
                    "same gold sentences, and a score that `gumun compare` has"
                )
        except GumunError:
            if any(run.status == "running" for run in self.runs):
                return 0, {}
            raise
        return baseline, tested

    def figures(self) -> dict[str, "Figure"]:
        """The learning curves and size curves, by the names of their files."""
        return {name: draw() for name, draw in self._charts().items()}

    def save_plots(self, folder: str | os.PathLike[str]) -> list[str]:
        """Those figures as PDF and SVG. Returns the names of the files."""
        if not (charts := self._charts()):
            raise GumunError(
                f"{self.root} has no finished run with a learning curve, nor runs on several sizes of data"
            )
        return save_charts(charts, user_path(Path(folder)), ["pdf", "svg"])

    def _charts(self) -> dict[str, Callable[[], "Figure"]]:
        return curves.charts(self.groups, self.scores)

    def page(self, folder: Path, live: Mapping[str, Any] | None = None) -> str:
        """The page as it should read in `folder`, from where it links to the reports. `live` describes its feed."""
        return render("dashboard.html", title=self.root.resolve().name, data=self.page_data(folder), live=live)

    def page_data(self, folder: Path) -> dict[str, Any]:
        number = {run.name: index for index, run in enumerate(self.runs)}
        runs_table = self.runs_table()
        notices = {(run.experiment, str(run.metrics["notice"])) for run in self.runs if run.metrics.get("notice")}
        return {
            "notices": sorted(notices),
            "runs": [self._describe(run, folder) for run in self.runs],
            "groups": [[number[run.name] for run in group] for group in self.groups],
            "settings": self.settings,
            "swept": [key for key in swept_settings(self.runs) if key != "seed"],
            "scores": [*self.scores, *(name for name in self._known if name not in self.scores)],
            "tables": {
                "runs": _for_page(runs_table, runs_table),
                "seeds": _for_page(self.seeds_table(), self.seeds_table(joined=False)),
            },
        }

    def _describe(self, run: RunSummary, folder: Path) -> dict[str, Any]:
        report = RunFolder(self.root / run.name).report
        return {
            "name": run.name,
            "experiment": self._experiment(run),
            "status": run.status,
            "error": run.error,
            "evidence": run.evidence,
            "report": _link(report, folder) if run.has_report else None,
            "settings": {key: run.settings[key] for key in self.settings if key in run.settings},
            "scores": run.scores,
            "curves": {
                name: {"axis": axis, "points": [(x, float(f"{y:.5g}")) for x, y in thinned(points)]}
                for name, (axis, points) in run.curves.items()
            },
        }


def _difference_cells(found: Difference, joined: bool) -> list[Cell]:
    low, high = signed(found.low), signed(found.high)
    interval = [Number(found.low, f"{low.text} to {high.text}")] if joined else [low, high]
    return [signed(found.difference), *interval, p_cell(found.p_value)]


def _scores_so_far(run: RunSummary) -> dict[str, list[str]]:
    """The headline metrics that an unfinished run will have, judging by its curves."""
    logged = [name.removeprefix("dev/") for name in run.curves if name.startswith("dev/")]
    known = [name for name in logged if any(name in group for group in summaries.HEADLINES)]
    return {"dev": known} if known and run.status == "running" else {}


def _data(run: RunSummary) -> tuple[object, ...]:
    return run.experiment, *(item for item in run.settings.items() if item[0].partition(".")[0] == "data")


def _link(report: Path, folder: Path) -> str:
    try:
        return quote(Path(relpath(report.resolve(), folder.resolve())).as_posix(), errors="surrogateescape")
    except ValueError:  # another Windows drive
        return report.resolve().as_uri()


def _for_page(table: Table, for_programs: Table) -> dict[str, Any]:
    return {
        "columns": table.columns,
        "numeric": table.numeric,
        "texts": [[cell_text(cell) for cell in row] for row in table.rows],
        "values": [[cell.value if isinstance(cell, Number) else cell for cell in row] for row in table.rows],
        "exports": {name: FORMATS[name](for_programs if name == "csv" else table)._asdict() for name in _EXPORTS},
    }
