import bz2
import csv
import gzip
import io
import lzma
from itertools import chain

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.inputs import reading
from gumun.inputs.formats import Input
from gumun.inputs.options import ReadOptions
from gumun.inputs.tables import delimited, json_rows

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
        ("손님 한마디\n배송 빠름\n", ["손님 한마디", "배송 빠름"]),
        ("민원내용\n가로등이 고장났어요.\n", ["가로등이 고장났어요."]),
        ("코드,한줄평\nA1,좋음\nA2,별로\n", ["좋음", "별로"]),
        ("좋음\nGood\n맛있어요\n", ["좋음", "Good", "맛있어요"]),
        ("타임스탬프,의견을 적어 주세요.\n2024. 3. 5 오후 3:24:11,친절해요.\n", ["친절해요."]),
        ("맛있어요^^\n너무 짜요\n", ["맛있어요^^", "너무 짜요"]),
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
        found = reading.read_file(stream, "a", ReadOptions(Input(kind)))
        list(chain(found.texts, found.lines, found.conllu))


@pytest.mark.parametrize(
    ("kind", "start", "repeated"),
    [
        *((kind, "", "말 ") for kind in ("auto", "text", "html", "xml")),
        ("subtitles", "", "1\n00:00:01,000 --> 00:00:02,000\n말\n\n"),
        ("csv", "id,text\n", "1,말이 많다.\n"),
        ("jsonl", "[", '{"text": "말"},'),
    ],
)
def test_all_else_streams(kind, start, repeated):
    endless = Endless(start, repeated)
    texts = reading.read_file(io.BufferedReader(endless), "a", ReadOptions(Input(kind))).texts
    assert next(iter(next(iter(texts)))).text.startswith("말") and endless.given < 500_000


def test_korean_in_a_row_that_ends_before_the_text_column_is_not_left_out(rows):
    with pytest.raises(InputError, match=r"a\.csv:3: the row ends before the column 'text'"):
        rows("id,text\n1,비가 온다\n눈도 온다\n2,춥다\n", column="text")


PROSE = st.text('가나 ,;"\n\t|.', max_size=10).map("맛{}집".format)


@given(
    texts=st.lists(PROSE, min_size=1, max_size=6),
    mark=st.sampled_from(",;|\t"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL, csv.QUOTE_NONNUMERIC]),
    names=st.permutations(["id", "text", "n"]),
    title=st.booleans(),
)
def test_what_the_csv_module_writes_comes_back(rows, texts, mark, quoting, names, title):
    out = io.StringIO()
    table = [[text if name == "text" else n for name in names] for n, text in enumerate(texts)]
    csv.writer(out, delimiter=mark, quoting=quoting).writerows([["삼월의 기록"]] * title + [names, *table])
    assert [text for _, text, _ in rows(out.getvalue())] == texts


WORDS = st.sampled_from(["배송", "빠름", "솔직", "후기", "내용", "좋아요.", "또", "올게요", "없음"])


@given(
    texts=st.lists(st.lists(WORDS, min_size=1, max_size=5).map(" ".join), min_size=1, max_size=6),
    label=st.sampled_from(["a{}", "{}", "2024-03-0{}", "pos"]),
)
def test_a_table_without_a_header_comes_back_whole_or_asks(rows, texts, label):
    content = "".join(f"{label.format(n)},{text}\n" for n, text in enumerate(texts))
    assert [text for _, text, _ in rows(content, header=0)] == texts
    if len(texts) > 1:
        try:
            assert [text for _, text, _ in rows(content)] == texts
        except InputError as error:
            assert "--header" in str(error)


@given(texts=st.lists(st.text('가 ",', max_size=3).map("{0}맛{0}".format).map(str.strip), min_size=1, max_size=6))
def test_a_tsv_without_quoting_loses_no_row(rows, texts):
    content = "id\ttext\tn\n" + "".join(f"{n}\t{text}\t1\n" for n, text in enumerate(texts))
    found = [text for _, text, _ in rows(content, "a.tsv")]
    assert [text.replace('"', "").strip() for text in found] == [text.replace('"', "").strip() for text in texts]


def test_short_first_rows_are_no_header(rows):
    texts = [
        "배송 빠름",
        "가격 만족",
        "솔직 후기",
        "포장이 꼼꼼해서 마음에 들었어요.",
        "다음에도 여기서 또 살 생각입니다.",
    ]
    found = rows("".join(f"a{n},{text}\n" for n, text in enumerate(texts, 1)))
    assert found == [(n, text, {"1": f"a{n}"}) for n, text in enumerate(texts, 1)]


@pytest.mark.parametrize(
    ("content", "line"),
    [
        ("김,배송이 정말 빨라서 좋았어요.,비공개\n이,비싸요.,30\n박,맛있어요.,41\n", 1),
        ("1,배송 빠름\nid,text\n2,가격 만족\n", 2),
        ("kim,솔직 후기\nlee,가격 만족\n", 1),
        ("가,국물이 진해요.,\nid,text,n\n2,가격 만족,1\n", 2),
    ],
)
def test_a_row_that_may_be_a_header_or_data_stops_the_reading(rows, content, line):
    with pytest.raises(InputError, match=f"a.csv:{line}: .*--header {line}, or --header 0"):
        rows(content)


def test_the_header_can_be_named_by_its_line(rows):
    content = "기간,2024\n\n1,2\n7,배송 빠름\n"
    assert rows(content, header=3) == [(1, "배송 빠름", {"1": "7"})]
    assert [text for _, text, _ in rows("리뷰\n맛있다\n", header=0)] == ["리뷰", "맛있다"]
    assert rows('"안내, 하나\n' * 300 + "n;글\n7;달다\n", header=301) == [(1, "달다", {"n": "7"})]
    for line in (2, 9):
        with pytest.raises(InputError, match=f"a.csv:{line}: no row starts here"):
            rows(content, header=line)
    with pytest.raises(InputError, match="leave out --sheet"):
        rows(TABLE, sheet="후기")
    with pytest.raises(InputError, match="leave out --sheet"):
        rows(TABLE, kind="csv", sheet="후기")


@pytest.mark.parametrize("other", ['"봄|꽃"', "봄|꽃".encode().hex() + "|x", "Phone (A; B; C)"])
@pytest.mark.parametrize("header", ["id,text,more\n", ""])
def test_a_mark_inside_cells_is_no_separator(rows, header, other):
    content = header + "".join(f"{n},눈이 온다.,{other}\n" for n in range(300))
    assert [text for _, text, _ in rows(content, column="2")] == ["눈이 온다."] * 300


@pytest.mark.parametrize("line", ["바람이 분다", "바람, 구름, 비", "바람;구름", "바람\t구름"])
def test_quoted_cells_of_many_lines(rows, line):
    cell = "\n".join([line] * 100)
    content = "id,text,n\n" + "".join(f'{n},"{cell}",1\n' for n in range(15))
    assert [text for _, text, _ in rows(content)] == [cell] * 15


def test_stray_quotes_swallow_no_rows(rows):
    content = 'id,size,text\n1,"큰 것,하나다.\n2,중간,둘이다.\n3,화면 13",셋이다.\n4,작은 것,넷이다.\n'
    assert [text for _, text, _ in rows(content, column="text")] == ["하나다.", "둘이다.", "셋이다.", "넷이다."]
    with pytest.raises(InputError, match=r"a\.csv:2: a quoted cell"):
        rows(content.replace("\n1,", "\n가,").replace("\n2,", "\n나,").replace("\n3,", "\n다,"), column="text")
    assert rows('text,a,b\n"글쎄,,\n모르겠다",1,2\n') == [(1, "글쎄,,\n모르겠다", {"a": "1", "b": "2"})]
    assert rows('id,text\n1,"값은\n3,000원"\n') == [(1, "값은\n3,000원", {"id": "1"})]


def test_a_guessed_column_passes_over_no_prose(rows):
    content = "id,text,more\n" + "1,달다,\n" * 1000 + "2,,여기에 적었어요.\n"
    with pytest.raises(InputError, match=r"a\.csv:1002: the row's text is not in 'text'; choose with --column"):
        rows(content)
    assert len(rows(content, column="text")) == 1000
