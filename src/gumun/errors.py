"""Mistakes that a user can mend. The command line prints them without a traceback."""

import logging
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple


class GumunError(Exception):
    """A problem with the user's input, settings or machine."""


class Place(NamedTuple):
    """A line of a file; line 0 stands for the whole file."""

    source: str
    line: int = 0

    def __str__(self) -> str:
        return f"{self.source}:{self.line}" if self.line else self.source


class InputError(GumunError):
    """Bad content at a known place."""

    def __init__(self, place: Place, cause: str) -> None:
        super().__init__(place, cause)
        self.place = place
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}"


@contextmanager
def plain_errors() -> Iterator[None]:
    """Send notices to standard error, and end on a user's mistake with one message."""
    notices = logging.getLogger("gumun")
    handler, level, propagate = logging.StreamHandler(), notices.level, notices.propagate
    notices.addHandler(handler)
    notices.setLevel(logging.INFO)
    notices.propagate = False
    try:
        yield
    except GumunError as error:
        sys.exit(f"gumun: {error}")
    except BrokenPipeError:  # `gumun parse | head`
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(1)
    finally:  # a program that calls a command gets its logging back
        notices.removeHandler(handler)
        notices.setLevel(level)
        notices.propagate = propagate
