"""The files that a folder stands for."""

from collections.abc import Iterable
from pathlib import Path

from gumun.errors import InputError, Place
from gumun.files.paths import STANDARD_STREAM


def list_files(paths: Iterable[str | Path], suffixes: tuple[str, ...]) -> list[str | Path]:
    """Replace each folder by the files below it that have one of the suffixes; no path means standard input."""
    files: list[str | Path] = []
    for path in paths:
        if not Path(path).is_dir():
            files.append(path)
            continue
        found = [f for f in Path(path).rglob("[!.]*") if f.name.lower().endswith(suffixes) and f.is_file()]
        if not found:
            raise InputError(Place(str(path)), f"holds no {' or '.join(suffixes)} file")
        files.extend(sorted(found))
    return files or [STANDARD_STREAM]
