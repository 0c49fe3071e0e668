"""Mistakes that a user can mend. The command line prints them without a traceback."""

import logging
import os
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from typing import NamedTuple

from gumun.terminal import escaping, for_results, printable


class GumunError(Exception):
    """A problem with the user's input, settings or machine."""

    def __str__(self) -> str:
        return printable(super().__str__())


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
        return printable(f"{self.place}: {self.cause}")


def check_choice(name: str, value: object, choices: Iterable[str]) -> None:
    if value not in (listed := list(choices)):
        raise GumunError(f"{name} must be {', '.join(listed[:-1])} or {listed[-1]}, not {value!r}")


@contextmanager
def plain_errors() -> Iterator[None]:
    """Send notices to standard error, and end on a user's mistake with one message."""
    notices = logging.getLogger("gumun")
    stderr = escaping(sys.stderr)
    handler, level, propagate = logging.StreamHandler(stderr), notices.level, notices.propagate
    notices.addHandler(handler)
    notices.setLevel(logging.INFO)
    notices.propagate = False
    try:
        with redirect_stderr(stderr), redirect_stdout(for_results(sys.stdout)):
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
