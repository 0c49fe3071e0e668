"""Paths as people type them."""

import os
from collections.abc import Iterable
from pathlib import Path

STANDARD_STREAM = "-"


def user_path(path: str | Path) -> Path:
    """With ~ expanded. As in a shell, a ~name that is nobody's stays as it is."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        return Path(path)


def as_list(paths: str | os.PathLike[str] | Iterable[str | os.PathLike[str]]) -> list[str | Path]:
    """From one or several. A string stays one, since it may be a name such as `kaist` or `-`."""
    given = [paths] if isinstance(paths, str | os.PathLike) else paths
    return [path if isinstance(path, str) else Path(path) for path in given]


def cache_folder() -> Path:
    from platformdirs import user_cache_path  # most starts need no cache

    return user_path(os.environ.get("GUMUN_CACHE") or user_cache_path("gumun"))


def as_typed(argument: str) -> str:
    """An ASCII locale leaves the UTF-8 of an argument or of a file's name undecoded."""
    try:
        return argument.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        return argument


def source_name(path: str | Path) -> str:
    return "<stdin>" if str(path) == STANDARD_STREAM else str(path)
