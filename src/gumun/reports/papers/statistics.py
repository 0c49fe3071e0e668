"""Treebanks side by side: the tables and figures of Chun et al. (2018), section 6, and a few more."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from gumun.reports.plots import save_charts
from gumun.reports.tables import Cell, Table, percent
from gumun.treebank.statistics import FORMAT_VERSION, Statistics, find_overlaps

# The name and the counts of each treebank that has any.
Columns = list[tuple[str, Counter[str]]]
# The title and counts of each distribution, by the name of its plot's file.
_DISTRIBUTIONS: dict[str, tuple[str, Callable[[Statistics], Counter[str]]]] = {
    "upos": ("Parts of speech", lambda treebank: _annotated(treebank.upos)),
    "deprels": ("Dependency labels", lambda treebank: _annotated(treebank.deprels)),
    "word_order": ("Order of subject, object and verb", lambda treebank: treebank.word_orders),
    "phrases": ("Phrases", lambda treebank: treebank.phrases),
    "function_tags": ("Function tags", lambda treebank: treebank.function_tags),
    "empty_elements": ("Empty elements", lambda treebank: treebank.empty_elements),
    "tags": ("Tags in the phrase trees", lambda treebank: treebank.tags),
}


def as_json(treebanks: Sequence[Statistics]) -> dict[str, Any]:
    return {
        "format_version": FORMAT_VERSION,
        "treebanks": [treebank.to_json() for treebank in treebanks],
        "overlaps": [overlap._asdict() for overlap in find_overlaps(treebanks)],
    }


def as_tables(treebanks: Sequence[Statistics]) -> list[Table]:
    names = [treebank.name for treebank in treebanks]
    summaries = [_summary(treebank) for treebank in treebanks]
    shown = [row for row in summaries[0] if any(summary[row] is not None for summary in summaries)]
    tables = [Table("Size and shape", ["", *names], [[row, *[s[row] for s in summaries]] for row in shown])]
    distributions = _distributions(treebanks)
    tables += [_shares(title, columns) for title, columns in distributions.values()]
    tables += [_distances(*distributions[name]) for name in ("upos", "deprels")]
    parsed = [treebank for treebank in treebanks if treebank.trees]
    directions: list[list[Cell]] = [
        [label, *[percent(treebank.head_final_arcs[label], treebank.arcs[label]) for treebank in parsed]]
        for label in _keys([treebank.arcs for treebank in parsed])
    ]
    tables.append(Table("Arcs with the head to the right, %", ["", *[t.name for t in parsed]], directions))
    tables.append(Table("Duplicates", ["Sentences of", "that repeat one of", "Count"], find_overlaps(treebanks)))
    return [table for table in tables if table.rows]


def _summary(treebank: Statistics) -> dict[str, Cell]:
    arcs, orders = treebank.arcs.total(), treebank.word_orders
    return {
        "Sentences": treebank.sentences,
        "Words": treebank.words,
        "Words a sentence": treebank.words / treebank.sentences,
        "Parts of speech in use": len(+_annotated(treebank.upos)) or None,
        "Labels in use, less subtypes": len(+_annotated(treebank.deprels)) or None,
        "Phrases a sentence": treebank.phrases.total() / trees if (trees := treebank.phrase_trees) else None,
        "Empty elements a sentence": treebank.empty_elements.total() / trees if trees else None,
        "Mean depth": treebank.depth / trees if trees else None,
        "Non-projective sentences, %": percent(treebank.nonprojective_trees, treebank.trees),
        "Non-projective arcs, %": percent(treebank.nonprojective_arcs, arcs),
        "Head to the right, %": percent(treebank.head_final_arcs.total(), arcs),
        "SOV, %": percent(orders["SOV"], orders.total()),
        "OSV, %": percent(orders["OSV"], orders.total()),
        "Duplicates": treebank.duplicates if treebank.texts else None,
    }


def _distributions(treebanks: Sequence[Statistics]) -> dict[str, tuple[str, Columns]]:
    return {
        name: (title, [(treebank.name, counts(treebank)) for treebank in treebanks if counts(treebank)])
        for name, (title, counts) in _DISTRIBUTIONS.items()
    }


def _shares(title: str, columns: Columns) -> Table:
    rows: list[list[Cell]] = [
        [key, *[cell for _, counts in columns for cell in (counts[key], percent(counts[key], counts.total()))]]
        for key in _keys([counts for _, counts in columns])
    ]
    return Table(title, ["", *[heading for name, _ in columns for heading in (name, "%")]], rows)


def _distances(title: str, columns: Columns) -> Table:
    """Total variation: the share of one treebank's words that would need another tag to give the other's shares."""

    def distance(one: Counter[str], other: Counter[str]) -> float:
        return 50 * sum(abs(one[key] / one.total() - other[key] / other.total()) for key in _keys([one, other]))

    rows: list[list[Cell]] = [
        [name, *[distance(one, other) if at < row else None for at, (_, other) in enumerate(columns[:-1])]]
        for row, (name, one) in enumerate(columns)
    ]
    return Table(f"{title}: distance between treebanks, %", ["", *[name for name, _ in columns[:-1]]], rows[1:])


def _annotated(counts: Counter[str]) -> Counter[str]:
    """No counts, if the treebank leaves the column empty throughout."""
    return Counter() if counts.keys() == {"_"} else counts


def _keys(columns: Sequence[Counter[str]]) -> list[str]:
    return sorted({key for column in columns for key in +column})


def save_plots(treebanks: Sequence[Statistics], folder: Path, suffix: str) -> None:
    """One bar chart for each distribution, in percent: Figures 7 and 8 of the paper, and the others."""
    distributions = _distributions(treebanks).items()
    charts = {name: partial(_bar_chart, title, columns) for name, (title, columns) in distributions if columns}
    save_charts(charts, folder, [suffix])


def _colours(names: Sequence[str]) -> list[Any]:
    """Two columns whose names start with the same word (`GSD`, `GSD unified`) are a light and a dark of one hue."""
    from matplotlib import colormaps

    families = [re.split(r"[\s._:/-]", name)[0] for name in names]
    if set(Counter(families).values()) != {2}:
        return [f"C{index}" for index in range(len(names))]
    hues = list(dict.fromkeys(families))
    is_first = [families.index(family) == index for index, family in enumerate(families)]
    return [colormaps["tab20"]((2 * hues.index(f) + light) % 20) for f, light in zip(families, is_first, strict=True)]


def _bar_chart(title: str, columns: Columns) -> Any:
    from matplotlib.figure import Figure

    keys = _keys([counts for _, counts in columns])
    figure = Figure(figsize=(min(max(6, 0.07 * len(keys) * (len(columns) + 2)), 30), 4), layout="constrained")
    axes, width, bars = figure.subplots(), 0.8 / len(columns), []
    colours = _colours([name for name, _ in columns])
    for index, (_, counts) in enumerate(columns):
        places = [place - 0.4 + (index + 0.5) * width for place in range(len(keys))]
        bars.append(axes.bar(places, [100 * counts[key] / counts.total() for key in keys], width, color=colours[index]))
    axes.set_xticks(range(len(keys)), keys, rotation=60, ha="right", rotation_mode="anchor")
    axes.set(title=title, ylabel="%", xlim=(-0.6, len(keys) - 0.4))
    axes.legend(bars, [name for name, _ in columns], frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    return figure
