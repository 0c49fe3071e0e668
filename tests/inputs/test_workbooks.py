import io
import struct
import tracemalloc
import zipfile
from datetime import date, datetime, time

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl.chart import BarChart

from gumun.errors import InputError
from gumun.inputs.archives import open_archive
from gumun.inputs.tables import xlsx

TABLE = [["id", "text"], [7, "국물이 진해요"]]
SHEET = "xl/worksheets/sheet1.xml"
MAIN = 'xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"'


def workbook(change=lambda book: None, **sheets):
    book, out = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    change(book)
    book.save(out)
    return out.getvalue()


def old_workbook(**sheets):
    xlwt = pytest.importorskip("xlwt")
    book, out = xlwt.Workbook(), io.BytesIO()
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for at, row in enumerate(rows):
            for column, value in enumerate(row):
                shown = "yyyy-mm-dd hh:mm" if isinstance(value, date | time) else "General"
                sheet.write(at, column, value, xlwt.easyxf(num_format_str=shown))
    book.save(out)
    return out.getvalue()


def with_parts(parts, packing=zipfile.ZIP_DEFLATED):
    plain, out = zipfile.ZipFile(io.BytesIO(workbook(a=TABLE))), io.BytesIO()
    with zipfile.ZipFile(out, "w", packing) as archive:
        for name, data in ({name: plain.read(name) for name in plain.namelist()} | parts).items():
            archive.writestr(name, data)
    return out.getvalue()


def with_rows(rows, strings="", before=""):
    sheet = f'{before}<worksheet {MAIN}><dimension ref="A1"/><sheetData>{rows}</sheetData></worksheet>'
    return with_parts({SHEET: sheet, "xl/sharedStrings.xml": f"<sst {MAIN}>{strings}</sst>"} | linked_strings())


def linked_strings():
    name = "xl/_rels/workbook.xml.rels"
    links = zipfile.ZipFile(io.BytesIO(workbook(a=TABLE))).read(name).decode()
    link = '<Relationship Id="s" Type="x/sharedStrings" Target="sharedStrings.xml"/></Relationships>'
    return {name: links.replace("</Relationships>", link)}


@pytest.fixture
def places(contents):
    return lambda data, **options: [(p.record.place, p.text) for (p,) in contents(data, "a.xlsx", **options).texts]


@pytest.mark.parametrize("save", [workbook, old_workbook])
@settings(max_examples=20)
@given(
    texts=st.lists(st.text('가 ,"\n&<_x', max_size=8).map("맛{}집".format), min_size=1, max_size=4),
    indent=st.integers(0, 2),
    title=st.booleans(),
)
def test_prose_comes_back_from_every_sheet(places, save, texts, indent, title):
    table = [["삼월의 기록"], []] * title + [["id", "text"], *map(list, enumerate(texts))]
    data = save(가=[[None] * indent + row for row in table], 빈=[], 나=[[text, n] for n, text in enumerate(texts)])
    expected = [({"sheet": name, "row": n}, text) for name in "가나" for n, text in enumerate(texts, 1)]
    assert places(data, kind="text") == expected


@pytest.mark.parametrize("save", [workbook, old_workbook])
def test_values_read_as_excel_shows_them(rows, save):
    values = [5.0, 0.1 + 0.2, 8801234567890, True, date(2024, 3, 5), datetime(2024, 3, 5, 9, 30), time(9, 30), None]
    ((_, _, fields),) = rows(save(a=[["text", *"abcdefgh"], ["달다", *values]]), "a.xlsx")
    shown = ["5", "0.3", "8801234567890", "True", "2024-03-05", "2024-03-05 09:30:00", "09:30:00", ""]
    assert list(fields.values()) == shown


def test_charts_and_figures_are_no_sheets_of_text(places):
    def add_chart(book):
        book.create_chartsheet("그림").add_chart(BarChart())
        book.active = 2

    data = workbook(add_chart, 통계=[["월", "건수"], [1, 30]], 후기=TABLE)
    assert places(data) == [({"row": 1}, "국물이 진해요")]


def test_hidden_sheets_merged_cells_and_far_cells_lose_nothing(places):
    def change(book):
        book["나"].sheet_state = "hidden"
        book["가"].merge_cells("A1:B1")
        book["가"].merge_cells("B3:B4")
        book["가"]["XFD1048576"] = 1

    data = workbook(change, 가=[["삼월의 기록"], *TABLE, [8]], 나=TABLE)
    assert places(data) == [({"sheet": name, "row": 1}, "국물이 진해요") for name in "가나"]


def test_an_unclear_sheet_stops_the_reading_before_any_row(contents, places):
    data = workbook(후기=TABLE, 문의=[["질문", "답변"], ["언제 와요?", "내일 갑니다."]])
    with pytest.raises(InputError, match=r"a\.xlsx\[문의\]: several columns .* --sheet"):
        next(iter(contents(data, "a.xlsx").texts))
    assert places(data, sheet="문의", column="답변") == [({"row": 1}, "내일 갑니다.")]
    assert places(data, sheet="문의", column="1", header=0)[0] == ({"row": 1}, "질문")
    with pytest.raises(InputError, match=r"no sheet '댓글'.*'후기', '문의'"):
        places(data, sheet="댓글")
    with pytest.raises(InputError, match="leave out --separator"):
        places(data, separator=",")


@pytest.mark.parametrize("shared", [True, False])
@pytest.mark.parametrize(
    ("string", "text"),
    [
        ("<t>한 줄_x000B_두 줄_x000d_\n끝_xD83D__xDE00_</t>", "한 줄\v두 줄\n끝😀"),
        ("<t>이름은 _x005F_x000B_이다</t>", "이름은 _x000B_이다"),
        ("<r><t>국</t></r><r><rPr><b/></rPr><t>물이다</t></r><rPh><t>읽기</t></rPh>", "국물이다"),
    ],
)
def test_escapes_and_runs_give_the_text_of_the_cell(places, shared, string, text):
    cell = '<c t="s"><v>0</v></c>' if shared else f'<c t="inlineStr"><is>{string}</is></c>'
    data = with_rows(f"<row>{cell}</row>" * 2, f"<si>{string}</si>")
    assert places(data, header=0, kind="text") == [({"row": 1}, text), ({"row": 2}, text)]


def test_a_formula_gives_its_stored_value_or_a_refusal(places):
    stored = '<row><c t="str"><f>A9</f><v>달아요</v></c><c t="str"><f>A8</f><v/></c></row>'
    assert places(with_rows(stored)) == [({"row": 1}, "달아요")]
    for data in (workbook(a=[*TABLE, [8, "=B2"]]), with_rows('<row r="3"><c r="B3"><f>B2</f><v>0</v></c></row>')):
        with pytest.raises(InputError, match=r":3: the formula =B2 has no stored value"):
            places(data)


def test_a_formula_beside_the_text_and_a_smile_that_was_saved_as_one_are_read(rows):
    data = workbook(a=[["id", "text"], [1, "=_= 별로예요"], ["=A2+1", "좋아요"]])
    assert rows(data, "a.xlsx", column="text") == [(1, "=_= 별로예요", {"id": "1"}), (2, "좋아요", {"id": "=A2+1"})]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: with_rows("<row>" + "<c/>" * 5_000_000 + "</row>"), "unpacks to over"),
        (lambda: with_rows("<row>" + "<c/>" * 100_000 + "</row>"), "too large"),
        (lambda: with_rows("<a>" * 100_000), "too large"),
        (lambda: with_rows(f'<row><c t="inlineStr"><is><t>{"말" * 500_000}</t></is></c></row>'), "too large"),
        (lambda: with_parts({"xl/styles.xml": f"<a {MAIN}><cellXfs>{'<xf/>' * 100_000}</cellXfs></a>"}), "too large"),
        (
            lambda: with_rows("<row>" + '<c t="s"><v>0</v></c>' * 200 + "</row>", f"<si><t>{'말' * 99_999}</t></si>"),
            "longer",
        ),
        (lambda: with_rows("", before='<!DOCTYPE a [<!ENTITY b "c">]>'), "not plain XML"),
        (lambda: with_rows('<row><c t="s"><v>9</v></c></row>'), "damaged"),
        (lambda: with_rows("<row>"), "damaged"),
        (lambda: old_workbook(a=TABLE).replace(b"\x09\x08\x10\x00", b"\0\0\0\0"), "damaged"),
    ],
)
def test_what_would_swell_or_is_damaged_is_refused(places, monkeypatch, make, cause):
    monkeypatch.setattr(xlsx, "MAX_ROW_BYTES", 1_000_000)
    with pytest.raises(InputError, match=cause):
        places(make())


def test_rows_that_were_read_are_not_kept(places):
    data = with_rows('<row ht="9"><c/></row><x/>' * 30_000 + '<row><c t="str"><v>달아요</v></c></row>')
    tracemalloc.start()
    try:
        assert places(data) == [({"row": 1}, "달아요")]
        assert tracemalloc.get_traced_memory()[1] < 4_000_000
    finally:
        tracemalloc.stop()


def test_sizes_that_the_directory_understates_are_found():
    data = bytearray(with_parts({"z": " " * 1_000_000}))
    struct.pack_into("<I", data, data.rindex(b"PK\x01\x02") + 24, 10)
    for packed in (data, with_parts({}, zipfile.ZIP_BZIP2)):
        with pytest.raises(zipfile.BadZipFile):
            open_archive(io.BytesIO(packed), 100_000)
