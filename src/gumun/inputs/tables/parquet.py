"""The rows of a Parquet file, read as the records of JSON are."""

import base64
import math
from collections.abc import Iterator
from datetime import datetime, time
from typing import Any, BinaryIO

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import Passage
from gumun.inputs.refusals import Refusal, naming_faults
from gumun.inputs.tables.json_rows import read_records

MAX_ROW_BYTES, _BATCH_ROWS = 30_000_000, 1024
# About how many bytes an item of a list takes in Python.
_ITEM_BYTES = 30
_STREAMED = {"buffer_size": 1 << 20, "pre_buffer": False}


def read_parquet(stream: BinaryIO, source: str, reading: ReadOptions) -> Iterator[Passage]:
    return read_records(((0, record) for record in _records(stream, source)), source, reading.column)


def _records(stream: BinaryIO, source: str) -> Iterator[dict[str, Any]]:
    limit = 100_000_000 + 100 * stream.seek(0, 2)
    with naming_faults(source, "cannot be read as Parquet"):
        whole = pq.ParquetFile(stream, **_STREAMED)
        if len(set(names := whole.schema_arrow.names)) < len(names):
            raise Refusal("has two columns with one name; rename one")
        for number in range(whole.num_row_groups):
            # A read of no rows raises an error for damaged metadata, on which `column` would abort the process.
            next(whole.reader.iter_batches(0, [number], use_threads=False), None)
            group = whole.metadata.row_group(number)
            chunks = list(map(group.column, range(group.num_columns)))
            items = sum(chunk.num_values - group.num_rows for chunk in chunks)
            if sum(chunk.total_uncompressed_size for chunk in chunks) + _ITEM_BYTES * items > limit:
                raise Refusal(f"unpacks to over {limit // 10**6:,} MB; save it as JSON Lines")
            # Repeated texts could swell in memory, so they are read as dictionaries, or else a few rows at a time.
            paths = [c.path_in_schema for c in chunks if not any(name.startswith("DELTA") for name in c.encodings)]
            widest = sum(chunk.total_uncompressed_size for chunk in chunks if "DELTA_BYTE_ARRAY" in chunk.encodings)
            widest += sum(whole.schema.column(at).length for at in range(len(chunks)))
            file = pq.ParquetFile(stream, metadata=whole.metadata, read_dictionary=paths, **_STREAMED)
            size = max(1, min(_BATCH_ROWS, limit // max(widest, 1)))
            for batch in file.iter_batches(size, [number], use_threads=False):
                yield from _rows(batch.to_struct_array())


def _rows(rows: pa.Array) -> Iterator[dict[str, Any]]:
    if _unpacked_size(rows) <= MAX_ROW_BYTES:
        yield from map(_as_json, rows.cast(_plain(rows.type), safe=False).to_pylist(maps_as_pydicts="strict"))
    elif len(rows) == 1:
        raise Refusal(f"has a row of over {MAX_ROW_BYTES // 10**6} MB")
    else:
        yield from _rows(rows[: len(rows) // 2])
        yield from _rows(rows[len(rows) // 2 :])


def _unpacked_size(array: pa.Array) -> int:
    if isinstance(array, pa.ExtensionArray):
        return _unpacked_size(array.storage)
    if isinstance(array, pa.DictionaryArray):
        return pc.sum(pc.binary_length(array.dictionary).take(array.indices)).as_py() or 0
    if isinstance(array, pa.StructArray):
        return sum(map(_unpacked_size, array.flatten()))
    if isinstance(array, pa.MapArray):
        array = array.cast(pa.list_(array.type.field(0).type))
    if pa.types.is_nested(array.type):
        return _unpacked_size(items := array.flatten()) + _ITEM_BYTES * len(items)
    return array.nbytes


def _plain(kind: pa.DataType) -> pa.DataType:
    """The type without dictionaries, which are slow to convert, and nanoseconds, which Python's times lack."""
    if pa.types.is_struct(kind):
        return pa.struct([field.with_type(_plain(field.type)) for field in kind])
    if pa.types.is_list(kind) or pa.types.is_large_list(kind):
        return pa.large_list(_plain(kind.value_type))
    if pa.types.is_dictionary(kind):
        return kind.value_type
    if getattr(kind, "unit", None) != "ns":
        return kind
    return (
        pa.timestamp("us", kind.tz) if pa.types.is_timestamp(kind) else pa.type_for_alias(str(kind).replace("ns", "us"))
    )


def _as_json(value: Any) -> Any:
    match value:
        case str() | int() | None:
            return value
        case float():
            return value if math.isfinite(value) else None
        case dict():
            return {str(key): _as_json(item) for key, item in value.items()}
        case list():
            return list(map(_as_json, value))
        case bytes():
            try:
                return value.decode()
            except UnicodeDecodeError:
                return base64.b64encode(value).decode()
        case datetime() if value.tzinfo is None and value.time() == time():
            return str(value.date())
    return str(value)
