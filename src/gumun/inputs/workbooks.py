"""The rows of an Excel workbook."""

import logging
import warnings
import zipfile
from collections.abc import Iterator
from datetime import datetime, time
from typing import BinaryIO

from gumun.errors import InputError, Place
from gumun.inputs.delimited import Cells
from gumun.inputs.options import Reading
from gumun.inputs.passages import Passage
from gumun.inputs.tables import read_table

log = logging.getLogger(__name__)
# A workbook keeps the texts of all its cells in one list, which has to be in memory.
MAX_TEXT_BYTES = 200_000_000


def read_workbook(stream: BinaryIO, source: str, reading: Reading) -> Iterator[Passage]:
    for _, rows in read_sheets(stream, source):
        yield from read_table(rows, source, reading.column)


def read_sheets(stream: BinaryIO, source: str) -> Iterator[tuple[str, Iterator[Cells]]]:
    """Each sheet's name, and its rows that are not empty."""
    yield "", _active_sheet(stream, source)


def _active_sheet(stream: BinaryIO, source: str) -> Iterator[Cells]:
    """The rows of the sheet that was open when it was saved."""
    import openpyxl

    if any("sharedStrings" in f.filename and f.file_size > MAX_TEXT_BYTES for f in zipfile.ZipFile(stream).filelist):
        raise InputError(Place(source), f"holds over {MAX_TEXT_BYTES // 10**6} MB of text; save it as CSV")
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles
            book = openpyxl.load_workbook(stream, read_only=True, data_only=True)
        sheet = book.active
        if len(book.sheetnames) > 1:
            log.info("%s has several sheets; reading %r, which was open when it was saved.", source, sheet.title)
        width = sheet.max_column or 0
        sheet.reset_dimensions()  # some programs write wrong ones, which would cut the table short
        for number, values in enumerate(sheet.iter_rows(values_only=True), 1):
            cells = list(map(_as_text, values))
            if any(cell.strip() for cell in cells):
                yield Cells(number, cells + [""] * (min(width, 1000) - len(cells)))
    except (zipfile.BadZipFile, SyntaxError, LookupError, ValueError, TypeError, AttributeError) as error:
        raise InputError(Place(source), f"is a damaged workbook: {error}") from None


def _as_text(value: object) -> str:
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    # Excel writes a carriage return in this way.
    return "" if value is None else str(value).replace("_x000D_", "")
