"""The rows of a CSV or TSV file, whatever its separator."""

import csv
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, dropwhile, islice

from gumun.errors import InputError, Place
from gumun.inputs.formats import HEAD, Input
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import MAX_RECORD, Passage
from gumun.inputs.tables.columns import VALUE, first_rows, korean_share
from gumun.inputs.tables.rows import USUAL_NAME, Cells, header_votes, read_table
from gumun.text.lines import split_lines

# Where two fit a table equally well, the earlier is likelier to be meant. No file has \0, so it gives one column.
SEPARATORS = ("\0", "\t", "\x01", "\x1f", ",", ";", "|", "^")
_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
# id::text::label, or "id" "text" as R writes it.
_HEADER_WITH_OWN_SEPARATOR = re.compile(r'\w+([^\w\s".()/-]{1,3})\w+(?:\1\w+)*|"[^"]+"( )"[^"]+"(?: "[^"]+")*')
# A tab that indents a paragraph or follows 1. or 가. makes no column.
_LIST_MARK = re.compile(r"\W?|\(?\w{1,2}[.)]")


def read_delimited(chunks: Iterable[str], source: str, reading: ReadOptions) -> Iterator[Passage]:
    numbered = enumerate((line.removeprefix("\ufeff") for line in split_lines(chunks, source, MAX_RECORD)), 1)
    separator, first = reading.separator or ("\t" if reading.kind == Input.tsv else None), next(numbered, (1, ""))
    if named := _NAMED_SEPARATOR.fullmatch(first[1]):
        separator, first = separator or named.group(1), (1, "")
    lines = dropwhile(lambda line: line[0] < (reading.header or 0), chain([first], numbered))
    sample = first_rows(lines)
    separator, width, _ = _layout([line for _, line in sample], separator)
    rows = _rows(chain(sample, lines), separator, width, source)
    return read_table((row for row in rows if any(map(str.strip, row.cells))), source, reading)


def _layout(sample: Sequence[str], separator: str | None = None) -> tuple[str, int, list[list[str]]]:
    """The likeliest separator, the table's width and the sampled rows. Rows of one width and a header count for it."""
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD + 1))
    own = [found[1] or found[2] for line in sample[:5] if (found := _HEADER_WITH_OWN_SEPARATOR.fullmatch(line.strip()))]
    layouts = []
    for mark in [separator] if separator else dict.fromkeys([*SEPARATORS, *own]):
        split = csv.reader(sample, delimiter=mark) if len(mark) == 1 else (line.split(mark) for line in sample)
        rows = list(islice((row for row in split if any(row)), 200))
        widths = Counter(len(row) for row in rows if len(row) > 1)
        width = max(widths, key=widths.__getitem__, default=1)
        # Prose has commas and semicolons too, with a space after them, and ^^ for a smile.
        fitting = [0.5 if mark + row[1][:1] in (", ", "; ", "^", "^_") else 1 for row in rows if len(row) == width > 1]
        named = any(USUAL_NAME.fullmatch(cell) for row in rows[:30] if len(row) == width for cell in row)
        fit = sum(fitting) / len(rows) if fitting else 0.35 * (mark == "\0")
        layouts.append((fit + named / 4, (mark, width, rows)))
    return max(layouts, key=lambda layout: layout[0])[1]


def _rows(lines: Iterator[tuple[int, str]], separator: str, width: int, source: str) -> Iterator[Cells]:
    """Splits lines into cells. A quote that breaks CSV's rules is text, if its line is a whole row that way."""
    again = None
    while first := again or next(lines, None):
        (number, line), again = first, None
        cells = line.split(separator)
        if len(separator) > 1 or '"' not in line or not any(cell.lstrip(" ").startswith('"') for cell in cells):
            yield Cells(number, cells)
            continue
        quoted, taken = _quoted_row(first, lines, separator)
        plain = [Cells(at, text.split(separator)) for at, text in taken]
        if quoted is not None and not _are_rows([row.cells for row in plain], quoted, separator, width):
            yield Cells(number, quoted)
            continue
        if separator != "\t" and (len(cells) != width or (quoted and plain[1:] and not VALUE.fullmatch(cells[0]))):
            cause = 'a quoted cell is not closed where its row ends, or has a " inside that is not doubled'
            raise InputError(Place(source, number), cause)
        if len(taken) > 1:  # the last line is read again, since its quote may open a cell
            again, plain = taken[-1], plain[:-1]
        yield from plain


def _quoted_row(
    first: tuple[int, str], lines: Iterator[tuple[int, str]], separator: str
) -> tuple[list[str] | None, list[tuple[int, str]]]:
    """The cells if the quotes follow CSV's rules, and the lines that were read."""
    taken: list[tuple[int, str]] = []

    def fed(size: int = 0) -> Iterator[str]:
        for number, line in chain([first], lines):
            taken.append((number, line))
            if (size := size + len(line) + 20) > MAX_RECORD + 20:  # a line takes memory even when empty
                return
            yield (line.rstrip(" ") if line.rstrip(" ").endswith('"') else line) + "\n"

    try:
        return next(csv.reader(fed(), delimiter=separator, skipinitialspace=separator != " ", strict=True)), taken
    except csv.Error:
        return None, taken


def _are_rows(plain: Sequence[Sequence[str]], quoted: Sequence[str], separator: str, width: int) -> bool:
    """Whether the lines are separate rows, so that the quotes that seem to join them into one are only text."""
    rows = [row for row in plain if row != [""]]
    if width == 1 or any(len(row) != width for row in rows):
        return False
    if len(quoted) != width or len(rows) == 1 or separator == "\t":
        return len(quoted) != width or len(rows) > 1
    # Two lines of two cells may well be 1,"가격은⏎3,000원".
    if len(rows) * width <= 4 or any(cell.startswith(" ") for row in rows for cell in row):
        return False
    shapes = {tuple(VALUE.fullmatch(cell) is not None for cell in row) for row in rows}
    return all(shape[0] for shape in shapes) or (len(shapes) == 1 and all(map(all, rows)))


def is_table(head: str) -> bool:
    """Whether the text has rows of one width. Prose has commas too, so only tabs make a table without a header."""
    separator, width, found = _layout(head.split("\n")[: -1 if len(head) >= HEAD else None])
    rows = [[cell.strip() for cell in row] for row in found if len(row) == width]
    columns = [cells for cells in zip(*rows, strict=True) if not all(map(_LIST_MARK.fullmatch, cells))]
    shares = list(map(korean_share, columns))
    odd = [" ".join(row) for row in dropwhile(lambda row: len(row) != width, found) if len(row) != width]
    if len(rows) < max(2, 0.8 * len(found)) or len(columns) < 2 or not any(shares):
        return False
    headed = all(re.fullmatch(r"[\w.()-]*", cell) for cell in rows[0]) and header_votes(rows[0], rows[1:]) > 0
    return headed or (separator == "\t" and 0 in shares and not korean_share(odd))
