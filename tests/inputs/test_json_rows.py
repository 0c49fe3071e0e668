import json

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.inputs.tables import json_rows

RECORDS = [{"id": 7, "text": "국물이 진해요", "tags": ["soup"]}, {"id": 8, "text": "짰다.\n안 가요."}]


@pytest.mark.parametrize(
    "content",
    [
        "\n".join(map(json.dumps, RECORDS)),
        "\n\n".join(json.dumps(record, ensure_ascii=False, indent=2) for record in RECORDS),
        json.dumps(RECORDS, indent=1),
    ],
)
@pytest.mark.parametrize("name", ["a.jsonl", "<stdin>"])
def test_json_in_any_layout(rows, content, name):
    assert rows(content, name) == [(1, "국물이 진해요", {"id": 7, "tags": ["soup"]}), (2, "짰다.\n안 가요.", {"id": 8})]


@given(size=st.integers(1, 9))
def test_json_does_not_depend_on_its_chunks(size):
    text = '// 설명\n[{"a": -1.5e3, "b": "\\ud83d\\ude00\\n"},\n12345, null, "끝"]'
    chunks = [text[start : start + size] for start in range(0, len(text), size)]
    assert list(json_rows.json_values(chunks, "a")) == [
        (2, {"a": -1500, "b": "😀\n"}),
        (3, 12345),
        (3, None),
        (3, "끝"),
    ]


def test_a_column_may_be_a_path_through_objects_and_lists(contents, rows):
    assert rows('{"review": {"body": "달다", "n": NaN}, "id": 1}', "a.json") == [
        (1, "달다", {"review": {"n": None}, "id": 1})
    ]
    chat = '{"id": 1, "turns": [{"by": "a", "say": "안녕"}, {"by": "b", "say": "네"}]}'
    found = [
        (p.text, p.record.place["column"], p.record.fields)
        for (p,) in contents(chat, "a.jsonl", column="turns.say").texts
    ]
    assert found == [("안녕", "turns.0.say", {"id": 1}), ("네", "turns.1.say", {"id": 1})]


@pytest.mark.parametrize("bad", ['{"text": "달다"', "{'text': '달다'}", "[" * 100_000], ids=range(3))
def test_a_broken_record_is_named(rows, bad):
    with pytest.raises(InputError, match=r"a\.jsonl:2: the record"):
        rows(f'{{"text": "짜다"}}\n{bad}\n{{"text": "시다"}}\n', "a.jsonl")


def shapes(records):
    """As pandas' to_json and web APIs write a table."""
    names, labels = list(records[0]), list(map(str, range(len(records))))
    return {
        "records": records,
        "split": {"columns": names, "index": list(range(len(records))), "data": [list(r.values()) for r in records]},
        "index": dict(zip(labels, records, strict=True)),
        "columns": {name: {at: records[int(at)][name] for at in labels} for name in names},
        "table": {"schema": {"fields": [{"name": name} for name in names]}, "data": records},
        "lists": {name: [record[name] for record in records] for name in names},
        "wrapped": {"response": {"items": records}},
    }


@given(
    texts=st.lists(st.text('가 ,"\\\n[]{}/😀', max_size=8).map("맛{}집".format), min_size=1, max_size=5),
    names=st.permutations(["번호", "글", "n"]),
    indent=st.sampled_from([None, 1]),
    escaped=st.booleans(),
    column=st.sampled_from([None, "글"]),
)
def test_a_table_comes_back_in_every_shape(rows, texts, names, indent, escaped, column):
    records = [{name: text if name == "글" else n for name in names} for n, text in enumerate(texts)]
    for shape in shapes(records).values():
        found = rows(json.dumps(shape, indent=indent, ensure_ascii=escaped), "a.json", column=column)
        assert found == [(n + 1, text, {"번호": n, "n": n}) for n, text in enumerate(texts)]


@pytest.mark.parametrize(
    ("value", "fields"),
    [
        ([[7, "달다"], [8, "짜다"]], {"1": 7}),
        (["달다", "짜다"], {}),
        ({"0": "달다", "1": "짜다"}, {}),
        ({"x": {"text": "달다", "n": 1}, "y": {"text": "짜다", "n": 2}}, {"index": "x", "n": 1}),
        ({"text": {"x": "달다", "y": "짜다"}, "n": {"x": 1, "y": 2}}, {"index": "x", "n": 1}),
        ({"columns": ["text"], "index": ["x", "y"], "data": [["달다"], ["짜다"]]}, {"index": "x"}),
        ({"shop": 3, "data": [{"text": "달다"}, {"text": "짜다"}]}, {"shop": 3}),
    ],
)
def test_labels_and_what_is_around_a_table_are_fields(rows, value, fields):
    found = rows(json.dumps(value), "a.json")
    assert found[0] == (1, "달다", fields) and found[1][:2] == (2, "짜다")


def test_korean_beside_an_array_is_a_choice(rows):
    with pytest.raises(InputError, match=r"several columns .*'title'.*'text'"):
        rows('{"title": "맛", "data": [{"text": "달다"}]}', "a.json")


@pytest.mark.parametrize("last", ['{"body": "짜다"}', '{"text": {"ko": "짜다"}}', '"짜다"'])
def test_a_record_with_its_korean_elsewhere_is_refused(rows, last):
    with pytest.raises(InputError, match=r"a\.jsonl:2: row 2 has its Korean in"):
        rows(f'{{"text": "달다"}}\n{last}\n', "a.jsonl", column="text")


def test_a_record_may_lack_its_text(rows, caplog):
    content = '{"by": "민수", "text": "달다"}\n{"by": "지아"}\n{"by": "하준", "text": null}\n'
    assert rows(content, "a.jsonl", column="text") == [(1, "달다", {"by": "민수"})]
    assert "2 rows, from row 2 on, have no text" in caplog.text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"text": "달다", "text": "짜다"}', "a key has two values"),
        ('[{"text": "달다"},', "cut short"),
        ('[1, "달다"]\n[2, "짜다"]\n', "more follows the array"),
    ],
)
def test_json_that_would_be_misread_is_refused(rows, content, cause):
    with pytest.raises(InputError, match=cause):
        rows(content, "a.json")


@pytest.mark.parametrize("option", [{"header": 0}, {"sheet": "후기"}, {"separator": ","}])
def test_json_takes_no_options_of_other_tables(rows, option):
    with pytest.raises(InputError, match=f"is JSON, which takes only --column; leave out --{next(iter(option))}"):
        rows('{"text": "달다"}', "a.json", **option)


def test_the_array_of_a_response_is_found_beside_its_korean_status(rows):
    items = [{"id": 1, "content": "비가 온다"}, {"id": 2, "content": "눈이 온다"}]
    content = json.dumps({"response": {"status": "정상", "body": {"items": items}}})
    assert rows(content, "a.json", column="content") == [
        (1, "비가 온다", {"status": "정상", "id": 1}),
        (2, "눈이 온다", {"status": "정상", "id": 2}),
    ]
    assert [text for _, text, _ in rows(json.dumps({"title": "날씨", "items": items}), "a.json", column="title")] == [
        "날씨"
    ]


def test_a_post_is_not_lost_to_its_comments(rows):
    with pytest.raises(InputError, match=r"several columns .*'text'.*'comments\.text'"):
        rows('{"text": "본문이다", "comments": [{"text": "댓글이다"}]}', "a.json")
