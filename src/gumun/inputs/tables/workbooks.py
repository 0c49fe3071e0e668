"""The sheets of an Excel workbook that hold Korean, each as a table."""

from collections.abc import Callable, Iterator, Mapping
from datetime import datetime, time
from functools import partial
from itertools import chain, islice
from pkgutil import resolve_name
from typing import BinaryIO

from gumun.errors import InputError, Place
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import MAX_RECORD, Passage, Record
from gumun.inputs.tables.columns import plain_name
from gumun.inputs.tables.rows import Cells, Formula, check_values, header_votes, read_table
from gumun.korean.hangul import HANGUL

Row = tuple[int, Mapping[int, object]]  # its number, and its values by the number of their column
Sheet = Callable[[], Iterator[Row]]  # each call reads the sheet from its first row


def read_workbook(stream: BinaryIO, source: str, reading: ReadOptions) -> Iterator[Passage]:
    sheets = _sheets(stream, source)
    names = [name for name in sheets if reading.sheet is None or plain_name(name) == plain_name(reading.sheet)]
    if not names:
        raise InputError(Place(source), f"has no sheet {reading.sheet!r}; its sheets are {list(sheets)}")
    try:
        if len(names) > 1:
            names = [name for name in names if _has_text(sheets[name](), reading)] or names[:1]
        labels = {name: f"{source}[{name}]" if len(sheets) > 1 else source for name in names}
        tables = {name: read_table(sheets[name](), labels[name], reading, grid=True) for name in names}
        for name in names[:30]:  # so that a sheet which is unclear stops the work before it starts
            tables[name] = chain(list(islice(tables[name], 1)), tables[name])
        for name, rows in tables.items():
            yield from map(partial(_in_sheet, name), rows) if len(names) > 1 else rows
    except InputError as error:
        advice = f". To read one sheet alone, give --sheet one of {names}" if len(names) > 1 else ""
        raise InputError(error.place, error.cause + advice) from None


def read_sheets(stream: BinaryIO, source: str) -> Iterator[tuple[str, Iterator[Cells]]]:
    """Each sheet's name, and its rows that are not empty."""
    sheets = _sheets(stream, source).items()
    return ((name, map(partial(_with_values, f"{source}[{name}]"), rows())) for name, rows in sheets)


def _with_values(source: str, row: Cells) -> Cells:
    check_values(row.cells, Place(source, row.line))
    return row


def _in_sheet(name: str, row: Passage) -> Passage:
    return Passage(row.text, 0, row.record and Record({"sheet": name, **row.record.place}, row.record.fields))


def _has_text(rows: Iterator[Cells], reading: ReadOptions) -> bool:
    """Whether the sheet has Korean below its header, unlike a sheet of figures."""
    top = [row.cells for row in islice(rows, 30)]
    headed = bool(top) and reading.header != 0 and header_votes(top[0], top[1:]) > 0
    return any(map(HANGUL.search, chain(*top[headed:], (cell for row in rows for cell in row.cells))))


def _sheets(stream: BinaryIO, source: str) -> dict[str, Callable[[], Iterator[Cells]]]:
    zipped = stream.read(2) == b"PK"
    stream.seek(0)
    sheets = resolve_name(f"gumun.inputs.tables.{'xlsx' if zipped else 'xls'}:open_sheets")(stream, source)
    if not sheets:
        raise InputError(Place(source), "has no sheet of cells that gumun can read; save it as a plain .xlsx file")
    return {name: partial(_rows, sheet, source) for name, sheet in sheets.items()}


def _rows(sheet: Sheet, source: str) -> Iterator[Cells]:
    for number, values in sheet():
        filled = {column: text for column, value in values.items() if (text := _as_text(value)).strip()}
        if sum(map(len, filled.values())) > MAX_RECORD:
            raise InputError(Place(source, number), f"the row is longer than {MAX_RECORD:,} characters")
        if filled:
            yield Cells(number, [filled.get(column, "") for column in range(1, max(filled) + 1)])


def _as_text(value: object) -> str:
    """The value as Excel shows it by default, with numbers to 15 digits."""
    if isinstance(value, Formula):
        return value
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    text = "" if value is None else f"{value:.15g}" if isinstance(value, float) else str(value)
    return text.replace("\r\n", "\n").replace("\r", "\n")
