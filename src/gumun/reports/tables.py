"""Tables, and their export as plain text, CSV, TSV, Markdown, LaTeX and HTML."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from rich.cells import cell_len

from gumun.terminal import printable
from gumun.text.formulas import guarded
from gumun.treebank.drawing.svg import as_text
from gumun.treebank.drawing.tikz import as_latex


class Number(NamedTuple):
    """A number with the text that it is shown as, such as +0.40 or 83.10 ± 0.21."""

    value: float
    text: str


# A plain float is a score, shown with two decimals.
Cell = str | int | float | Number | None


def percent(part: int, whole: int) -> float | None:
    return 100 * part / whole if whole else None


def signed(difference: float) -> Number:
    return Number(difference, f"{difference:+z.2f}")


def p_cell(p_value: float, decimals: int = 4) -> Number:
    """No p-value is shown as zero."""
    return Number(p_value, f"{max(p_value, 10**-decimals):.{decimals}f}")


def cell_text(cell: Cell) -> str:
    if isinstance(cell, Number):
        return cell.text
    if isinstance(cell, float):
        return f"{cell:.2f}"
    return "" if cell is None else " ".join(str(cell).split())


class Exported(NamedTuple):
    """A table in one format, with a line for each row, so that a page can export the rows that it shows."""

    head: str
    lines: list[str]
    foot: str = ""


@dataclass
class Table:
    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]

    @property
    def numeric(self) -> list[bool]:
        return [not any(isinstance(row[at], str) for row in self.rows) for at in range(len(self.columns))]

    def export(self, format_name: str) -> str:
        head, lines, foot = FORMATS[format_name](self)
        return head + "".join(lines) + foot

    def __html__(self) -> str:
        return self.export("html")

    def _repr_html_(self) -> str:
        return f"<h4>{as_text(self.title)}</h4>{self.export('html')}"

    def __repr__(self) -> str:
        return self.export("text")


def export_all(tables: Iterable[Table], format_name: str) -> str:
    return "\n".join(table.export(format_name) for table in tables)


def _text(table: Table) -> Exported:
    rows = [[printable(cell_text(cell)) for cell in row] for row in (table.columns, *table.rows)]
    widths = [max(map(cell_len, column)) for column in zip(*rows, strict=True)]
    numeric = table.numeric

    def line(row: Sequence[str]) -> str:
        pads = [" " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)]
        cells = [pad + text if right else text + pad for text, pad, right in zip(row, pads, numeric, strict=True)]
        return "  ".join(cells).rstrip() + "\n"

    return Exported(f"{printable(table.title)}\n{line(rows[0])}", [line(row) for row in rows[1:]])


def _csv(table: Table, separator: str = ",") -> Exported:
    def line(row: Sequence[Cell]) -> str:
        stream = io.StringIO()
        csv.writer(stream, delimiter=separator, lineterminator="\n").writerow(map(_csv_cell, row))
        return stream.getvalue()

    return Exported(line(table.columns), [line(row) for row in table.rows])


def _csv_cell(cell: Cell) -> str:
    return guarded(cell_text(cell)) if isinstance(cell, str) else cell_text(cell)


def markdown_text(text: str) -> str:
    # An underscore between letters or digits is no emphasis.
    return re.sub(r"[\\`*\[\]<>|~&$]|(?<![^\W_])_|_(?![^\W_])", r"\\\g<0>", text)


def _markdown(table: Table) -> Exported:
    def line(row: Sequence[Cell]) -> str:
        return f"| {' | '.join(markdown_text(cell_text(cell)) for cell in row)} |\n"

    rule = "|".join("---:" if right else "---" for right in table.numeric)
    return Exported(f"{line(table.columns)}|{rule}|\n", [line(row) for row in table.rows])


def _latex(table: Table) -> Exported:
    def line(row: Sequence[Cell]) -> str:
        return " & ".join(as_latex(cell_text(cell)) for cell in row) + " \\\\\n"

    alignment = "".join("r" if right else "l" for right in table.numeric)
    head = f"% {cell_text(table.title)}\n\\begin{{tabular}}{{{alignment}}}\n\\hline\n{line(table.columns)}\\hline\n"
    return Exported(head, [line(row) for row in table.rows], "\\hline\n\\end{tabular}\n")


def _html(table: Table) -> Exported:
    classes = [' class="number"' if right else "" for right in table.numeric]

    def line(row: Sequence[Cell], tag: str) -> str:
        cells = (f"<{tag}{kind}>{as_text(cell_text(cell))}</{tag}>" for cell, kind in zip(row, classes, strict=True))
        return f"<tr>{''.join(cells)}</tr>\n"

    head = f"<table><thead>{line(table.columns, 'th')}</thead><tbody>\n"
    return Exported(head, [line(row, "td") for row in table.rows], "</tbody></table>\n")


FORMATS: dict[str, Callable[[Table], Exported]] = {
    "text": _text,
    "csv": _csv,
    "tsv": partial(_csv, separator="\t"),
    "markdown": _markdown,
    "latex": _latex,
    "html": _html,
}
