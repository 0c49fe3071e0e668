import io
from datetime import date, datetime
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gumun.errors import InputError

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")


def saved(columns, **options):
    out = io.BytesIO()
    pq.write_table(pa.table(columns), out, **options)
    return out.getvalue()


@settings(max_examples=30)
@given(
    texts=st.lists(st.text('가 ,"\n😀', max_size=6).map("맛{}집".format), min_size=1, max_size=7),
    group=st.integers(1, 4),
    kind=st.sampled_from([pa.string(), pa.large_string(), pa.binary(), pa.dictionary(pa.int32(), pa.string())]),
    encoding=st.sampled_from([None, "PLAIN", "DELTA_BYTE_ARRAY", "DELTA_LENGTH_BYTE_ARRAY"]),
)
def test_prose_comes_back(rows, texts, group, kind, encoding):
    options = {"use_dictionary": False, "column_encoding": {"text": encoding}} if encoding else {}
    column = pa.array(texts).cast(pa.string() if encoding else kind)
    data = saved({"id": range(len(texts)), "text": column}, row_group_size=group, **options)
    assert rows(data, "a.parquet") == [(n + 1, text, {"id": n}) for n, text in enumerate(texts)]


def test_fields_are_values_of_json(rows):
    columns = {
        "day": ([date(2024, 3, 5)], "2024-03-05"),
        "at": ([datetime(2024, 3, 5, 9, 30)], "2024-03-05 09:30:00"),
        "nano": (pa.array([1_000_000_001], pa.timestamp("ns")), "1970-01-01 00:00:01"),
        "price": ([Decimal("1.50")], "1.50"),
        "image": ([b"\xff\x00"], "/wA="),
        "scores": ([[float("nan"), float("inf"), 0.5]], [None, None, 0.5]),
        "counts": (pa.array([[("a", 1)]], pa.map_(pa.string(), pa.int8())), {"a": 1}),
        "vector": (pa.array([[1, 2]], pa.list_(pa.int8(), 2)), [1, 2]),
        "nothing": ([None], None),
    }
    data = saved({"text": ["달다"]} | {name: column for name, (column, _) in columns.items()})
    assert rows(data, "a.parquet") == [(1, "달다", {name: value for name, (_, value) in columns.items()})]


def test_a_nested_column_is_a_path(contents):
    data = saved({"id": [1], "turns": [[{"by": "a", "say": "안녕"}, {"by": "b", "say": "네"}]]})
    found = [(p.text, p.record.place["column"], p.record.fields) for (p,) in contents(data, "a.parquet").texts]
    assert found == [("안녕", "turns.0.say", {"id": 1}), ("네", "turns.1.say", {"id": 1})]


def test_a_repeated_text_is_not_unpacked_all_at_once(contents, rows):
    repeated = pa.DictionaryArray.from_arrays([0] * 2000, ["말" * 500_000])
    (first,) = next(iter(contents(saved({"text": repeated}, store_schema=False), "a.parquet", kind="text").texts))
    assert len(first.text) == 500_000 and pa.total_allocated_bytes() < 100_000_000
    with pytest.raises(InputError, match="a row of over 30 MB"):
        rows(saved({"text": pa.ListArray.from_arrays([0, 2000], repeated)}, store_schema=False), "a.parquet")


def test_refusals_name_their_cause(rows):
    data = saved({"text": ["달다"]})
    with pytest.raises(InputError, match="cannot be read as Parquet"):
        rows(data[:-9], "a.parquet")
    with pytest.raises(InputError, match="cannot be read as Parquet"):  # the column no longer allows nulls
        rows(data.replace(b"\x25\x02\x18\x04text", b"\x25\x00\x18\x04text").replace(b"ARROW:", b"OTHER:"), "a.parquet")
    with pytest.raises(InputError, match="leave out --header"):
        rows(data, "a.parquet", header=1)
    with pytest.raises(InputError, match="two columns with one name"):
        rows(saved(pa.table([["달다"], ["짜다"]], names=["text", "text"])), "a.parquet")
