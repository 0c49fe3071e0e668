"""The records of JSON Lines or of a JSON array, and the passages of their text field."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain
from typing import Any

from gumun.errors import InputError, Place
from gumun.inputs.columns import choose_column, first_rows
from gumun.inputs.options import Reading
from gumun.inputs.passages import MAX_RECORD, Passage, Record

Path = tuple[str | int, ...]
_BETWEEN = re.compile(r"(?:[\s,\ufeff\x1e]++|(?://|```)[^\n]*+\n|```\Z)*+")
# Python writes NaN for an empty cell, which no other reader of JSON takes.
_DECODER = json.JSONDecoder(strict=False, parse_constant=lambda name: None)
# What a record is called that is a string and nothing else.
_WHOLE = "."


def read_json_rows(chunks: Iterable[str], source: str, reading: Reading) -> Iterator[Passage]:
    """A passage for each text of each record, and an empty one for a record that has none.

    A column is a path such as `review.text`. One that leads through a list, such as `messages.content`, has a text
    for each item.
    """
    if reading.separator is not None:
        raise InputError(Place(source), "is JSON, which has no separator; leave out --separator")
    records = read_records(chunks, source)
    sample = first_rows(records)
    if not sample:
        return
    columns: dict[str, list[str]] = {}
    for _, record in sample:
        for path, value in _leaves(record, ()):
            columns.setdefault(_column_of(path), []).append(value if isinstance(value, str) else "")
    chosen = choose_column(columns, reading.column, source)
    for number, (line, record) in enumerate(chain(sample, records), 1):
        if isinstance(record, dict) and isinstance(record.get(chosen), str):
            found: list[tuple[Path, Any]] = [((chosen,), record[chosen])]
        else:
            found = [(path, value) for path, value in _leaves(record, ()) if _column_of(path) == chosen]
            if not found and any(_column_of(path).startswith(f"{chosen}.") for path, _ in _leaves(record, ())):
                raise InputError(Place(source, line), f"{chosen!r} is an object here, not text")
        fields = _without(record, found[0][0]) if found else {}
        for path, value in found or [((), None)]:
            in_list = any(isinstance(step, int) for step in path)
            place = {"row": number, "column": ".".join(map(str, path))} if in_list else {"row": number}
            yield Passage("" if value is None else str(value), 0, Record(place, fields))


def _leaves(value: Any, path: Path) -> Iterator[tuple[Path, Any]]:
    pending = [(path, value)]
    while pending:
        path, value = pending.pop()
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            pending += reversed([((*path, key), item) for key, item in items])
        else:
            yield path, value


def _column_of(path: Path) -> str:
    return ".".join(step for step in path if isinstance(step, str)) or _WHOLE


def _without(record: Any, path: Path) -> dict[str, Any]:
    """The record less its text, and less the whole list that the text is in."""
    if not isinstance(record, dict):
        return {}
    fields = dict(record)
    if not (rest := _without(fields.pop(path[0]), path[1:])):
        return fields
    return {key: rest if key == path[0] else value for key, value in record.items()}


def read_records(chunks: Iterable[str], source: str) -> Iterator[tuple[int, Any]]:
    """Each value with its line, however the values are laid out on lines. An array stands for its items."""
    text = _Buffer(chunks, source)
    in_array = text.skip() == "["
    text.at += in_array
    while first := text.skip():
        if in_array and first == "]":
            text.at += 1
            if text.skip():
                raise InputError(text.place(), "more follows the array; give one array, or an object on each line")
            return
        yield text.place().line, text.value()
    if in_array:
        raise InputError(text.place(), "the file ends inside its array")


class _Buffer:
    def __init__(self, chunks: Iterable[str], source: str) -> None:
        self.chunks, self.source = iter(chunks), source
        self.text, self.at = "", 0
        self.line, self.counted = 1, 0

    def place(self) -> Place:
        self.line += self.text.count("\n", self.counted, self.at)
        self.counted = self.at
        return Place(self.source, self.line)

    def _read_more(self) -> bool:
        """Doubles what is unread, so that a long record is tried only a few times."""
        place, pieces = self.place(), [self.text[self.at :]]
        if len(pieces[0]) > MAX_RECORD:
            raise InputError(place, f"the record is longer than {MAX_RECORD:,} characters; split it into JSON Lines")
        added = 0
        for chunk in self.chunks:
            pieces.append(chunk)
            added += len(chunk)
            if added > min(len(pieces[0]), MAX_RECORD - len(pieces[0])):
                break
        self.text, self.at, self.counted = "".join(pieces), 0, 0
        return added > 0

    def skip(self) -> str:
        """Go to the next value, and give its first character."""
        while True:
            self.at = _BETWEEN.match(self.text, self.at).end()  # type: ignore[union-attr]
            first = self.text[self.at : self.at + 1]
            if first not in ("", "/", "`") or "\n" in self.text[self.at :] or not self._read_more():
                return first

    def value(self) -> Any:
        while True:
            try:
                value, end = _DECODER.raw_decode(self.text, self.at)
            except json.JSONDecodeError as error:
                cut_short = error.msg.startswith("Unterminated") or error.pos > len(self.text) - 10
                if not cut_short or not self._read_more():
                    raise InputError(self.place(), f"the record is not valid JSON: {error.msg}") from None
            except (ValueError, RecursionError):
                raise InputError(self.place(), "the record is nested too deeply, or has too long a number") from None
            else:
                if end < len(self.text) or isinstance(value, dict | list | str):
                    self.at = end
                    return value
                if not self._read_more():
                    self.at = len(self.text)
                    return value
