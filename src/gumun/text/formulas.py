"""Keeps a spreadsheet from running a cell of CSV or TSV as a formula."""

import re
from typing import Any

# No spreadsheet computes a lone sign or a number such as -5. A cell that would look guarded is guarded too, so that
# taking one apostrophe away always gives the original.
_FORMULA = re.compile(r"(?![-+][0-9]+(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?\Z)'*[\t\r\n]*[-+=@].", re.DOTALL)


def guarded(cell: Any) -> Any:
    """Quotes do not keep a spreadsheet from running a formula, but an apostrophe before it does."""
    return f"'{cell}" if isinstance(cell, str) and _FORMULA.match(cell) else cell
