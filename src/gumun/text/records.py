"""JSON files that gumun stores, each with a format version."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.errors import InputError, Place
from gumun.files.writing import open_output
from gumun.text.files import read_chunks


def write_json(path: Path, value: Any, *, indent: int | None = 2) -> None:
    with open_output(path) as stream:
        stream.write(json.dumps(value, ensure_ascii=False, indent=indent) + "\n")


def read_json(path: Path) -> Any:
    try:
        return json.loads("".join(read_chunks(path)))
    except json.JSONDecodeError as error:
        raise InputError(Place(str(path), error.lineno), f"is not valid JSON: {error.msg}") from None


def check_version(record: Any, newest: int, path: Path) -> int:
    """Return the record's `format_version`, refusing one from a later release."""
    version = record.get("format_version") if isinstance(record, Mapping) else None
    if not isinstance(version, int):
        raise InputError(Place(str(path)), "has no format_version, so gumun did not write it")
    if version > newest:
        cause = f"has format version {version}, but this gumun reads up to {newest}; upgrade gumun"
        raise InputError(Place(str(path)), cause)
    return version
