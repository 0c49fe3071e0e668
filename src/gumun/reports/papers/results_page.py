"""Writes docs/results.md from the reference results."""

import argparse
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from gumun.errors import InputError, Place, plain_errors
from gumun.reports.run_folder import is_number, read_versioned
from gumun.reports.runs import summaries
from gumun.reports.runs.summaries import RunSummary, mean_cell, score_sets, setting_cell
from gumun.reports.tables import Cell, Table, cell_text, markdown_text
from gumun.text.files import open_output

_INTRODUCTION = """\
# Results

`python -m gumun.reports.papers.results_page` writes this page from the files in `results/`; do not edit it.

Scores are percentages. `dev` and `test` use gold tokens, `*_raw` starts from running text, and `*_unseen` leaves out
the sentences that are also in train. `a ± b` is the mean and the sample standard deviation over seeds. A run marked
"sample" used the small embedded treebank, and shows only that the system runs.
"""
# An experiment belongs to the first kind whose leading metric it has. The overview shows these metrics.
_KINDS = {
    "Attachment of phrasal units": ("UnitUAS",),
    "Dependency parsing": ("LAS", "UAS", "UPOS", "MorphemeF1"),
    "Phrase structure": ("F1",),
    "Tagging": ("MorphemeF1", "MorphemeP", "MorphemeR", "UPOS"),
}
_OTHER = "Other scores"


def read_results(folder: Path) -> dict[str, list[RunSummary]]:
    """The runs of each results/<experiment>.json, and of each grid results/<experiment>/."""
    experiments: dict[str, list[RunSummary]] = {}
    for path in sorted([*folder.glob("*.json"), *folder.glob("*/*.json")], key=lambda path: path.with_suffix("").name):
        name = path.stem if path.parent == folder else f"{path.parent.name}/"
        metrics = read_versioned(path)
        run = RunSummary(path.stem, metrics.get("experiment", ""), "finished", metrics=metrics)
        run.overrides, run.settings = metrics.get("overrides", ()), summaries.settings_of_result(metrics)
        experiments.setdefault(name, []).append(run)
    if not experiments:
        raise InputError(Place(str(folder)), "holds no .json result")
    return dict(sorted(experiments.items()))


def results_page(folder: Path) -> str:
    experiments = read_results(folder)
    blocks = [_INTRODUCTION]
    for kind in (*_KINDS, _OTHER):
        if members := {name: runs for name, runs in experiments.items() if _kind(runs) == kind}:
            blocks.append(f"## {kind}\n")
            if singles := {name: runs[0] for name, runs in members.items() if len(runs) == 1}:
                blocks.append(_overview(singles, _KINDS.get(kind, ())).export("markdown"))
            for name, runs in members.items():
                blocks += _section(name.replace("/", " (grid)"), runs)
    return "\n".join(blocks)


def _metric_names(runs: Sequence[RunSummary]) -> list[str]:
    return list(dict.fromkeys(name for run in runs for scores in score_sets(run.metrics).values() for name in scores))


def _kind(runs: Sequence[RunSummary]) -> str:
    names = _metric_names(runs)
    return next((kind for kind, metrics in _KINDS.items() if metrics[0] in names), _OTHER)


def _overview(runs: Mapping[str, RunSummary], wanted: Sequence[str]) -> Table:
    """Each experiment on its test sets, or on what it has."""
    known = _metric_names(list(runs.values()))
    metrics = [name for name in wanted if name in known] or summaries.headline(known)
    rows: list[list[Cell]] = []
    for name, run in runs.items():
        sets = score_sets(run.metrics)
        data = summaries.describe_run(run.metrics).get("Data")
        for split in [split for split in sets if "test" in split.split("_")] or sets:
            rows.append([name.rstrip("/"), data, split, *(_score(sets[split].get(metric)) for metric in metrics)])
    return Table("", ["Experiment", "Data", "Set", *metrics], rows)


def _score(value: float | None) -> Cell:
    return None if value is None else float(value)


def _section(name: str, runs: Sequence[RunSummary]) -> Iterator[str]:
    yield f"### {markdown_text(name)}\n"
    yield f"```sh\n{_commands(runs)}\n```\n"
    yield "".join(f"- {fact}: {markdown_text(value)}\n" for fact, value in _facts(runs).items())
    for notice in dict.fromkeys(str(run.metrics["notice"]) for run in runs if run.metrics.get("notice")):
        yield f"> {markdown_text(' '.join(notice.split()))}\n"
    if len(runs) == 1:
        tables = [summaries.scores_table(runs[0].metrics), summaries.details_table(runs[0].metrics)]
    else:
        tables = _grid_tables(runs)
    for table in (table for table in tables if table.rows):
        caption = f"{markdown_text(table.title)}:\n\n" if table.title else ""
        yield caption + table.export("markdown")


def _commands(runs: Sequence[RunSummary]) -> str:
    """For each experiment of a grid, the overrides that its cells share, with a placeholder for each of the rest."""
    lines = []
    for experiment in dict.fromkeys(run.experiment for run in runs):
        members = [run for run in runs if run.experiment == experiment]
        shared = [item for item in members[0].overrides if all(item in run.overrides for run in members)]
        varied = [str(item).partition("=")[0] for run in members for item in run.overrides if item not in shared]
        swept = summaries.swept_settings(members)
        placeholders = [f"{key}=..." for key in dict.fromkeys(varied) if key.lstrip("+") in swept]
        lines.append(summaries.command([*shared, *placeholders]))
    return "\n".join(lines)


def _facts(runs: Sequence[RunSummary]) -> dict[str, str]:
    values: dict[str, dict[str, None]] = {}
    for run in runs:
        for fact, value in summaries.describe_run(run.metrics).items():
            values.setdefault(fact, {})[value] = None
    facts = {fact: "; ".join(distinct) for fact, distinct in values.items()}
    if len(runs) > 1:
        seconds = sum(run.metrics["seconds"] for run in runs if is_number(run.metrics.get("seconds")))
        facts["Time"] = f"{summaries.duration(seconds)} for {len(runs)} runs"
        facts["Seeds"] = ", ".join(map(str, sorted({run.settings["seed"] for run in runs if "seed" in run.settings})))
    return facts


def _grid_tables(runs: Sequence[RunSummary]) -> list[Table]:
    """A row for each cell: its headline scores, then the details that vary. Constant details stand once."""
    settings = [key for key in summaries.differing_settings(runs) if key != "seed"]
    groups = summaries.group_by_seed(runs)
    groups.sort(key=lambda group: [group[0].experiment, *(_order(group[0].settings.get(key)) for key in settings)])
    named = ["Experiment"] if len({run.experiment for run in runs}) > 1 else []

    def table(figures: Mapping[str, Mapping[str, float]], names: Sequence[str]) -> Table:
        rows: list[list[Cell]] = []
        for group in groups if names else ():
            cell = [setting_cell(group[0].settings.get(key, "default")) for key in settings]
            values = [[figures[run.name][name] for run in group if name in figures[run.name]] for name in names]
            means = [mean_cell(column) for column in values]
            rows.append([*[group[0].experiment] * len(named), *cell, len(group), *means])
        return Table("", [*named, *settings, "Seeds", *names], rows)

    metrics = summaries.headline(_metric_names(runs))
    scores = {run.name: run.scores for run in runs}
    shown = [name for name in _names(scores) if name.partition("/")[2] in metrics]
    details = {run.name: run.details for run in runs}
    values = {name: {figures.get(name) for figures in details.values()} for name in _names(details)}
    constant = [[name, setting_cell(*seen)] for name, seen in values.items() if len(seen) == 1]
    varying = [name for name, seen in values.items() if len(seen) > 1]
    cells = table(scores, shown)
    if len(settings) == 2 and len(shown) == 1 and len(set(map(len, groups))) == 1:
        cells = _crossed(cells)
    return [cells, table(details, varying), Table("", ["In every run", "Value"], constant)]


def _crossed(cells: Table) -> Table:
    """One score over two settings, with the second setting across the top. The columns end: setting, seeds, score."""
    *down, across, _, score = cells.columns
    found = {(tuple(row[:-3]), row[-3]): row[-1] for row in cells.rows}
    values = sorted({value for _, value in found}, key=lambda cell: _order(getattr(cell, "value", cell)))
    starts = dict.fromkeys(start for start, _ in found)
    rows = [[*start, *(found.get((start, value)) for value in values)] for start in starts]
    return Table(f"{score} by {across}", [*down, *map(cell_text, values)], rows)


def _names(figures: Mapping[str, Mapping[str, float]]) -> list[str]:
    return list(dict.fromkeys(name for of_run in figures.values() for name in of_run))


def _order(value: object) -> tuple[int, float, str]:
    return (0, value, "") if isinstance(value, int | float) else (1, 0, str(value))


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m gumun.reports.papers.results_page", description="Write the page of results."
    )
    parser.add_argument("results", nargs="?", type=Path, default=Path("results"))
    parser.add_argument("-o", "--output", default="docs/results.md", help="`-` is standard output")
    options = parser.parse_args(arguments)
    with plain_errors():
        page = results_page(options.results)
        with open_output(options.output) as stream:
            stream.write(page)


if __name__ == "__main__":
    main()
