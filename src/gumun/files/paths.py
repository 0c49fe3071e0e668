"""Paths as people type them."""

from pathlib import Path

STANDARD_STREAM = "-"


def user_path(path: str | Path) -> Path:
    """With ~ expanded. As in a shell, a ~name that is nobody's stays as it is."""
    try:
        return Path(path).expanduser()
    except RuntimeError:
        return Path(path)


def as_typed(argument: str) -> str:
    """An ASCII locale leaves the UTF-8 of an argument or of a file's name undecoded."""
    try:
        return argument.encode("utf-8", "surrogateescape").decode("utf-8")
    except UnicodeError:
        return argument


def source_name(path: str | Path) -> str:
    return "<stdin>" if str(path) == STANDARD_STREAM else str(path)
