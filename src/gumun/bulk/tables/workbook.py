"""An Excel workbook of one sheet, in which text is text whatever it looks like."""

import math
import shutil
import tempfile
from collections.abc import Iterable
from datetime import datetime
from pathlib import Path
from typing import Any, BinaryIO

import xlsxwriter
from xlsxwriter.exceptions import FileCreateError

from gumun.bulk.jobs import Job, Parsed, Part
from gumun.bulk.tables.spool import Table, UnfitError, require_whole_characters, spooled
from gumun.treebank.notation.fields import as_text

# The rows of a sheet, less its header.
MAX_ROWS = 1_048_575
# Excel's longest cell, in units of UTF-16, of which an emoji takes two.
MAX_CELL = 32_767
# Excel keeps 15 digits of a number.
_MOST_EXACT = 10**15


def write_workbook(results: Iterable[Parsed], job: Job, stream: BinaryIO) -> None:
    count = 0

    def check(part: Part) -> None:
        nonlocal count
        count += sum(map(len, part.sentences))
        if count > MAX_ROWS:
            cause = f"here the table grows past the {MAX_ROWS:,} rows that a sheet holds"
            raise UnfitError(f"{cause}; write .csv or .parquet, or parse the input in parts")
        require_whole_characters(part)
        _require_short_cells(part)

    with spooled(results, job, check) as table, tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "table.xlsx")
        book = xlsxwriter.Workbook(path, {"constant_memory": True, "tmpdir": folder, "use_zip64": True})
        book.set_properties({"created": datetime(2000, 1, 1)})  # so that the same result has the same bytes
        _fill(book, f"{job.unit}s", table)
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        with path.open("rb") as whole:
            shutil.copyfileobj(whole, stream)


def _fill(book: Any, name: str, table: Table) -> None:
    sheet, header, at = book.add_worksheet(name), table.header, 0
    bold = book.add_format({"bold": True})
    for column, title in enumerate(header):
        sheet.write_string(0, column, title, bold)
    writers = {str: sheet.write_string, bool: sheet.write_boolean, int: sheet.write_number, float: sheet.write_number}
    for shared, rows in table.blocks(_cell):
        for row in rows:
            at += 1
            for column, cell in enumerate((*shared, *row)):
                if cell is not None:
                    writers[type(cell)](at, column, cell)
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, at, len(header) - 1)


def _cell(value: Any) -> str | float | None:
    if (isinstance(value, int) and abs(value) < _MOST_EXACT) or (isinstance(value, float) and math.isfinite(value)):
        return value
    return None if value is None else as_text(value) or None


def _require_short_cells(part: Part) -> None:
    """XlsxWriter would silently cut a cell that is too long."""
    place, fields = part.record
    shared = [part.sent_id, *place.values(), *fields, *map(_cell, fields.values())]
    for cells in (shared, *(row for rows in part.sentences for row in rows)):
        for cell in cells:
            if isinstance(cell, str) and len(cell) > MAX_CELL // 2 and len(cell.encode("utf-16-le")) > 2 * MAX_CELL:
                cause = f"the cell that starts with {cell[:20]!r} is longer than Excel's {MAX_CELL:,} characters"
                raise UnfitError(f"{cause}; write .csv or .parquet")
