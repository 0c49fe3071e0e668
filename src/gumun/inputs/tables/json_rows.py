"""The records of JSON, and the passages of their text field."""

import json
import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from typing import Any

from gumun.errors import InputError, Place
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import MAX_RECORD, Passage, Record
from gumun.inputs.tables.columns import choose_column, first_rows, plain_name
from gumun.korean.hangul import HANGUL
from gumun.treebank.notation.fields import MAX_DEPTH, is_too_deep

Path = tuple[str | int, ...]
_BETWEEN = re.compile(r"(?:[\s,\ufeff\x1e]++|(?://|```)[^\n]*+)*+")


def read_json_rows(chunks: Iterable[str], source: str, reading: ReadOptions) -> Iterator[Passage]:
    values = json_values(chunks, source)
    first = list(islice(values, 2))
    if len(first) == 1 and isinstance(first[0][1], dict) and (rows := _rows_inside(first[0][1])):
        asked = plain_name(reading.column or "")
        whole, row = ([plain_name(_column_of(path)) for path, _ in _leaves(each)] for each in (first[0][1], rows[0]))
        # A path from the top, such as turns.say or a title beside the turns, reads the object as one record.
        if asked not in whole or (asked in row and whole.count(asked) >= len(rows)):
            first = [(0, row) for row in rows]
    return read_records(chain(first, values), source, reading.column)


def _rows_inside(whole: dict[str, Any]) -> list[Any]:
    """The rows of an object that is a whole table, as pandas and web APIs write one; none if it is one record."""
    parts, korean = list(whole.values()), [key for key, part in whole.items() if _has_korean(part)]
    match whole:
        case {"schema": {"fields": _}, "data": list(rows)} if len(whole) == 2:
            return rows
        case {"columns": list(names), "data": list(rows)} if whole.keys() <= {"columns", "data", "index"}:
            if len(set(map(str, names))) == len(names) and all(type(r) is list and len(r) == len(names) for r in rows):
                return _labelled([dict(zip(map(str, names), row, strict=True)) for row in rows], whole.get("index"))
    if len(parts) > 1 and all(isinstance(part, list) and len(part) == len(parts[0]) for part in parts):
        return [dict(zip(whole, row, strict=True)) for row in zip(*parts, strict=True)]
    if all(map(str.isdecimal, whole)):
        return _labelled(parts, list(whole))
    is_wrapper = len(parts) == 1 and any(len(path) > 1 for path, _ in _leaves(parts[0]))
    if not is_wrapper and all(isinstance(part, dict) and part.keys() == parts[0].keys() for part in parts):
        across = [{name: part[key] for name, part in whole.items()} for key in parts[0]]
        # The inner keys name the rows if they are numbers, or if more of them than of the outer keys lead to Korean.
        if all(map(str.isdecimal, parts[0])) or sum(map(_has_korean, across)) > len(korean):
            return _labelled(across, list(parts[0]))
        if len(parts) > 1:
            return _labelled(parts, list(whole))
    # Korean beside the array, such as a status of 성공, is a field.
    korean = [key for key in korean if _has_korean_records(whole[key])] or korean
    inner = whole[korean[0]] if len(korean) == 1 else None
    rows = _rows_inside(inner) if isinstance(inner, dict) else inner if isinstance(inner, list) else []
    shared = {
        key: part
        for key, part in whole.items()
        if key not in korean and (not isinstance(part, list) or _has_korean(part))
    }
    if any(key in row for key, part in shared.items() if _has_korean(part) for row in rows if isinstance(row, dict)):
        return []  # a post with its comments is one record
    return [shared | (row if isinstance(row, dict) else {korean[0]: row}) for row in rows]


def _labelled(rows: list[Any], labels: Any) -> list[Any]:
    if not isinstance(labels, list) or len(labels) != len(rows) or all(str(x) == str(n) for n, x in enumerate(labels)):
        return rows
    return [{"index": x} | (r if isinstance(r, dict) else {".": r}) for x, r in zip(labels, rows, strict=True)]


def read_records(records: Iterator[tuple[int, Any]], source: str, column: str | None) -> Iterator[Passage]:
    """A passage for each text of each record, and an empty one for a record that has none.

    A column is a path such as `review.text`. One through a list, such as `messages.content`, has a text for each item.
    """
    if not (sample := first_rows(records)):
        return
    records = chain(sample, records)
    if column != "." and all(isinstance(row, list) and len(row) == len(sample[0][1]) for _, row in sample):
        records = ((n, {str(at): v for at, v in enumerate(r, 1)} if isinstance(r, list) else r) for n, r in records)
    sample = list(islice(records, len(sample)))
    sampled = [[(_column_of(path), value) for path, value in _leaves(record)] for _, record in sample]
    columns: dict[str, list[str]] = {}
    for name, value in chain(*sampled):
        columns.setdefault(name, []).append(value if isinstance(value, str) else "")
    chosen = choose_column(columns, column, source)
    beside = {name for leaves in sampled if chosen in dict(leaves) for name, value in leaves if _has_korean(value)}
    for number, (line, record) in enumerate(chain(sample, records), 1):
        if isinstance(record, dict) and isinstance(record.get(chosen), str) and record[chosen]:
            found: list[tuple[Path, Any]] = [((chosen,), record[chosen])]
        else:
            found = [(path, value) for path, value in _leaves(record) if _column_of(path) == chosen]
        fields = _without(record, found[0][0]) if found else {}
        if not any(value for _, value in found):
            for name in (_column_of(path) for path, value in _leaves(record) if _has_korean(value)):
                if name not in beside and not (found and column):
                    raise InputError(Place(source, line), f"row {number} has its Korean in {name!r}, not in {chosen!r}")
        elif is_too_deep(fields):
            raise InputError(Place(source), f"row {number} is nested over {MAX_DEPTH} levels deep")
        for path, value in found or [((), None)]:
            item = {"column": ".".join(map(str, path))} if int in map(type, path) else {}
            yield Passage("" if value is None else str(value), 0, Record({"row": number, **item}, fields))


def _leaves(value: Any) -> Iterator[tuple[Path, Any]]:
    pending: list[tuple[Path, Any]] = [((), value)]
    while pending:
        path, value = pending.pop()
        if isinstance(value, dict | list):
            items = value.items() if isinstance(value, dict) else enumerate(value)
            pending += reversed([((*path, key), item) for key, item in items])
        else:
            yield path, value


def _has_korean(value: Any) -> bool:
    return any(isinstance(leaf, str) and HANGUL.search(leaf) for _, leaf in _leaves(value))


def _has_korean_records(value: Any) -> bool:
    return any(int in map(type, path[:-1]) and _has_korean(leaf) for path, leaf in _leaves(value))


def _column_of(path: Path) -> str:
    return ".".join(step for step in path if isinstance(step, str)) or "."


def _without(record: Any, path: Path) -> dict[str, Any]:
    """The record less its text, and less the whole list that the text is in."""
    if not isinstance(record, dict):
        return {}
    rest = _without(record[path[0]], path[1:])
    return {key: rest if key == path[0] else value for key, value in record.items() if rest or key != path[0]}


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(found := dict(pairs)) < len(pairs) and any(found[key] != old and _has_korean(old) for key, old in pairs):
        raise ValueError("a key has two values")
    return found


def json_values(chunks: Iterable[str], source: str) -> Iterator[tuple[int, Any]]:
    """Each value with its line, however the values are laid out on lines. An array at the top stands for its items."""
    # Python writes NaN for an empty cell, which no other reader of JSON takes.
    decode = json.JSONDecoder(strict=False, parse_constant=lambda _: None, object_pairs_hook=_object).raw_decode
    text, done, line, in_array, closed, more = "", 0, 1, False, False, iter(chunks)
    while True:
        ended = False
        while True:
            start = _BETWEEN.match(text, done).end()  # type: ignore[union-attr]
            place, mark = Place(source, line + text.count("\n", done, start)), text[start : start + 1]
            try:
                value, end = (None, start + 1) if mark == "[]"[in_array] else decode(text, start)
                if ended or end < len(text) - 2:  # or else 12 may be the start of 12e+3
                    break
            except json.JSONDecodeError as error:
                if ended and not mark and not in_array:
                    return
                if ended or not (error.msg.startswith("Unterminated") or error.pos > len(text) - 10):
                    raise InputError(place, f"the record is not valid JSON, or is cut short: {error.msg}") from None
            except (ValueError, RecursionError) as error:
                raise InputError(place, f"the record cannot be read: {error}") from None
            if (held := len(text) - done) > MAX_RECORD:
                raise InputError(place, f"the record is longer than {MAX_RECORD:,} characters; save it as JSON Lines")
            text, done = text[done:], 0
            # What is held doubles, so that a long record is tried only a few times.
            while len(text) <= min(2 * held, MAX_RECORD) and (chunk := next(more, None)) is not None:
                text += chunk
            ended = len(text) == held
        if closed:
            raise InputError(place, "more follows the array; give one array, or an object on each line")
        if mark == "[]"[in_array]:
            in_array, closed = not in_array, in_array
        else:
            yield place.line, value
        line, done = line + text.count("\n", done, end), end
