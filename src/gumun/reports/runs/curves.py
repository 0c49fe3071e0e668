"""Figures for a paper from a folder of runs: learning curves, and scores by the size of the training data."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from itertools import product
from textwrap import fill
from typing import TYPE_CHECKING

from gumun.reports import summaries
from gumun.reports.settings import telling_settings, value_of
from gumun.reports.summaries import RunSummary, mean_and_deviation
from gumun.runs.folder import is_number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Group = Sequence[RunSummary]
# For each x, the value of each seed.
Line = dict[float, list[float]]
_SIZES = {
    "limit.train": "Training sentences",
    "data.korean_size": "Korean training sentences",
    "data.japanese_size": "Japanese training sentences",
}
# One column of a two-column paper, in inches.
_WIDTH, _HEIGHT, _LEGEND_ROW = 3.4, 2.5, 0.15
_STYLES = list(product(("-", "--", ":", "-."), zip(range(10), "osv^DP*Xp<", strict=True)))


def charts(groups: Sequence[Group], scores: Sequence[str]) -> dict[str, Callable[[], "Figure"]]:
    """What draws each chart, by a name for its file. A line is the mean of a group, in a band of its deviation."""
    found: dict[str, Callable[[], Figure]] = {}
    for name, axis in {(name, curve.axis): 0 for one in groups for name, curve in one[0].curves.items()}:
        lines = {label: line for label, (group,) in _labelled(groups).items() if (line := _curve(group, name, axis))}
        found[_file_name(f"{name} by {axis}", found)] = partial(_draw, lines, axis.capitalize(), name)
    for (key, axis), score in product(_SIZES.items(), scores):
        lines = {label: _by_size(own, key, score) for label, own in _labelled(groups, key).items()}
        if lines := {label: line for label, line in lines.items() if len(line) > 1}:
            found[_file_name(f"{score} by {key}", found)] = partial(_draw, lines, axis, score, sizes=True)
    return found


def _labelled(groups: Sequence[Group], but: str = "") -> dict[str, list[Group]]:
    """By their experiment and the settings swept within it, leaving one setting aside."""
    firsts = [group[0] for group in groups]
    experiments = summaries.grouped(firsts, lambda run: run.experiment)
    swept = {name: telling_settings(runs, but) for name, runs in experiments.items()}
    labelled: dict[str, list[Group]] = {}
    for group, run in zip(groups, firsts, strict=True):
        parts = [run.experiment] * (len(experiments) > 1 or not swept[run.experiment])
        parts += [f"{key}={value_of(key, run)}" for key in swept[run.experiment]]
        label = ", ".join(parts) or run.name
        if label in labelled and (
            not but or any(g[0].settings.get(but) == run.settings.get(but) for g in labelled[label])
        ):
            label += f", data {summaries.data_hash(run)}"
        labelled.setdefault(label, []).append(group)
    return labelled


def _curve(group: Group, name: str, axis: str) -> Line:
    """It ends with its shortest run, since a mean over fewer seeds would make a step where one stopped early."""
    runs = [dict(run.curves[name].points) for run in group if name in run.curves and run.curves[name].axis == axis]
    return {x: [run[x] for run in runs] for x in (runs[0] if runs else ()) if all(x in run for run in runs)}


def _by_size(groups: Iterable[Group], key: str, score: str) -> Line:
    line: Line = {}
    for run in (run for group in groups for run in group):
        size = run.settings.get(key)
        if key == "limit.train":  # a limit may be null, or more than there is
            size = run.metrics.get("data", {}).get("train_sentences", size)
        if is_number(size) and score in run.scores:
            line.setdefault(size, []).append(run.scores[score])
    return line


def _file_name(title: str, taken: Mapping[str, object]) -> str:
    name = re.sub(r"[\W_]+", "_", title).strip("_")[:80]
    return name if name.lower() not in map(str.lower, taken) else f"{name}_{len(taken)}"


def _draw(lines: Mapping[str, Line], x_label: str, y_label: str, sizes: bool = False) -> "Figure":
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator, NullLocator

    labels = [fill(label, 52) for label in lines]
    rows = sum(label.count("\n") + 1 for label in labels)
    figure = Figure(figsize=(_WIDTH, _HEIGHT + _LEGEND_ROW * rows), layout="constrained")
    axes, drawn = figure.subplots(), []
    for number, line in enumerate(lines.values()):
        dashes, (colour, marker) = _STYLES[number % len(_STYLES)]
        xs = sorted(line)
        spreads = [(mean or 0, deviation or 0) for mean, deviation in (mean_and_deviation(line[x]) for x in xs)]
        means, every = [mean for mean, _ in spreads], 1 + len(xs) // 20
        drawn += axes.plot(xs, means, dashes + marker, color=f"C{colour}", linewidth=1, markersize=3, markevery=every)
        lows, highs = ([mean + sign * deviation for mean, deviation in spreads] for sign in (-1, 1))
        axes.fill_between(xs, lows, highs, color=f"C{colour}", alpha=0.2, linewidth=0)
    ticks = sorted({x for line in lines.values() for x in line})
    if sizes:
        axes.set_xscale("symlog", linthresh=min(x for x in ticks if x > 0), linscale=0.4)
        shown = ticks[:: 1 + (len(ticks) - 1) // 8]
        axes.set_xticks(shown, [f"{x:,.0f}" for x in shown])
        axes.xaxis.set_minor_locator(NullLocator())
    else:
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    axes.set_xlabel(x_label, fontsize=8)
    axes.set_ylabel(y_label.replace("/", " "), fontsize=8)
    axes.tick_params(labelsize=7)
    axes.grid(alpha=0.3)
    axes.spines[["top", "right"]].set_visible(False)
    figure.legend(drawn, labels, fontsize=7, frameon=False, loc="outside lower center")
    return figure
