"""A run's report.html: curves, scores and error analysis."""

import logging
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.errors import GumunError
from gumun.files.known_folders import REPORT
from gumun.reports.error_analysis import analyse
from gumun.reports.error_analysis.base import ErrorAnalysis
from gumun.reports.error_analysis.examples import packed_examples
from gumun.reports.pages import render, thinned
from gumun.reports.summaries import RunSummary, command, describe_run, details_table, scores_table, summarise
from gumun.reports.tables import Table
from gumun.runs.folder import RAW, Curve, RunFolder

log = logging.getLogger(__name__)


def write_report(run_folder: Path) -> None:
    RunFolder(run_folder).files.write(REPORT, report_page(run_folder))


def report_page(run_folder: Path) -> str:
    """The page of whatever the folder holds; a failed run gets its error and its curves."""
    folder = RunFolder(run_folder)
    run = summarise(run_folder, run_folder.name)
    splits = [split for split in folder.splits() if not split.endswith(RAW)]
    return render(
        "report.html",
        run=run,
        command=command(run),
        facts=({"Started in": run.directory} if run.directory else {}) | describe_run(run.metrics),
        scores=scores_table(run.metrics),
        details=details_table(run.metrics),
        charts=_charts(run.curves),
        # Predictions that an earlier attempt left behind have no scores.
        analyses={split: _analyse(folder, split, run) for split in splits if split in run.metrics},
        packed_examples=packed_examples,
        settings=Table("Settings", ["Setting", "Value"], [[key, str(value)] for key, value in run.settings.items()]),
    )


def _charts(curves: Mapping[str, Curve]) -> list[dict[str, Any]]:
    """One chart a quantity, so that train/loss and dev/loss share one."""
    charts: dict[tuple[str, str], list[dict[str, Any]]] = {}
    for name, curve in curves.items():
        series = {"name": name, "line": thinned(curve.points)}
        charts.setdefault((curve.axis, name.rpartition("/")[2]), []).append(series)
    return [{"x": axis, "y": quantity, "series": series} for (axis, quantity), series in charts.items()]


def _analyse(folder: RunFolder, split: str, run: RunSummary) -> ErrorAnalysis | str:
    """The analysis, or why there is none: a finished run must not fail over its report."""
    try:
        return analyse(*folder.read_split(split))
    except GumunError as error:
        log.warning("The report has no error analysis of %s: %s", split, error)
        return run.redacted(str(error))
