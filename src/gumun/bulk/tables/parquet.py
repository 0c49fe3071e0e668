"""A Parquet file, in which each column has the one type that holds all its values."""

from collections.abc import Iterable, Iterator
from typing import Any, BinaryIO, TypeAlias

import pyarrow as pa
import pyarrow.parquet as pq

from gumun.bulk.jobs import Job, Parsed, Part
from gumun.bulk.tables.spool import Table, require_whole_characters, spooled
from gumun.treebank.notation.fields import as_text

# The type of a column's values so far: None, a scalar type's name, [shape of the items] or {key: shape of its values}.
Shape: TypeAlias = "str | list[Shape] | dict[str, Shape] | None"
# Text holds any value, as JSON if need be. `long` is an integer too large for a float to hold exactly.
_TEXT = "str"
_TYPES = {
    None: pa.string(), _TEXT: pa.string(), "bool": pa.bool_(), "int": pa.int64(), "long": pa.int64(),
    "float": pa.float64(),
}  # fmt: skip
_WIDER = {frozenset({"int", "long"}): "long", frozenset({"int", "float"}): "float"}
# An object with more keys, or nested deeper, is written as text: readers of Parquet limit the size of a schema.
_MOST_KEYS, _DEEPEST = 100, 16
# About so many bytes of rows are in memory at a time.
_GROUP = 16_000_000


def write_parquet(results: Iterable[Parsed], job: Job, stream: BinaryIO) -> None:
    places: dict[str, Shape] = {}
    fields: dict[str, Shape] = {}
    sent_id: Shape = "int"

    def note(part: Part) -> None:
        nonlocal sent_id
        require_whole_characters(part)
        sent_id = sent_id if part.sent_id is None else _TEXT
        for shapes, cells in zip((places, fields), part.record, strict=True):
            for name, value in cells.items():
                shapes[name] = _widened(shapes.get(name), value)

    with spooled(results, job, note) as table:
        shapes = [*map(places.get, table.places), *map(fields.get, table.fields), sent_id]
        types = [*map(_arrow_type, shapes), *(_TYPES[kind.__name__] for kind in table.own.values())]
        schema = pa.schema(zip(table.header, types, strict=True))
        with pq.ParquetWriter(stream, schema) as writer:
            for rows in _groups(table, shapes):
                writer.write_table(pa.table(list(map(pa.array, zip(*rows, strict=True), types)), schema=schema))


def _groups(table: Table, shapes: list[Shape]) -> Iterator[list[tuple[Any, ...]]]:
    group: list[tuple[Any, ...]] = []
    size = 0
    for shared, rows in table.blocks():
        shared = list(map(_fitted, shapes, shared))
        row_size = 2 * len(str([shared, rows[0]])) + 40 * len(table.own)
        for row in rows:
            group.append((*shared, *row))
            if (size := size + row_size) > _GROUP:
                yield group
                group, size = [], 0
    if group:
        yield group


def _widened(shape: Shape, value: Any, depth: int = 0) -> Shape:
    """The narrowest shape that holds both the values so far and this one."""
    if value is None or shape == _TEXT:
        return shape
    if isinstance(value, list) and isinstance(shape, list | None) and depth < _DEEPEST:
        items = shape[0] if shape else None
        for item in value:
            items = _widened(items, item, depth + 1)
        return [items]
    if isinstance(value, dict) and isinstance(shape, dict | None) and depth < _DEEPEST:
        keys = dict(shape or {})
        keys |= {key: _widened(keys.get(key), item, depth + 1) for key, item in value.items()}
        return keys if len(keys) <= _MOST_KEYS else _TEXT
    kind = type(value).__name__
    if kind == "int" and abs(value) > 2**53:
        kind = "long" if -(2**63) <= value < 2**63 else _TEXT
    if kind not in _TYPES or isinstance(shape, list | dict):
        return _TEXT
    return kind if shape in (None, kind) else _WIDER.get(frozenset({str(shape), kind}), _TEXT)


def _arrow_type(shape: Shape) -> Any:
    """Parquet has no type for an object without keys."""
    if isinstance(shape, list):
        return pa.list_(_arrow_type(shape[0]))
    if isinstance(shape, dict):
        return pa.struct({key: _arrow_type(inner) for key, inner in shape.items()}) if shape else pa.string()
    return _TYPES[shape]


def _fitted(shape: Shape, value: Any) -> Any:
    if value is None:
        return None
    if isinstance(shape, list):
        return [_fitted(shape[0], item) for item in value]
    if shape and isinstance(shape, dict):
        return {key: _fitted(shape[key], item) for key, item in value.items()}
    return as_text(value) if shape in (_TEXT, {}) else value
