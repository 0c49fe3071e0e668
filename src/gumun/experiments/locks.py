"""One process to a folder."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from gumun.errors import GumunError
from gumun.reports.run_folder import RunFolder


@contextmanager
def held(folder: Path, refusal: str) -> Iterator[None]:
    """The system releases the lock however the process ends, so a killed run can resume."""
    with RunFolder(folder).lock.open("a") as lock:
        try:
            _take(lock)
        except BlockingIOError:
            raise GumunError(refusal) from None
        except (ImportError, OSError):  # Windows and some cluster file systems have no such locks
            pass
        yield


def _take(lock: TextIO) -> None:
    import fcntl

    try:
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except BlockingIOError:
        time.sleep(0.1)  # a dashboard takes the lock for a moment to see whether the run is alive
        fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
