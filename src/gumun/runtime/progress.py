"""Progress bars of long work."""

import os
import sys
from collections.abc import Iterable
from typing import Any

from tqdm import tqdm

from gumun.terminal import printable, unescaped

_QUIET_SECONDS = 2
_SECONDS_BETWEEN_LOGGED_LINES = 30


def progress_bar(items: Iterable[Any] | None, name: str, unit: str, **options: Any) -> Any:
    """A tqdm bar on standard error. Of several ranks only the first shows it, and quick work shows none."""
    usual: dict[str, Any] = {
        "delay": _QUIET_SECONDS,
        "disable": any(os.environ.get(place, "0") != "0" for place in ("NODE_RANK", "LOCAL_RANK")),
        "mininterval": 0.2 if sys.stderr.isatty() else _SECONDS_BETWEEN_LOGGED_LINES,
    }
    usual |= {"iterable": items, "desc": printable(name), "unit": unit, "leave": False}
    # Nested bars move the cursor with escape codes, which must reach the terminal as they are.
    return tqdm(file=unescaped(sys.stderr), dynamic_ncols=True, smoothing=0, **usual | options)
