"""Writes CSV and TSV in which a spreadsheet runs no cell as a formula, and which pandas reads without options."""

import csv
from collections.abc import Iterable
from functools import partial
from typing import Any, TextIO

from gumun.bulk.jobs import Job, Parsed
from gumun.bulk.tables.spool import require_whole_characters, spooled
from gumun.text.formulas import guarded
from gumun.treebank.notation.fields import as_text


def _write(results: Iterable[Parsed], job: Job, stream: TextIO, dialect: str) -> None:
    with spooled(results, job, require_whole_characters) as table:
        if not stream.isatty():
            stream.write("\ufeff")  # or Excel reads the file in the system's code page
        writer = csv.writer(stream, dialect)
        writer.writerow(map(guarded, table.header))
        for shared, rows in table.blocks(_field):
            writer.writerows([*shared, *map(guarded, row)] for row in rows)


write_csv, write_tsv = partial(_write, dialect="excel"), partial(_write, dialect="excel-tab")


def _field(value: Any) -> Any:
    return value if value is None or isinstance(value, int | float) else guarded(as_text(value))
