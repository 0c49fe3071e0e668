"""A new file or folder grows under a scratch name, and takes its real one only when it is whole."""

import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, BinaryIO

from gumun.errors import GumunError

_SCRATCH = re.compile(r"\.(.+)\.[0-9a-f]{8}\.tmp", re.DOTALL)
# A file name has at most 255 bytes, and a letter up to four.
_LONGEST_STEM = 56


@contextmanager
def scratch_for(target: Path) -> Iterator[Path]:
    """An unused path beside the target. Whatever is left there at the end is removed."""
    target.parent.mkdir(parents=True, exist_ok=True)
    scratch = target.with_name(f".{target.name[:_LONGEST_STEM]}.{os.urandom(4).hex()}.tmp")
    try:
        yield scratch
    finally:
        _remove(scratch)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """For a place that is gumun's alone, such as its cache. A folder can be made this way, but not replaced."""
    with scratch_for(target := path.resolve()) as scratch:
        yield scratch
        scratch.replace(target)


@contextmanager
def open_scratch(scratch: Path, target: Path) -> Iterator[BinaryIO]:
    """With the mode and owner of the file that it is to replace, from the first byte on."""
    if target.exists() and not os.access(target, os.W_OK):
        raise GumunError(f"{target} is write-protected")
    with scratch.open("xb") as stream:
        with suppress(OSError):
            _hold(stream)
        with suppress(OSError):  # there is no such file yet, or only root may give it away
            shutil.copymode(target, scratch)
            if sys.platform != "win32":
                os.chown(scratch, target.stat().st_uid, target.stat().st_gid)
        yield stream


def clear_scratch(folder: Path, of: str | None = None) -> None:
    """Remove what killed processes left in the folder, or only what they had written of one file."""
    with suppress(OSError):
        for name in os.listdir(folder):  # noqa: PTH208  A folder may be large, and paths are slow to make.
            if (found := _SCRATCH.fullmatch(name)) and (of is None or found[1] == of[:_LONGEST_STEM]):
                with suppress(OSError):
                    if (scratch := folder / name).is_file():
                        with scratch.open("r+b") as stream:
                            _hold(stream)
                    _remove(scratch)


def _hold(stream: IO[bytes]) -> None:
    """Fails while another process writes the file. Windows needs no lock, as it refuses to remove an open file."""
    if sys.platform != "win32":
        import fcntl  # every `-o FILE` comes here, and filelock's import would slow the start of a parse

        fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)


def _remove(scratch: Path) -> None:
    if scratch.is_dir():
        shutil.rmtree(scratch)
    elif scratch.exists():
        scratch.unlink()
