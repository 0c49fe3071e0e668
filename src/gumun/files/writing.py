"""Where results are written."""

import io
import shutil
import sys
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TextIO

from gumun.errors import GumunError
from gumun.files.paths import STANDARD_STREAM


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a scratch path for a file or folder, which takes the place of `path` only if the block succeeds."""
    target = path.resolve()
    scratch = target.with_name(f".{target.name}.{uuid.uuid4().hex[:8]}.tmp")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield scratch
        if scratch.is_dir() and target.is_dir():
            old = target.rename(scratch.with_suffix(".old"))
            scratch.rename(target)
            shutil.rmtree(old)
        else:
            scratch.replace(target)
    finally:
        if scratch.is_dir():
            shutil.rmtree(scratch)
        elif scratch.exists():
            scratch.unlink()


@contextmanager
def open_output(path: str | Path | None) -> Iterator[TextIO]:
    """Write UTF-8 to standard output, or to a file that is replaced only by a complete new one."""
    file = None if path is None or str(path) == STANDARD_STREAM else Path(path)
    try:
        if file is None:
            if isinstance(sys.stdout, io.TextIOWrapper):
                sys.stdout.reconfigure(encoding="utf-8", newline="\n")
            yield sys.stdout
            sys.stdout.flush()
        elif file.exists() and not file.is_file():  # /dev/null or a pipe must not be replaced
            with file.open("w", encoding="utf-8", newline="\n") as stream:
                yield stream
        else:
            with replacing(file) as scratch, scratch.open("w", encoding="utf-8", newline="\n") as stream:
                yield stream
    except BrokenPipeError:  # the reader has had enough, which is no fault
        raise
    except OSError as error:
        raise GumunError(f"{file or 'standard output'}: cannot be written: {error.strerror or error}") from None
