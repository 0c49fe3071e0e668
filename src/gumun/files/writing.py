"""The one file, device or pipe that a user names for a result."""

import io
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from importlib import import_module
from pathlib import Path
from typing import BinaryIO, TextIO

from gumun.errors import GumunError
from gumun.files.formats import PACKINGS
from gumun.files.inputs import noting_inputs
from gumun.files.ledger import Entry, Ledger, file_digest, mark
from gumun.files.paths import STANDARD_STREAM, user_path
from gumun.files.scratch import clear_scratch, open_scratch, scratch_for
from gumun.terminal import for_results, unescaped

_MOST_LINKS = 40


@contextmanager
def open_output(path: str | Path | None, *, parses: bool = False) -> Iterator[TextIO]:
    """Write UTF-8 to standard output, or to a file that is no input and is replaced only by a complete new one.

    A file of `parses` is marked, so that no folder passes it off as gold or as text.
    """
    if path is not None and str(path) != STANDARD_STREAM:
        with open_binary_output(path, parses=parses) as stream, as_text(stream, str(path)) as text:
            yield text
        return
    with _standard_output() as stdout:
        if isinstance(stdout, io.TextIOWrapper):
            stdout.reconfigure(encoding="utf-8", newline="\n")
        yield for_results(stdout)


@contextmanager
def _standard_output() -> Iterator[TextIO]:
    name, stdout = "standard output", unescaped(sys.stdout)
    with noting_inputs() as inputs, inputs.apart_from(stdout, name), plain_os_errors(name):
        yield stdout
        stdout.flush()


@contextmanager
def open_binary_output(path: str | Path | None, *, parses: bool = False) -> Iterator[BinaryIO]:
    if path is None or str(path) == STANDARD_STREAM:
        with _standard_output() as stdout:
            yield stdout.buffer
        return
    if str(path).endswith(("/", os.sep)):
        raise GumunError(f"{path} names a folder, but this command writes one file")
    file = user_path(path)
    with noting_inputs() as inputs, inputs.apart_from(file, str(path)), plain_os_errors(path):
        if is_stream(file):
            number = _descriptor(file)
            # Opening the name of a descriptor anew would empty the file behind it.
            with file.open("wb") if number is None else os.fdopen(os.dup(number), "wb") as device:
                yield device
            return
        target = file.resolve()

        def note(scratch: Path) -> None:
            if (role := (ledger := Ledger(target.parent)).role(target.name)) not in (None, "working"):
                ledger.add(Entry(target.name, str(role), file_digest(scratch)))
            elif parses or inputs.would_find(target):
                mark(scratch, target, file_digest(scratch))

        clear_scratch(target.parent, target.name)
        with whole_file(target, note) as stream:
            yield stream


@contextmanager
def whole_file(target: Path, when_whole: Callable[[Path], None] = lambda scratch: None) -> Iterator[BinaryIO]:
    """It asks nothing about the file that it replaces, so by itself it serves only a place that is gumun's alone."""
    with plain_os_errors(target), scratch_for(target) as scratch:
        with open_scratch(scratch, target) as stream:
            yield stream
        when_whole(scratch)
        scratch.replace(target)


@contextmanager
def as_text(stream: BinaryIO, name: str) -> Iterator[TextIO]:
    """UTF-8, compressed if the name says so."""
    with ExitStack() as layers:
        if packing := PACKINGS.get(Path(name).suffix.lower()):
            module = import_module(packing)
            # By default gzip would store the scratch name and the time.
            packed = module.GzipFile("", "wb", 6, stream, mtime=0) if packing == "gzip" else module.open(stream, "wb")
            stream = layers.enter_context(packed)
        text = io.TextIOWrapper(stream, "utf-8", newline="\n")
        layers.callback(text.detach)
        yield for_results(text)


def is_stream(path: Path) -> bool:
    """Whether it is a device, a pipe or an open descriptor, which is written to and never replaced."""
    return _descriptor(path) is not None or (path.exists() and not path.is_file())


def _descriptor(path: Path) -> int | None:
    """1 for /dev/stdout, and for any link that leads there."""
    for _ in range(_MOST_LINKS):
        if path.name.isdecimal() and path.parent.resolve() == Path("/dev/fd").resolve():
            return int(path.name)
        if not path.is_symlink():
            return None
        path = path.parent / path.readlink()
    raise GumunError(f"{path}: cannot be written: its links lead in a circle")


@contextmanager
def plain_os_errors(place: str | Path) -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:  # the reader has had enough, which is no fault
        raise
    except OSError as error:
        raise GumunError(f"{place}: cannot be written: {error.strerror or error}") from None
