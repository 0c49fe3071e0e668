"""What a command reads, so that it never writes there. Readers note their files here, and writers ask."""

import os
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from pathlib import Path
from typing import IO, Any

from gumun.errors import GumunError
from gumun.files.paths import STANDARD_STREAM

# The device and the inode, which all links to a file share.
Identity = tuple[int, int]


class Inputs:
    def __init__(self) -> None:
        self._files: dict[Identity, str | Path] = {}
        self._searches: set[tuple[Path, tuple[str, ...]]] = set()
        self._outputs: list[tuple[Path | IO[Any], str]] = []

    def add(self, path: str | Path) -> None:
        if found := identity(_opened(path)):
            self._files[found] = path
            for output, name in self._outputs:
                self.refuse(output, name)

    def refuse(self, output: Path | IO[Any], name: str, advice: str = "write to another file") -> None:
        found = identity(output)
        # The input is looked up again, since a file that is gone leaves its inode to another.
        if found and (path := self._files.get(found)) is not None and identity(_opened(path)) == found:
            other = "standard input" if str(path) == STANDARD_STREAM else f"the input {path}"
            raise GumunError(f"{name} is {'an input' if str(path) == name else other} too; {advice}")

    @contextmanager
    def apart_from(self, output: Path | IO[Any], name: str) -> Iterator[None]:
        """Refuse the output if it is an input, or as soon as it turns out to be one."""
        self.refuse(output, name)
        self._outputs.append((output, name))
        try:
            yield
        finally:
            self._outputs.remove((output, name))

    def add_search(self, folder: Path, suffixes: tuple[str, ...]) -> None:
        self._searches.add((folder.resolve(), suffixes))

    def would_find(self, path: Path, below: Path | None = None) -> bool:
        """Whether the command, run again, would come upon this file in one of its folders, or in one `below` this."""
        name, real = path.name.lower(), path.resolve()
        return any(
            real.is_relative_to(folder) and name.endswith(suffixes)
            for folder, suffixes in self._searches
            if below is None or below.resolve() in folder.parents
        )


_current: ContextVar[Inputs | None] = ContextVar("inputs", default=None)


@contextmanager
def noting_inputs(*, afresh: bool = False) -> Iterator[Inputs]:
    """Collect the inputs of a command or a call. One within another shares them, unless it starts `afresh`."""
    inputs = (None if afresh else _current.get()) or Inputs()
    token = _current.set(inputs)
    try:
        yield inputs
    finally:
        _current.reset(token)


def current_inputs() -> Inputs:
    return _current.get() or Inputs()


def note_input(path: str | Path) -> None:
    """`path` is a file, or `-` for standard input."""
    if inputs := _current.get():
        inputs.add(path)


def identity(file: Path | IO[Any]) -> Identity | None:
    """None for what is no regular file: a terminal may well be both input and output."""
    try:
        state = file.stat() if isinstance(file, Path) else os.fstat(file.fileno())
    except (OSError, ValueError, AttributeError):
        return None
    return (state.st_dev, state.st_ino) if stat.S_ISREG(state.st_mode) else None


def _opened(path: str | Path) -> Path | IO[Any]:
    return sys.stdin if str(path) == STANDARD_STREAM else Path(path)
