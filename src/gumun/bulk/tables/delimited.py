"""Writes CSV and TSV in which a spreadsheet runs no cell as a formula, and which pandas reads without options."""

import csv
import re
from collections.abc import Iterable
from functools import partial
from typing import Any, TextIO

from gumun.bulk.jobs import Job, Parsed
from gumun.bulk.tables.spool import require_whole_characters, spooled
from gumun.treebank.notation.fields import as_text

# No spreadsheet computes a lone sign or a number such as -5. A cell that would look guarded is guarded too, so that
# taking one apostrophe away always gives the original.
_FORMULA = re.compile(r"(?![-+][0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?\Z)'*[\t\r\n]*[-+=@].", re.DOTALL)


def _write(results: Iterable[Parsed], job: Job, stream: TextIO, dialect: str) -> None:
    with spooled(results, job, require_whole_characters) as table:
        if not stream.isatty():
            stream.write("\ufeff")  # or Excel reads the file in the system's code page
        writer = csv.writer(stream, dialect)
        writer.writerow(map(_guarded, table.header))
        for shared, rows in table.blocks(_field):
            writer.writerows([*shared, *map(_guarded, row)] for row in rows)


write_csv, write_tsv = partial(_write, dialect="excel"), partial(_write, dialect="excel-tab")


def _field(value: Any) -> Any:
    return value if value is None or isinstance(value, int | float) else _guarded(as_text(value))


def _guarded(cell: Any) -> Any:
    """Quotes do not keep a spreadsheet from running a formula, but an apostrophe before it does."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
