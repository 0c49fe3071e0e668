"""JSON files that gumun stores, each with a format version."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.errors import InputError, Place
from gumun.files.reading import open_input
from gumun.files.writing import whole_file


def write_json(path: Path, value: Any, *, indent: int | None = 2) -> None:
    """For a place that is gumun's alone: a new model's folder, or a file that a run has claimed."""
    with whole_file(path) as stream:
        stream.write(format_json(value, indent).encode())


def format_json(value: Any, indent: int | None = 2) -> str:
    return json.dumps(value, ensure_ascii=False, indent=indent) + "\n"


def read_json(path: Path) -> Any:
    try:
        with open_input(path) as stream:
            return json.load(stream)
    except json.JSONDecodeError as error:
        raise InputError(Place(str(path), error.lineno), f"is not valid JSON: {error.msg}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(Place(str(path)), f"is not valid JSON: {error}") from None


def check_version(record: Any, newest: int, path: Path) -> None:
    """Refuse a record that has no `format_version`, or that of a later release."""
    version = record.get("format_version") if isinstance(record, Mapping) else None
    if not isinstance(version, int):
        raise InputError(Place(str(path)), "has no format_version, so gumun did not write it")
    if version > newest:
        cause = f"has format version {version}, but this gumun reads up to {newest}; upgrade gumun"
        raise InputError(Place(str(path)), cause)
