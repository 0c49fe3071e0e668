"""How much Korean annotation a Japanese treebank saves: the tables and the learning curves of `ja_ko` grids.

`python -m gumun.reports.papers.transfer FOLDER [-o FILE] [--figure FILE]` reads the runs below a folder, or `results`.
"""

import argparse
import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from statistics import fmean
from typing import TYPE_CHECKING, BinaryIO

import numpy as np
from numpy.typing import NDArray

from gumun.errors import InputError, Place, plain_errors
from gumun.files.formats import choose_format
from gumun.files.inputs import noting_inputs
from gumun.files.known_folders import RECORD
from gumun.files.writing import open_binary_output, open_output
from gumun.reports.papers.published import KANAYAMA, KANAYAMA_KOREAN_SIZES
from gumun.reports.papers.results import read_results
from gumun.reports.settings import swept_settings
from gumun.reports.summaries import RunSummary, find_runs, mean_cell
from gumun.reports.tables import Cell, Number, Table, export_all
from gumun.runs.folder import RunFolder
from gumun.scoring.significance import paired_bootstrap
from gumun.scoring.units import count_by_sentence

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_SIZES = ("data.korean_size", "data.japanese_size")
_SAME_SYSTEM = (*_SIZES, "seed", "data.seed", "sweep")


@dataclass
class Grid:
    """The runs of one system that differ only in the two sizes and the seed."""

    name: str
    split: str
    root: Path
    # The runs, by Korean and Japanese size and then by seed.
    cells: dict[tuple[int, int], dict[int, RunSummary]] = field(default_factory=dict)

    @property
    def korean_sizes(self) -> list[int]:
        return sorted({korean for korean, _ in self.cells})

    @property
    def japanese_sizes(self) -> list[int]:
        return sorted({japanese for _, japanese in self.cells})

    def scores(self, korean: int, japanese: int, seeds: Sequence[int] | None = None) -> list[float]:
        runs = self.cells.get((korean, japanese), {})
        return [runs[seed].scores[f"{self.split}/UnitUAS"] for seed in seeds or runs]

    def curve(self, japanese: int) -> dict[int, float]:
        return {size: fmean(scores) for size in self.korean_sizes if (scores := self.scores(size, japanese))}


def read_grids(folder: Path) -> list[Grid]:
    is_results = folder.is_dir() and not any(folder.rglob(RECORD)) and any(folder.glob("*/*.json"))
    runs = read_results(folder) if is_results else find_runs(folder)
    if not (grids := grids_of(runs, folder)):
        raise InputError(Place(str(folder)), f"holds no finished run that sets {' and '.join(_SIZES)}")
    return grids


def grids_of(runs: Sequence[RunSummary], folder: Path) -> list[Grid]:
    runs = [run for run in runs if run.status == "finished" and all(type(run.settings.get(k)) is int for k in _SIZES)]
    grids: dict[str, Grid] = {}
    for run in sorted(runs, key=lambda run: (run.experiment, run.started)):
        if split := next((name for name in ("test", "dev") if f"{name}/UnitUAS" in run.scores), None):
            varied = swept_settings([other for other in runs if other.experiment == run.experiment])
            variant = [key for key in varied if key in run.settings and key not in _SAME_SYSTEM]
            name = " ".join([run.experiment, *(f"{key}={run.settings[key]}" for key in variant)])
            cells = grids.setdefault(f"{name} {split}", Grid(name, split, folder)).cells
            korean, japanese = (run.settings[key] for key in _SIZES)
            cells.setdefault((korean, japanese), {})[run.settings.get("seed", 0)] = run
    return list(grids.values())


def tables(grid: Grid) -> list[Table]:
    """Scores; what Japanese adds, with p-values where the predictions are at hand; and the sentences that it saves."""
    title, korean_sizes, japanese_sizes = f"{grid.name} on {grid.split}", grid.korean_sizes, grid.japanese_sizes

    def table(subject: str, columns: Sequence[int], rows: Sequence[Sequence[Cell]]) -> Table:
        header = ["Korean", *(f"Japanese {size}" for size in columns)]
        return Table(f"{title}: {subject}", header, [[k, *row] for k, row in zip(korean_sizes, rows, strict=True)])

    scores = [[mean_cell(grid.scores(k, j)) for j in japanese_sizes] for k in korean_sizes]
    found = [table("UnitUAS", japanese_sizes, scores)]
    if japanese_sizes[0] == 0 and (added := japanese_sizes[1:]):
        counts = cache(partial(_count_units, grid))
        gains = [[_gain(grid, counts, k, j) for j in added] for k in korean_sizes]
        savings = [[_saving(grid, k, j) for j in added] for k in korean_sizes]
        found += [table("gain over Korean alone", added, gains), table("Korean sentences saved", added, savings)]
    return found


def korean_needed(curve: Mapping[int, float], score: float) -> float:
    """The size at which a learning curve first reaches a score, linear in log(1 + size); infinite if it never does."""
    before = None
    for size, reached in sorted(curve.items()):
        if reached >= score:
            if before is None:
                return size
            share = (score - curve[before]) / (reached - curve[before])
            return math.expm1(math.log1p(before) + share * (math.log1p(size) - math.log1p(before)))
        before = size
    return math.inf


def _saving(grid: Grid, korean: int, japanese: int) -> Cell:
    alone, scores = grid.curve(0), grid.scores(korean, japanese)
    if not scores or len(alone) < 2:
        return None
    if fmean(scores) < alone[min(alone)]:
        return "below the curve"
    needed = korean_needed(alone, fmean(scores))
    return "above the curve" if math.isinf(needed) else round(needed - korean)


def _count_units(grid: Grid, run: str) -> NDArray[np.int64] | None:
    """The right and the scored units of each sentence, if the run's predictions are at hand."""
    folder = RunFolder(grid.root / run)
    if grid.split not in folder.splits():
        return None
    return np.array(count_by_sentence(*folder.read_split(grid.split)))


def _gain(grid: Grid, counts: Callable[[str], NDArray[np.int64] | None], korean: int, japanese: int) -> Cell:
    seeds = sorted(grid.cells.get((korean, 0), {}).keys() & grid.cells.get((korean, japanese), {}).keys())
    if not seeds:
        return None
    alone, mixed = ([counts(grid.cells[korean, size][seed].name) for seed in seeds] for size in (0, japanese))
    if any(units is None for units in alone + mixed):
        gain = fmean(grid.scores(korean, japanese, seeds)) - fmean(grid.scores(korean, 0, seeds))
        return Number(gain, f"{gain:+.2f}")
    found = paired_bootstrap(np.sum(np.array(alone), axis=0), np.sum(np.array(mixed), axis=0))
    chance = "p < 0.001" if found.p_value < 0.001 else f"p = {found.p_value:.3f}"
    return Number(found.difference, f"{found.difference:+.2f} ({chance})")


def learning_curves(grids: Sequence[Grid]) -> "Figure":
    """Each system without Japanese and with the most of it, beside the paper's curves."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(11, 6.5), layout="constrained")
    ours, papers = figure.subplots(1, 2, sharey=True)
    colours = {grid.name: f"C{number}" for number, grid in enumerate(grids)}

    def plot(axes: "Axes", name: str, japanese: int, sizes: Iterable[int], scores: Iterable[float]) -> None:
        label, style = f"{name.removeprefix('ja_ko_')}, Japanese {japanese:,}", "o-" if japanese else "o--"
        axes.plot(list(sizes), list(scores), style, color=colours.get(name, "grey"), label=label, markersize=3)

    for grid in grids:
        for japanese in sorted({grid.japanese_sizes[0], grid.japanese_sizes[-1]}):
            curve = grid.curve(japanese)
            plot(ours, grid.name, japanese, curve.keys(), curve.values())
    for name, curves in KANAYAMA.items():
        for japanese, scores in curves.items():
            plot(papers, name, japanese, KANAYAMA_KOREAN_SIZES, scores)
    ours.set(title=f"These runs, on {grids[0].split}", ylabel="Units with the right head (%)")
    papers.set(title="Kanayama et al. (2014), on other corpora: PKT and EDR")
    # The paper's lowest point would flatten every other curve.
    lowest = min(min(grid.curve(size).values()) for grid in grids for size in grid.japanese_sizes)
    ours.set_ylim(bottom=min(lowest, 70) - 1)
    largest = max(KANAYAMA_KOREAN_SIZES[-1], *(grid.korean_sizes[-1] for grid in grids))
    for axes in (ours, papers):
        axes.set_xscale("symlog", linthresh=50, linscale=0.4)
        axes.set_xticks(KANAYAMA_KOREAN_SIZES, list(map(str, KANAYAMA_KOREAN_SIZES)))
        axes.minorticks_off()
        axes.set(xlabel="Korean training sentences", xlim=(-8, 1.2 * largest))
        axes.grid(alpha=0.3)
    papers.legend(fontsize="small", loc="lower right")
    figure.legend(*ours.get_legend_handles_labels(), fontsize="small", loc="outside lower center", ncols=2)
    return figure


def format_report(grids: Sequence[Grid]) -> str:
    return export_all([table for grid in grids for table in tables(grid)], "text")


def draw_curves(grids: Sequence[Grid], stream: BinaryIO, format_name: str) -> None:
    learning_curves(grids).savefig(stream, format=format_name, metadata={"Date": None} if format_name == "svg" else {})


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser("python -m gumun.reports.papers.transfer", description="Sum up the ja_ko grids.")
    parser.add_argument("folder", type=Path, help="the folder of a sweep, or results")
    parser.add_argument("-o", "--output", help="write the tables to this file")
    parser.add_argument("--figure", type=Path, help="an .svg or .png file for the learning curves")
    options = parser.parse_args(arguments)
    with plain_errors(), noting_inputs():
        choose_format(options.output, ["text"], "text")
        figure_format = choose_format(options.figure, ["svg", "png", "pdf"], "svg")
        grids = read_grids(options.folder)
        with open_output(options.output) as stream:
            stream.write(format_report(grids))
        if options.figure:
            with open_binary_output(options.figure) as drawing:
                draw_curves(grids, drawing, figure_format)


if __name__ == "__main__":
    main()
