"""The rows of a CSV or TSV file, whatever its separator."""

import csv
import re
from collections import Counter, deque
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from gumun.errors import InputError, Place
from gumun.inputs.columns import is_usual_name
from gumun.inputs.formats import HEAD, Input
from gumun.inputs.options import Reading
from gumun.inputs.passages import MAX_RECORD, Passage
from gumun.text.files import split_lines

# Where two fit a table equally well, the earlier is likelier to be meant: prose has commas, but no tabs.
SEPARATORS = ("\t", "\x01", "\x1f", "|", ";", ",", "^")
_SAMPLED_LINES, _SAMPLED_CHARACTERS = 200, 100_000
_NAMED_SEPARATOR = re.compile(r'"?sep=(.)"?[\s,;]*', re.IGNORECASE)
# id::text::label, or "id" "text" as R writes it.
_HEADER_WITH_OWN_SEPARATOR = re.compile(r'\w+([^\w\s".()/-]{1,3})\w+(?:\1\w+)*|"[^"]+"( )"[^"]+"(?: "[^"]+")*')
_CODE_FENCE = re.compile(r"```\w*\s*")


class Cells(NamedTuple):
    line: int
    cells: list[str]


class Layout(NamedTuple):
    separator: str | None  # None for a single column
    width: int
    share: float  # of the sampled rows that have this width


def read_cells(lines: Iterable[str], source: str | None, separator: str | None = None) -> Iterator[Cells]:
    """The rows that are not empty, with the line that each starts on."""
    remaining = iter(lines)
    sample = sample_of(remaining)
    if sample and (named := _NAMED_SEPARATOR.fullmatch(sample[0])):
        separator, sample[0] = separator or named.group(1), ""
    if sample and _CODE_FENCE.fullmatch(sample[0]):  # as copied from a chat
        remaining, sample = (("" if _CODE_FENCE.fullmatch(line) else line) for line in chain(sample, remaining)), []
        sample = sample_of(remaining)
    layout = find_layout(sample) if separator is None else _layout(sample, separator)
    return _rows(chain(sample, remaining), layout, source)


def sample_of(lines: Iterator[str]) -> list[str]:
    sample: list[str] = []
    size = 0
    for line in lines:
        sample.append(line)
        size += len(line)
        if (len(sample) >= _SAMPLED_LINES and size >= _SAMPLED_CHARACTERS) or size > MAX_RECORD // 10:
            break
    return sample


def find_layout(sample: Sequence[str]) -> Layout:
    """By the separator that gives the most rows one width."""
    own = next((found for line in sample[:5] if (found := _HEADER_WITH_OWN_SEPARATOR.fullmatch(line.strip()))), None)
    candidates = dict.fromkeys([*SEPARATORS, *([own.group(1) or own.group(2)] if own else [])])
    layouts = [_layout(sample, mark) for mark in candidates if any(mark in line for line in sample)]
    best = max(layouts, key=lambda layout: round(layout.share, 1) * (layout.width > 1), default=None)
    if best is None or best.width == 1 or best.share < 0.4 or (best.separator == "," and _has_one_name(sample)):
        return Layout(None, 1, 1.0)
    return best


def _has_one_name(sample: Sequence[str]) -> bool:
    """Below a lone `text` that is no title of a wider header, the commas are those of prose."""
    below = (cell for line in sample[1:5] for cell in line.split(","))
    return "," not in sample[0] and is_usual_name(sample[0]) and not any(map(is_usual_name, below))


def _layout(sample: Sequence[str], separator: str) -> Layout:
    rows = _rows(sample, Layout(separator, 0, 0), None)
    widths = Counter(len(row.cells) for row in islice(rows, _SAMPLED_LINES))
    # A title has one cell, and in a short table there may be as many such lines as rows.
    width = max(widths, key=lambda width: (widths[width] * (2 if width > 1 else 1), width), default=1)
    return Layout(separator, width, widths[width] / max(widths.total(), 1))


def _rows(lines: Iterable[str], layout: Layout, source: str | None) -> Iterator[Cells]:
    """Without a `source` to name in an error, a row with bad quotes is split as it stands."""
    separator = layout.separator or "\0"
    csv.field_size_limit(max(csv.field_size_limit(), MAX_RECORD + 1))
    ahead, number = _Lookahead(lines), 0
    while (line := ahead.take()) is not None:
        number += 1
        line = line.removeprefix("\ufeff")
        cells = line.split(separator) if layout.separator else [line]
        first = number
        if len(separator) == 1 and '"' in line and any(cell.lstrip(" ").startswith('"') for cell in cells):
            quoted, more = _quoted_row(line, ahead, separator)
            if quoted is not None and not _quotes_are_text(quoted, [line, *more], layout):
                cells, number, more = quoted, number + len(more), []
            elif source is not None and len(cells) != layout.width and separator != "\t":
                cause = 'a quoted cell is not closed, or has a " inside that is not doubled'
                raise InputError(Place(source, number), cause)
            ahead.give_back(more)
        if any(cell.strip() for cell in cells):
            yield Cells(first, cells)


def _quoted_row(line: str, ahead: "_Lookahead", separator: str) -> tuple[list[str] | None, list[str]]:
    """The cells if the quotes follow CSV's rules, and the further lines that were read."""
    more: list[str] = []

    def lines() -> Iterator[str]:
        size, following = 0, line
        while size <= MAX_RECORD:
            yield following.rstrip(" ") + "\n" if following.rstrip(" ").endswith('"') else following + "\n"
            if (taken := ahead.take()) is None:
                return
            more.append(following := taken)
            size += len(taken) + 1

    try:
        return next(csv.reader(lines(), delimiter=separator, skipinitialspace=separator != " ", strict=True)), more
    except csv.Error:
        return None, more


def _quotes_are_text(quoted: Sequence[str], lines: Sequence[str], layout: Layout) -> bool:
    """Most TSV is written without quoting, so a " that opens one row's text and one that ends another's are no pair."""
    widths = {line.count(layout.separator or "\0") + 1 for line in lines if line}
    if layout.separator == "\t" and len(lines) > 1:
        return (
            len(widths) == 1 and widths != {1} and any("\t" in cell for cell in quoted) and layout.width in (0, *widths)
        )
    return widths == {layout.width} and len(quoted) != layout.width


class _Lookahead:
    def __init__(self, lines: Iterable[str]) -> None:
        self._lines = iter(lines)
        self._returned: deque[str] = deque()

    def take(self) -> str | None:
        return self._returned.popleft() if self._returned else next(self._lines, None)

    def give_back(self, lines: Sequence[str]) -> None:
        self._returned.extendleft(reversed(lines))


def is_table(head: str) -> bool:
    """Rows of one width. Prose has commas too, so with those there must be a header of single words."""
    from gumun.inputs.columns import korean_share
    from gumun.inputs.tables import find_header

    lines = head.split("\n")[: -1 if len(head) >= HEAD else None]
    separator, width, share = find_layout(lines)
    if separator is None or share < 0.8:
        return False
    rows = [row.cells for row in read_cells(lines, None, separator) if len(row.cells) == width]
    columns = [[cell for cell in column if cell.strip()] for column in zip(*rows, strict=True)]
    # A tab that indents a paragraph or follows 1. or 가. makes no column.
    columns = [cells for cells in columns if cells and not all(re.fullmatch(r"\W|\(?\w{1,2}[.)]", c) for c in cells)]
    if len(rows) < 2 or len(columns) < 2 or not any(korean_share(cells) for cells in columns):
        return False
    headed = find_header(rows) == 0 and all(re.fullmatch(r"[\w.()-]*", cell.strip()) for cell in rows[0])
    return headed or (separator == "\t" and any(korean_share(cells) == 0 for cells in columns))


def read_delimited(chunks: Iterable[str], source: str, reading: Reading) -> Iterator[Passage]:
    from gumun.inputs.tables import read_table

    separator = reading.separator or ("\t" if reading.kind == Input.tsv else None)
    return read_table(read_cells(split_lines(chunks, source, MAX_RECORD), source, separator), source, reading.column)
