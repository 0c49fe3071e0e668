"""Writes docs/results.md from the reference results: a table for each task, with the published figures beside ours."""

import argparse
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path
from statistics import fmean
from textwrap import fill
from typing import NamedTuple

from gumun.classical.han_palmer import system as han_palmer
from gumun.corpora.ud import REANNOTATED
from gumun.errors import plain_errors
from gumun.files.formats import choose_format
from gumun.files.inputs import noting_inputs
from gumun.files.writing import open_output
from gumun.reports import summaries
from gumun.reports.papers import published
from gumun.reports.papers.results import Result, group_results, read_results
from gumun.reports.papers.transfer import grids_of
from gumun.reports.summaries import RunSummary, mean_cell
from gumun.reports.tables import Cell, Table, markdown_text
from gumun.runs.folder import is_number

_INTRODUCTION = """\
# Results

Scores are percentages on the test sets. `a ± b (n=3)` is the mean and the sample standard deviation over three seeds,
and a plain figure is one run's. **A row with † is other people's figure**, as they report it. Any other row is
`gumun train experiment=SYSTEM` or [`make ready`](ready.md), and its file in [results/](../results) has every metric,
the flags, the commit and the hardware. `gsd_best_taught` and `gsd_best_ensemble` take
[earlier runs](ensembles.md#the-records-on-gsd). Minutes are the CPU time of one run, scoring included; for
`make ready`, of its student's last run.

"Not in train" leaves out the test sentences that are also in the training set, as over a tenth of GSD's are.
"""
# Experiments with this suffix count a treebank's rules and word orders. Their scores only repeat the PCFG's.
_NO_SYSTEM = "_corpus_figures"
_RAW_TEXT = "raw text"
_UNIFIED_SETS = {"Kaist test": "kaist_test", "GSD test": "gsd_test", "KLUE-DP dev": "klue_dev"}


class _Row(NamedTuple):
    data: str
    system: str
    given: str
    rank: float
    cells: list[Cell]


def _dependencies(results: Sequence[Result]) -> Table:
    def row(result: Result) -> _Row:
        scores = [mean_cell(result.values(metric)) for metric in ("UAS", "LAS")]
        scores += [mean_cell(result.values("LAS", variant="_unseen")), mean_cell(result.values("LAS", "dev"))]
        return _our_row(result, "LAS", _tokens_given(result), scores)

    rows = [*map(row, results), *_peers(results, "LAS", lambda peer: [peer.get("UAS"), peer["LAS"], None, None])]
    return _ranked(rows, ["UAS", "LAS", "LAS, not in train", "Dev LAS"])


def _across_treebanks(results: Sequence[Result]) -> Table:
    rows: list[list[Cell]] = []
    for result in {result.name: result for result in results}.values():
        scores = [[run.scores[f"{split}/LAS"] for run in result.runs] for split in _UNIFIED_SETS.values()]
        rows.append([result.treebanks, result.name, *map(mean_cell, scores)])
    return Table("", ["Trained on", "System", *_UNIFIED_SETS], rows)


def _morphemes(results: Sequence[Result]) -> Table:
    metrics = ("UPOS", "XPOS", "Lemmas", "MorphemeP", "MorphemeR", "MorphemeF1")

    def row(result: Result) -> _Row:
        scores = [*(result.values(metric) for metric in metrics), result.values("MorphemeF1", variant="_unseen")]
        return _our_row(result, "XPOS", _tokens_given(result), list(map(mean_cell, scores)))

    def cells(figures: Mapping[str, float]) -> list[Cell]:
        return [*map(figures.get, metrics), None]

    paper = [
        _Row("PKT 1", f"Han and Palmer, {method} †", "gold tokens", 0, [*cells(figures), None])
        for method, figures in han_palmer.PAPER_SCORES.items()
    ]
    rows = [*map(row, results), *_peers(results, "XPOS", cells), *paper]
    return _ranked(rows, ["UPOS", "XPOS", "Lemmas", "Morpheme P", "R", "F1", "F1, not in train"])


def _phrases(results: Sequence[Result]) -> Table:
    def row(result: Result) -> _Row:
        system = result.experiment.partition("_")[2]
        # A grammar says what it is given. The span parser reads the word forms, and only copies their morphemes.
        stated = (result.runs[0].metrics.get(f"{result.prefix}{split}_details", {}) for split in ("test", "dev"))
        usual = "tokens" if "span" in system else "morphemes, token boundaries"
        given = f"gold {next((details['given'] for details in stated if 'given' in details), usual)}"
        scores = [result.values(metric) for metric in ("F1", "F1_40", "ExactMatch")] + [result.values("F1", "dev")]
        return _our_row(result, "F1", given, [*map(mean_cell, scores), published.CHUNG.get(system)])

    return _ranked(list(map(row, results)), ["F1", "F1, up to 40", "Exact match", "Dev F1", "The paper's F1 on PKT †"])


def _chart(results: Sequence[Result]) -> Table:
    def row(result: Result) -> _Row:
        details = [result.values(name, variant="_details") for name in ("parsed", "gold_in_forest")]
        return _our_row(result, "UAS", "gold morphemes and tags", [*map(mean_cell, [*details, result.values("UAS")])])

    return _ranked(list(map(row, results)), ["Sentences with a parse", "With the gold tree among them", "UAS"])


def _transfer(results: Sequence[Result]) -> Table:
    grids = grids_of([run for result in results for run in result.runs], Path())
    sizes = sorted({size for grid in grids for size in grid.korean_sizes})
    rows: list[list[Cell]] = []
    for grid in grids:
        name = grid.name if grid.split == "test" else f"{grid.name}, on {grid.split}"
        given = "gold units" if "transformer" in name else "gold morphemes and tags"
        rows += [[name, given, ja, *(mean_cell(grid.scores(ko, ja)) for ko in sizes)] for ja in grid.japanese_sizes]
        for japanese, figures in published.KANAYAMA.get(grid.name, {}).items():
            by_size = dict(zip(published.KANAYAMA_KOREAN_SIZES, figures, strict=True))
            rows.append(["The paper's, on PKT †", given, japanese, *map(by_size.get, sizes)])
    return Table("", ["System", "Given", "Japanese", *(f"Korean {size}" for size in sizes)], rows)


def _others(results: Sequence[Result]) -> Table:
    rows: list[list[Cell]] = []
    for result in results:
        for name, scores in summaries.score_sets(result.runs[0].metrics).items():
            for metric in summaries.headline(scores):
                values = [run.scores[key] for run in result.runs if (key := f"{name}/{metric}") in run.scores]
                rows.append([result.data, result.name, f"{name}/{metric}", mean_cell(values)])
    return Table("", ["Data", "System", "Metric", "Score"], rows)


def _is_chart(result: Result) -> bool:
    return result.mean("gold_in_forest", "_details") is not None


def _crosses_treebanks(result: Result) -> bool:
    return all(f"{split}/LAS" in run.scores for run in result.runs for split in _UNIFIED_SETS.values())


def _analyses_words(result: Result) -> bool:
    """A parser that is given its tokens is listed as a parser only."""
    return result.mean("MorphemeF1") not in (None, 100) and (result.from_raw_text or result.mean("LAS") is None)


class _Task(NamedTuple):
    title: str
    takes: Callable[[Result], bool]
    table: Callable[[Sequence[Result]], Table]
    text: str


_TASKS = (
    _Task(
        "Dependency parsing",
        lambda result: result.mean("LAS") is not None and not _is_chart(result) and not _crosses_treebanks(result),
        _dependencies,
        "By the official CoNLL 2018 scorer. A system that is given raw text gets the whole set as one running text, "
        "and finds sentences and tokens itself; gold tokens make the task easier. Releases 2.2 to 2.10 are close to "
        "one another, and the annotation changed in 2.11, so compare on one side of that.",
    ),
    _Task(
        "Across treebanks",
        _crosses_treebanks,
        _across_treebanks,
        "LAS with gold tokens, where every set is in the [unified scheme](unified.md). No run learns from KLUE.",
    ),
    _Task(
        "Morphemes and tags",
        _analyses_words,
        _morphemes,
        "XPOS and Lemmas count the words whose tags, or whose morphemes, are all right. P, R and F1 count morphemes "
        "with their tags. [Han and Palmer](han-palmer.md) tested on another treebank, with far fewer tag sequences.",
    ),
    _Task(
        "Phrase structure",
        lambda result: result.mean("F1") is not None,
        _phrases,
        "[Labelled brackets](constituency.md) over morphemes. The paper is Chung, Post and Gildea (2010). Its "
        "figures are on other trees, and on dev but for the latent grammars, so only the order of the systems can be "
        "compared.",
    ),
    _Task(
        "Parsing with a written grammar",
        _is_chart,
        _chart,
        "The [chart parser](chart.md) finds every reading that its grammar allows, and UAS is that of the one ranked "
        "first. Its labels are the grammar's own, so it has no LAS.",
    ),
    _Task(
        "Japanese-to-Korean transfer",
        lambda result: result.mean("UnitUAS") is not None and bool(grids_of(result.runs, Path())),
        _transfer,
        "The share of [phrasal units](transfer.md) with the right head, by the number of training sentences in each "
        "language: `data.japanese_size` and `data.korean_size`. The paper is Kanayama et al. (2014).",
    ),
)


def results_page(folder: Path) -> str:
    runs = read_results(folder)
    results = group_results(run for run in runs if not run.sample and not run.experiment.endswith(_NO_SYSTEM))
    rest = _Task("Other scores", lambda result: not any(task.takes(result) for task in _TASKS), _others, "")
    blocks = [_INTRODUCTION]
    for task in (*_TASKS, rest):
        if members := [result for result in results if task.takes(result)]:
            blocks += [f"## {task.title}\n", _paragraph(task.text), task.table(members).export("markdown")]
            blocks += _notices(members)
    return "\n".join(filter(None, [*blocks, _closing(runs)]))


def _paragraph(text: str) -> str:
    return f"{fill(text, 120, break_on_hyphens=False)}\n" if text else ""


def _tokens_given(result: Result) -> str:
    if result.from_raw_text:
        return _RAW_TEXT
    return "gold tokens and tags" if 100 in (result.mean("UPOS"), result.mean("XPOS")) else "gold tokens"


def _our_row(result: Result, metric: str, given: str, cells: Sequence[Cell]) -> _Row:
    seconds = [value for run in result.runs if is_number(value := run.metrics.get("cpu_seconds"))]
    minutes = max(1, round(fmean(seconds) / 60)) if seconds else None
    # A score on dev is not ranked among those on test.
    rank = fmean(result.values(metric) or [0])
    name = result.name.partition(" 'READY_FLAGS=")[0]
    if members := result.mean("members", "_details"):
        name, minutes = f"{name}, an ensemble of {members:.0f}", None  # the minutes are its members'
    return _Row(result.data, name, given, rank, [*cells, minutes])


def _peers(results: Sequence[Result], metric: str, cells: Callable[[Mapping[str, float]], list[Cell]]) -> list[_Row]:
    """Rows for the published systems that report the metric, on the treebanks that our runs have."""
    ours = {_edition(result.data)[0] for result in results}
    return [
        _Row(data, f"{system} †", _RAW_TEXT, figures[metric], [*cells(figures), None])
        for (system, data), figures in published.PEERS.items()
        if metric in figures and _edition(data)[0] in ours
    ]


def _edition(data: str) -> tuple[str, bool, str]:
    """Scores can be compared where these agree: the treebank, whether it is reannotated, and how it was converted."""
    if not (found := re.fullmatch(r"(.*?) (\d+)\.(\d+)(.*)", data)):
        return data, False, ""
    return found[1], (int(found[2]), int(found[3])) >= REANNOTATED, found[4]


def _ranked(rows: Sequence[_Row], columns: Sequence[str]) -> Table:
    def order(row: _Row) -> tuple[object, ...]:
        edition = _edition(row.data)
        return edition[0] != "Kaist", edition, row.given != _RAW_TEXT, "tags" in row.given, -row.rank, row.system

    cells = [[row.data, row.system, row.given, *row.cells] for row in sorted(rows, key=order)]
    return Table("", ["Data", "System", "Given", *columns, "Minutes"], cells)


def _notices(results: Sequence[Result]) -> Iterator[str]:
    whose: dict[str, dict[str, None]] = {}
    for result in results:
        if notice := " ".join(str(result.runs[0].metrics.get("notice", "")).split()):
            whose.setdefault(notice, {})[result.experiment] = None
    for notice, names in whose.items():
        everyone = len(names) > 1 and set(names) == {result.experiment for result in results}
        text = notice if everyone else f"{', '.join(names)}: {notice}"
        yield f"> {markdown_text(text)}\n"


def _closing(runs: Sequence[RunSummary]) -> str:
    hardware = [run.metrics.get("hardware", {}) for run in runs]
    machines = sorted(
        {" with ".join(str(one[key]) for key in ("cpu", "gpu") if one.get(key)) for one in hardware} - {""}
    )
    lines = [f"The runs were made on: {markdown_text('; '.join(machines))}."] if machines else []
    if any(run.sample for run in runs):
        lines.append("Those on the embedded sample show only that a system runs, and are in no table.")
    lines.append("To add a run, copy its metrics.json into results/, or each seed's into a folder there.")
    lines.append(f"Then `python -m {__spec__.name}` writes this page.")
    return f"## About this page\n\n{_paragraph(' '.join(lines))}"


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m gumun.reports.papers.results_page", description="Write the page of results."
    )
    parser.add_argument("results", nargs="?", type=Path, default=Path("results"))
    parser.add_argument("-o", "--output", default="docs/results.md", help="`-` is standard output")
    options = parser.parse_args(arguments)
    with plain_errors(), noting_inputs():
        choose_format(options.output, ["markdown"], "markdown")
        page = results_page(options.results)
        with open_output(options.output) as stream:
            stream.write(page)


if __name__ == "__main__":
    main()
