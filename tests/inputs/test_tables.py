import bz2
import csv
import gzip
import io
import json
import lzma
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.inputs import delimited, json_rows, reading

TABLE = 'id,text,stars\n7,국물이 진해요,5\n8,"면은 불었고, 짰다.\n다시는 ""안"" 가요.",1\n'
ROWS = [
    (1, "국물이 진해요", {"id": "7", "stars": "5"}),
    (2, '면은 불었고, 짰다.\n다시는 "안" 가요.', {"id": "8", "stars": "1"}),
]


def with_separator(mark):
    out = io.StringIO()
    csv.writer(out, delimiter=mark).writerows(csv.reader(io.StringIO(TABLE)))
    return out.getvalue()


@pytest.mark.parametrize(
    "content",
    [
        TABLE,
        *map(with_separator, "\t;|^§\x01"),
        "sep=;\n" + with_separator(";"),
        "가게 후기 모음,,\n,,\n" + TABLE,
        "# 내보낸 날: 3월 2일\n# 출처: 가게\n" + TABLE,
        "기본,,평가\n" + TABLE,
        TABLE.replace("\n8", "\n\n,,\n  \n8") + ",,\n",
        TABLE.replace("5\n", "5,\n").replace(",1\n", ",1,\n").replace("stars", "stars,"),
        TABLE.replace("\n8", "\nid,text,stars\n8"),
        TABLE.replace(',"', ', "').replace("id,text,", "id, text, "),
        f"```csv\n{TABLE}```\n",
        TABLE.replace("\n", "\r\n").encode("cp949"),
        with_separator("\t").encode("utf-16"),
        gzip.compress(TABLE.encode(), mtime=0),  # with the time in it, test workers would name this case differently
        *(module.compress(TABLE.encode()) for module in (bz2, lzma)),
    ],
    ids=repr,
)
def test_a_table_reads_the_same_however_it_was_saved(rows, content):
    assert rows(content) == rows(content, column="Text") == ROWS


def test_a_workbook_reads_like_its_csv(rows):
    import openpyxl

    book, out = openpyxl.Workbook(), io.BytesIO()
    for row in [["후기"], [], ["id", "text", "stars"], [7, ROWS[0][1], 5], [8, ROWS[1][1], 1]]:
        book.active.append(row)
    book.save(out)
    assert rows(out.getvalue(), "a.xlsx") == ROWS


@given(
    texts=st.lists(st.text('가 ,;"\n\t|', max_size=8).map("맛{}집".format), min_size=1, max_size=5),
    mark=st.sampled_from(",;|"),
)
def test_what_the_csv_module_writes_comes_back(rows, texts, mark):
    out = io.StringIO()
    csv.writer(out, delimiter=mark).writerows([("id", "text", "n"), *((n, text, n) for n, text in enumerate(texts))])
    assert [text for _, text, _ in rows(out.getvalue())] == texts


def test_quotes_in_a_tsv_that_has_no_quoting_are_text(rows):
    content = 'id\ttext\tn\n1\t"명작이다\t1\n2\t별로다"\t0\n3\t"최고"라는 말\t1\n4\t"끝까지 안 닫음\t0\n'
    assert [text for _, text, _ in rows(content, "a.tsv")] == [
        '"명작이다',
        '별로다"',
        '"최고"라는 말',
        '"끝까지 안 닫음',
    ]


@pytest.mark.parametrize(
    ("content", "texts"),
    [
        ("번호,후기,별점\n1,맛있다,5\n", ["맛있다"]),
        ("5\t맛있다\n1\t너무 짜요\n", ["맛있다", "너무 짜요"]),
        ("좋아요,pos\n별로,neg\n굿,pos\n최고,pos\n", ["좋아요", "별로", "굿", "최고"]),
        (",text\n0,맛있다\n1,짜다\n", ["맛있다", "짜다"]),
        ("리뷰\n맛있다\n짜고, 맵다\n달다\n", ["맛있다", "짜고, 맵다", "달다"]),
        ("text\n짜고, 맵다\n달고, 시다\n", ["짜고, 맵다", "달고, 시다"]),
        ("맛있어요\n너무 짜요\n", ["맛있어요", "너무 짜요"]),
        (
            "시각,가게에 바라는 점을 적어 주세요.\n2024-03-02,더 일찍 열어요\n2024-03-03,없음\n",
            ["더 일찍 열어요", "없음"],
        ),
        ("id,text\n1,맛있다\n2,짜다\n3,달다\n합계,\n", ["맛있다", "짜다", "달다"]),
    ],
)
def test_the_header_is_told_from_the_first_row(rows, content, texts):
    assert [text for _, text, _ in rows(content)] == texts


def test_the_choices_are_named(rows):
    content = "질문,답변,n\n몇 시에 열어요?,열 시에 엽니다.,1\n"
    with pytest.raises(InputError, match=r"several columns .* '질문' \(몇 시에 열어요\?\), '답변'"):
        rows(content)
    with pytest.raises(InputError, match=r"no column '본문'; its columns are '질문'"):
        rows(content, column="본문")
    with pytest.raises(InputError, match="no column holds Korean"):
        rows("id,text\n1,fine\n")
    assert rows(content, column="2") == [(1, "열 시에 엽니다.", {"질문": "몇 시에 열어요?", "n": "1"})]


def test_a_row_without_text_keeps_its_number_and_is_counted(rows, caplog):
    assert [number for number, _, _ in rows("id,text\n1,달다\n2,\n3\n4,짜다\n")] == [1, 4]
    assert "2 rows, from row 2 on, have no text" in caplog.text


@pytest.mark.parametrize(
    ("row", "cause"), [("3,짜고, 맵다,1", "has 4 cells"), ('3,"짜고, 맵다,1', "quoted cell is not closed")]
)
def test_a_broken_row_is_named(rows, row, cause):
    with pytest.raises(InputError, match=rf"a\.csv:5: .*{cause}"):
        rows(f"{TABLE}{row}\n4,달다,2\n")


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
    assert list(json_rows.read_records(chunks, "a")) == [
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


def test_a_cut_off_gzip_file_is_refused(rows):
    with pytest.raises(InputError, match="damaged or cut short"):
        rows(gzip.compress(TABLE.encode())[:-12], "a.csv.gz")


class Endless(io.RawIOBase):
    def __init__(self, start, repeated):
        self.start, self.repeated, self.given = start.encode(), repeated.encode(), 0

    def readable(self):
        return True

    def readinto(self, buffer):
        data, self.start = self.start or self.repeated * (len(buffer) // len(self.repeated)), b""
        buffer[: len(data)] = data
        self.given += len(data)
        return len(data)


@pytest.mark.parametrize(
    ("kind", "start", "repeated"),
    [
        ("lines", "", "말 "),
        ("tokens", "", "말 "),
        ("csv", "id,text\n1,", "말 "),
        ("jsonl", '{"text": "', "말 "),
    ],
)
def test_what_must_be_held_whole_is_refused_at_its_limit(monkeypatch, kind, start, repeated):
    monkeypatch.setattr(json_rows, "MAX_RECORD", 100_000)
    monkeypatch.setattr(delimited, "MAX_RECORD", 100_000)
    monkeypatch.setattr(reading, "MAX_LINE", 100_000)
    stream = io.BufferedReader(Endless(start, repeated))
    with pytest.raises(InputError, match="longer than 100,000 characters"):
        found = reading.read_file(stream, "a", reading.Reading(reading.Input(kind)))
        list(chain(found.texts, found.lines, found.conllu))


@pytest.mark.parametrize(
    ("kind", "start", "repeated"),
    [
        *((kind, "", "말 ") for kind in ("auto", "text", "markdown", "html", "subtitles")),
        ("csv", "id,text\n", "1,말이 많다.\n"),
        ("jsonl", "[", '{"text": "말"},'),
    ],
)
def test_all_else_streams(kind, start, repeated):
    endless = Endless(start, repeated)
    texts = reading.read_file(io.BufferedReader(endless), "a", reading.Reading(reading.Input(kind))).texts
    assert next(iter(next(iter(texts)))).text.startswith("말") and endless.given < 500_000


def test_korean_in_a_row_that_ends_before_the_text_column_is_not_left_out(rows):
    with pytest.raises(InputError, match=r"a\.csv:3: the row ends before the column 'text'"):
        rows("id,text\n1,비가 온다\n눈도 온다\n2,춥다\n", column="text")
