"""The cells of an .xls file, by xlrd, which holds one sheet at a time and no more of each row than it has."""

import io
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import BinaryIO

import xlrd

from gumun.inputs.refusals import naming_faults
from gumun.inputs.tables.workbooks import Row, Sheet

_DAMAGE = "is a damaged or locked workbook"


def open_sheets(stream: BinaryIO, source: str) -> dict[str, Sheet]:
    with naming_faults(source, _DAMAGE):
        book = xlrd.open_workbook(file_contents=stream.read(), logfile=io.StringIO(), on_demand=True, ragged_rows=True)

    def rows(name: str) -> Iterator[Row]:
        with naming_faults(source, _DAMAGE):
            sheet = book.sheet_by_name(name)
        book.unload_sheet(name)
        for at in range(sheet.nrows):
            cells = enumerate(zip(sheet.row_types(at), sheet.row_values(at), strict=True), 1)
            yield at + 1, {column: _value(kind, value, book.datemode) for column, (kind, value) in cells if kind}

    return {name: partial(rows, name) for name in book.sheet_names()}


def _value(kind: int, value: float, datemode: int) -> object:
    if kind == xlrd.XL_CELL_DATE:
        with suppress(OverflowError, ValueError):
            moment = xlrd.xldate_as_datetime(value, datemode)
            return moment.time() if 0 <= value < 1 else moment
    if kind == xlrd.XL_CELL_ERROR:
        return xlrd.error_text_from_code.get(value)
    return bool(value) if kind == xlrd.XL_CELL_BOOLEAN else value
