"""Comparisons as a page: the verdict in words, the intervals as bars, and the sentences where the sides differ."""

import heapq
from collections.abc import Sequence
from typing import Any

import numpy as np

from gumun.reports.error_analysis.comparison import Comparison, Side
from gumun.reports.error_analysis.drawings import LAYOUTS, Drawings, figure
from gumun.reports.error_analysis.outputs import may_show_text
from gumun.reports.pages import render
from gumun.reports.tables import Cell, Number, Table, cell_text
from gumun.scoring.significance import RESAMPLES, Difference

MOST_DRAWN = 15
_LEVEL = 0.05


def comparison_page(
    comparisons: Sequence[Comparison], *, show_text: bool = False, resamples: int = RESAMPLES, seed: int = 0
) -> str:
    """The sentences of runs on the user's own files, which may be licensed, are drawn only with `show_text`."""
    pages = [_describe(comparison, show_text, resamples, seed) for comparison in comparisons]
    return render("comparison.html", pages=pages, cell_text=cell_text)


def _describe(comparison: Comparison, show_text: bool, resamples: int, seed: int) -> dict[str, Any]:
    differences = comparison.differences(resamples=resamples, seed=seed)
    outputs = [*comparison.a.outputs, *comparison.b.outputs]
    tables = (comparison.by_sentence_length(), comparison.by_arc_length(), comparison.by_label())
    return {
        "title": comparison.title,
        "verdict": _verdict(comparison, differences[comparison.main_metric]),
        "method": _method(comparison, resamples),
        "notices": comparison.notices,
        "scores": comparison.table_of(differences, resamples),
        "runs": _runs(comparison) if comparison.has_seeds else None,
        "breakdowns": [(table, _bars(table)) for table in tables if table.rows],
        "labels": comparison.labels(),
        "sentences": _sentences(comparison) if show_text or all(may_show_text(one.source) for one in outputs) else None,
    }


def _verdict(comparison: Comparison, found: Difference) -> str:
    ahead = f"{comparison.b.name} (B)" if found.difference > 0 else f"{comparison.a.name} (A)"
    low, high = (found.low, found.high) if found.difference > 0 else (-found.high, -found.low)
    chance = "p < 0.001" if found.p_value < 0.001 else f"p = {found.p_value:.2g}"
    lead = f"by {abs(found.difference):.2f} {comparison.main_metric} (95% interval {low:z.2f} to {high:z.2f}, {chance})"
    if abs(found.difference) < 1e-9:
        return f"Neither is better: both have {found.a:.2f} {comparison.main_metric}."
    if found.p_value >= _LEVEL:
        return f"Neither is surely better. {ahead} leads {lead}, which chance could give."
    return f"{ahead} is better, {lead}." + " Other seeds might turn that round." * (not comparison.has_seeds)


def _method(comparison: Comparison, resamples: int) -> str:
    if not comparison.has_seeds:
        return f"A paired bootstrap of {resamples:,} resamples. It covers the luck of the sentences, not of the seeds."
    lone = " The side with one run is taken to vary as much as the other."
    has_lone = min(len(side.outputs) for side in (comparison.a, comparison.b)) == 1
    return "Means over the runs. The test covers the luck of the seeds and of the sentences." + lone * has_lone


def _runs(comparison: Comparison) -> Table:
    rows: list[list[Cell]] = [
        [
            letter,
            output.name,
            *(100 * float(np.divide(*side.counts[name][at].sum(axis=0))) for name in comparison.counts),
        ]
        for letter, side in (("A", comparison.a), ("B", comparison.b))
        for at, output in enumerate(side.outputs)
    ]
    return Table("Each run", ["Side", "Run", *comparison.counts], rows)


def _bars(table: Table) -> list[dict[str, Any]]:
    """In percent of a width that most intervals fit, since a rare label's would dwarf the others."""
    rows = [[cell.value for cell in row if isinstance(cell, Number)] for row in table.rows]
    reach = 1.1 * float(np.quantile([max(-low, high) for _, low, high, _ in rows], 0.75)) or 1

    def place(value: float) -> float:
        return round(50 + 50 * min(max(value / reach, -1), 1), 1)

    return [
        {
            "left": place(low),
            "width": round(place(high) - place(low), 1),
            "middle": place(difference),
            "better": "" if p_value >= _LEVEL else "B" if difference > 0 else "A",
        }
        for difference, low, high, p_value in rows
    ]


def _sentences(comparison: Comparison) -> dict[str, Drawings]:
    sides = comparison.a, comparison.b
    mistakes = [np.array([errors.mistakes(comparison.metric) for errors in side.errors]) for side in sides]
    gains, gold = mistakes[0].mean(axis=0) - mistakes[1].mean(axis=0), comparison.a.errors[0].gold
    # Luck alone gives a long sentence a greater gain, by the root of its length.
    clearness, found = np.abs(gains) / np.sqrt([len(sentence.words) for sentence in gold]), {}
    for letter, sign in (("B", 1), ("A", -1)):
        better = np.flatnonzero(sign * gains > 1e-9).tolist()
        chosen = heapq.nlargest(MOST_DRAWN, better, key=clearness.__getitem__)
        heading = f"{letter} is better on {len(better)} sentence{'s' * (len(better) != 1)}"
        heading += f"; the {MOST_DRAWN} clearest" * (len(better) > MOST_DRAWN)
        found[heading] = Drawings([_draw(comparison, sides, [own[:, at] for own in mistakes], at) for at in chosen])
    return found


def _draw(comparison: Comparison, sides: Sequence[Side], mistakes: Sequence[Any], sentence: int) -> str:
    """Of each side, the run that is nearest to its mean on this sentence. Gold is marked against the worse."""
    runs = [side.errors[np.abs(own - own.mean()).argmin()] for side, own in zip(sides, mistakes, strict=True)]
    worse, layouts = int(mistakes[1].mean() > mistakes[0].mean()), {}
    for layout in LAYOUTS:
        drawn = [run.draw(sentence, layout, comparison.metric) for run in runs]
        layouts[layout] = {"Gold": drawn[worse].gold, "A": drawn[0].predicted, "B": drawn[1].predicted}
    counted = (f"{letter} {', '.join(map(str, own))}" for letter, own in zip("AB", mistakes, strict=True))
    return figure(runs[0].gold[sentence], f"mistakes: {'; '.join(counted)}", layouts)
