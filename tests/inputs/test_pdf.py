import io
import random
import re
import sys
import zlib
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import groupby, pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.inputs.documents import pdf
from gumun.inputs.documents.pdf_lines import read_pages
from gumun.inputs.options import ReadOptions

SENTENCES = [
    "마을 도서관은 지난봄에 낡은 창고를 고쳐서 문을 열었다.",
    "아이들은 수업이 끝나면 가방을 멘 채로 달려와 그림책을 고른다.",
    "사서는 돌아온 책을 한 권씩 살펴보고 찢어진 곳을 꼼꼼하게 붙였다.",
    "비가 오는 날에는 어른들도 창가에 앉아 오래도록 신문을 읽는다.",
    "올해에는 2층에 작은 열람실을 하나 더 만들기로 했다.",
]
QUOTING = ["그는 “비가 온다”면서 11월 2일에 우산을 샀다.", "‘작은 책방’ 옆에는 “쉼터” 3곳과 시·군 안내소가 있다."]
FIRST, SECOND = " ".join(SENTENCES[:3]), " ".join(SENTENCES[2:])
PICTURE = "q 300 0 0 300 100 300 cm BI /W 1 /H 1 /BPC 8 /CS /G ID a EI Q"


def width(text):
    """In ems."""
    return sum(0.3 if letter == " " else 0.5 if letter.isascii() else 1 for letter in text)


def make_pdf(*pages, mapped=True, trailer=""):
    """A page is a list of (x, y from the top, text) with a size if it is not 10, and of operators.

    Every letter looks like an n, so no font is needed. A text may be a list of pieces and gaps, in ems.
    """
    texts = [piece for page in pages for item in page if isinstance(item, tuple) for piece in item[2]]
    letters = [" ", *sorted({letter for text in texts if isinstance(text, str) for letter in text} - {" "})]
    codes = {letter: code for code, letter in enumerate(letters, 32)}

    def draw(x, y, text, size=10):
        pieces = (
            f"<{bytes(map(codes.get, piece)).hex()}>" if isinstance(piece, str) else str(-1000 * piece)
            for piece in ([text] if isinstance(text, str) else text)
        )
        return f"BT /F {size} Tf {x:.2f} {842 - y:.2f} Td [{' '.join(pieces)}] TJ ET"

    def stream(text):
        data = zlib.compress(text.encode()).decode("latin-1")
        return f"<</Length {len(data)} /Filter /FlateDecode>>\nstream\n{data}\nendstream"

    pairs = "".join(
        f"1 beginbfchar <{code:02x}> <{letter.encode('utf-16-be').hex()}> endbfchar " for letter, code in codes.items()
    )
    widths = " ".join(str(round(1000 * width(letter))) for letter in letters)
    font = f"/Type1 /BaseFont /Helvetica /Encoding <</Differences [33{' /n' * 223}]>> /ToUnicode 4 0 R"
    if not mapped:
        font = "/Type3 /FontMatrix [.001 0 0 .001 0 0] /FontBBox [0 0 500 500] /CharProcs <</g7 4 0 R>>"
        font += f" /Encoding <</Differences [32{' /g7' * 224}]>>"
    objects = [
        "<</Type /Catalog /Pages 2 0 R>>",
        f"<</Type /Pages /Count {len(pages)} /Kids [{' '.join(f'{5 + 2 * at} 0 R' for at in range(len(pages)))}]>>",
        f"<</Type /Font /Subtype {font} /FirstChar 32 /LastChar {31 + len(letters)} /Widths [{widths}]>>",
        stream(f"begincmap {pairs} endcmap" if mapped else "500 0 0 0 500 500 d1 0 0 500 500 re f"),
    ]
    for page in pages:
        objects += [
            "<</Type /Page /Parent 2 0 R /MediaBox [0 0 595 842] /Resources <</Font <</F 3 0 R>>>> "
            f"/Contents {len(objects) + 2} 0 R>>",
            stream("\n".join(draw(*item) if isinstance(item, tuple) else item for item in page)),
        ]
    body, table = "%PDF-1.4\n", f"xref\n0 {len(objects) + 1}\n0000000000 65535 f \n"
    for number, content in enumerate(objects, 1):
        table += f"{len(body):010} 00000 n \n"
        body += f"{number} 0 obj\n{content}\nendobj\n"
    end = f"trailer <</Size {len(objects) + 1} /Root 1 0 R {trailer}>>\nstartxref\n{len(body)}\n%%EOF\n"
    return (body + table + end).encode("latin-1")


def wrap(text, ems, anywhere=False):
    """A line keeps the space at which it ends."""
    lines = []
    while width(text) > ems:
        fits = max(end for end in range(1, len(text)) if width(text[:end].rstrip()) <= ems)
        cut = fits - (text[fits] == ".") if anywhere else text.rindex(" ", 0, fits) + 1
        lines.append(text[:cut])
        text = text[cut:]
    return [*lines, text]


def column(lines, x=70, y=130):
    return [(x, y + 16 * number, line) for number, line in enumerate(lines) if line]


def passages(data):
    return list(pdf.read_pdf(io.BytesIO(data), "a.pdf", ReadOptions()))


def read(*pages):
    paragraphs = groupby(passages(make_pdf(*pages)), lambda passage: passage.record.place["paragraph"])
    return ["".join(part.text for part in parts) for _, parts in paragraphs]


def test_each_sentence_of_a_paragraph_names_the_page_on_which_it_starts():
    lines = wrap(FIRST, 20)
    cut = next(at for at, line in enumerate(lines, 1) if "." in line)  # after the second sentence has begun
    found = passages(make_pdf(column(lines[:cut], y=700), column(lines[cut:])))
    first = f"{SENTENCES[0]} {SENTENCES[1]} "
    assert [(part.text, part.origin, part.record.place) for part in found] == [
        (first, 0, {"page": 1, "paragraph": 1}),
        (SENTENCES[2], len(first), {"page": 2, "paragraph": 1}),
    ]


@given(
    st.lists(st.lists(st.sampled_from(SENTENCES), min_size=2, max_size=5).map(" ".join), min_size=2, max_size=8),
    st.integers(17, 23),
    st.sampled_from([1, 2]),
    st.sampled_from(["between words", "between words, spaces drawn", "anywhere, spaces drawn"]),
)
def test_known_prose_comes_back_from_any_layout(paragraphs, ems, columns, wrapping):
    lines = [line for text in paragraphs for line in (*wrap(text, ems, "anywhere" in wrapping), "")]
    lines = lines if "drawn" in wrapping else [line.strip() for line in lines]
    pages = []
    for number, start in enumerate(range(0, len(lines), 12 * columns), 1):
        parts = [lines[start + 12 * side :][:12] for side in range(columns)]
        body = [item for side, part in enumerate(parts) for item in column(part, 50 + 260 * side)]
        pages.append([*body, (290, 800, f"- {number} -")])
    found = read(*pages)
    assert " ".join(found) == " ".join(paragraphs)
    assert all(text.endswith("다.") for text in found)
    # At the foot of a column, a full line that ends a sentence may or may not end its paragraph.
    assert abs(len(found) - len(paragraphs)) < len(pages) * columns


def test_a_sentence_runs_over_headers_footnotes_and_page_numbers(contents):
    lines = wrap(FIRST, 25)
    note = (70, 720, "1) 군청의 기록을 따랐다.", 8)
    data = make_pdf(
        [(70, 50, "도서관 소식 7"), *column(lines[:2], y=670), note, (290, 800, "7")],
        [(70, 50, "도서관 소식 8"), *column([*lines[2:], "", SENTENCES[4]]), (290, 800, "8")],
    )
    assert [(part.record.place, part.text) for parts in contents(data, "a.pdf").texts for part in parts] == [
        ({"page": 1, "paragraph": 1}, "도서관 소식 7"),
        ({"page": 1, "paragraph": 2}, FIRST.removesuffix(SENTENCES[2])),
        ({"page": 2, "paragraph": 2}, SENTENCES[2]),
        ({"page": 1, "paragraph": 3}, note[2]),
        ({"page": 2, "paragraph": 4}, SENTENCES[4]),
    ]


def test_a_header_that_only_one_page_has_stays_out_of_the_sentence():
    lines = wrap(FIRST, 25)
    assert read(column(lines[:2], y=700), [(70, 50, "도서관 소식"), *column(lines[2:])]) == [FIRST, "도서관 소식"]


def test_headings_items_and_cells_stay_apart():
    items = ["• 책을 빌리는 곳", "• 신문을 읽는 곳", "1. 여는 시간", "2. 쉬는 날"]
    cells = [
        (70, 400, "이름"),
        (200, 400, "하는 일"),
        (70, 420, "사서"),
        *column(["돌아온 책을 ", "살펴본다"], 200, 420),
    ]
    page = [(70, 110, "도서관 소개", 14), *column([*wrap(FIRST, 40), "이용 안내", *items]), *cells]
    assert read(page) == ["도서관 소개", FIRST, "이용 안내", *items, "이름", "하는 일", "사서", "돌아온 책을 살펴본다"]


def test_a_line_in_slightly_smaller_type_stays_in_its_sentence():
    first, (x, y, second), *rest = column(wrap(FIRST, 30))
    assert read([first, (x + 20, y, second, 9.2), *rest]) == [FIRST]


def test_an_indent_starts_a_paragraph():
    full = "아이들은 수업이 끝나면 가방을 멘 채로 달려와 그림책을 고른다."
    page = [
        (80, 130, "비가 오는 날이면 어른들도 창가에 앉아 신문을 읽고 또 쉬는데, "),
        (70, 146, full),
        (80, 162, "사서는 바쁘다."),
    ]
    assert read(page) == [page[0][2] + full, "사서는 바쁘다."]


def test_where_no_space_is_drawn_the_letters_decide():
    lines = [
        "마을 도서관은 지난봄에 낡은 창고를 고쳐서 문을 열었",
        "다. 그 뒤로 수업을 마치고 집으로 돌아가던 동네 아이",
        "들은 가방을 멘 채로 달려와서 저마다 읽을 그림책을",
        "고른다. 사서는 아이들이 보고 나서 두고 간 여러 책",
        "을 살펴본다.",
    ]
    assert read(column(lines)) == [f"{lines[0]}{lines[1]}{lines[2]} {lines[3]}{lines[4]}"]


def test_a_space_that_is_drawn_on_its_own_counts():
    page = []
    for x, y, line in column(wrap(FIRST, 21, anywhere=True)):
        page += [(x + 10 * width(line[:at]), y, letter) for at, letter in enumerate(line)]
    assert read(page) == [FIRST]


def by_font(x, y, line):
    """As LibreOffice draws where Hangul falls back to another font: a run's other letters, then its Hangul."""
    for run in re.findall(r"\d[^가-힣]*|\D+", line):
        for is_own in (False, True):
            places = [at for at, letter in enumerate(run) if ("가" <= letter <= "힣") == is_own]
            pieces = [piece for at, to in pairwise(places) for piece in (run[at], width(run[at + 1 : to]))]
            if places:
                yield x + 10 * width(run[: places[0]]), y, [*pieces, run[places[-1]]]
        x += 10 * width(run) + 2 * run[-1].isalnum()  # its gap between scripts


@given(st.permutations([*SENTENCES, *QUOTING]).map(" ".join), st.integers(17, 40), st.booleans())
def test_a_line_that_is_drawn_font_by_font_is_read_from_left_to_right(text, ems, on_its_side):
    page = [item for line in column(wrap(text, ems), y=400) for item in by_font(*line)]
    found = read(["0 1 -1 0 842 0 cm" * on_its_side, *page])
    assert " ".join(found) == text
    assert all(paragraph.endswith("다.") for paragraph in found)


def test_a_space_at_the_end_of_a_line_counts_in_any_font():
    lines = ["그는 “책방이 생긴다”면서 ", "책을 놓을 자리를 ", "보러 여기저기 돌아다니", "느라 “바쁘다”고 한다."]
    (page,) = read_pages(make_pdf([item for line in column(lines) for item in by_font(*line)]))
    assert [line.text + " " * line.space_after for line in page.lines] == lines


def test_spaces_count_that_are_drawn_long_before_the_letter_that_they_follow():
    spaces, *_ = by_font(70, 130, "문을 연 지 ")
    letters = [
        (70 + 10 * width("문을 연 지"[:at]), 130, letter) for at, letter in enumerate("문을 연 지") if letter != " "
    ]
    assert read([spaces, *letters, (119, 130, "2"), (126, 130, "년째다.")]) == ["문을 연 지 2년째다."]


def test_a_full_line_may_lack_its_space_where_others_have_theirs():
    text = " ".join(SENTENCES * 12)
    lines = [line if width(line) <= 24 else line.rstrip() for line in wrap(text, 24, anywhere=True)]
    assert "".join(lines) != text
    assert read(column(lines[:36]), column(lines[36:])) == [text]


def test_a_short_heading_with_spread_letters():
    title = "보고서 초안"
    assert read([(70 + 10 * width(title[:at]) + 4 * at, 130, letter) for at, letter in enumerate(title)]) == [title]


def test_words_of_one_syllable_are_no_spread_letters():
    assert read(list(by_font(70, 130, "그 집 앞 큰 길 옆 새 책방"))) == ["그 집 앞 큰 길 옆 새 책방"]


def test_overprinted_text_is_not_shuffled():
    assert read([(70, 130, SENTENCES[0]), (123, 130, SENTENCES[4])]) == [SENTENCES[0], SENTENCES[4]]


def test_wide_spaces_of_a_justified_line_make_no_cells():
    lines = [
        "마을 도서관은 지난봄에 낡은 창고를 고친",
        "국제어린이도서관협회의 도움으로",
        "한국도서관문화상을 받게 되었다.",
    ]
    first, second = lines[1].split()
    page = column([lines[0], "", lines[2]])
    page.insert(1, (70, 146, [first, width(lines[0]) - width(first + second), second]))
    assert read(page) == [" ".join(lines)]


def test_the_bullet_of_a_symbol_font_is_a_bullet():
    page = [(70, 130, "\uf0b7"), (88, 130, "책을 빌리는 곳"), (70, 146, "\uf0b7"), (88, 146, "신문을 읽는 곳")]
    assert read(page) == ["• 책을 빌리는 곳", "• 신문을 읽는 곳"]


def test_gaps_of_typesetting_are_no_spaces():
    spread = [piece for letter in "도서관은 날마다 열린다." for piece in (letter, 0.3)]
    page = [(70, 130, ["문을 연 것은 2019", 0.25, "년 봄의 일이다."]), (70, 170, spread), (70, 210, SENTENCES[0])]
    assert read(page) == ["문을 연 것은 2019년 봄의 일이다.", "도서관은 날마다 열린다.", SENTENCES[0]]


def test_gaps_are_spaces_where_none_is_drawn():
    assert read([(70, 130, ["할", 0.25, "수", 0.25, "있는", 0.25, "2019", 0.25, "년"])]) == ["할 수 있는 2019 년"]


def test_hyphenated_words_are_rejoined():
    lines = [
        "A well-known tool for the pars-",
        "ing of text is not a very well-",
        "known one in the age of COVID-",
        "19.",
    ]
    assert read(column(lines)) == [
        "A well-known tool for the parsing of text is not a very well-known one in the age of COVID-19."
    ]


def test_a_page_that_lies_on_its_side():
    assert read(["0 1 -1 0 842 0 cm", *column([*wrap(FIRST, 30), "", *wrap(SECOND, 30)], y=400)]) == [FIRST, SECOND]


def test_a_letter_beyond_16_bits_shifts_no_line():
    assert read(column(["좋아요 😀", "", *wrap(FIRST, 30)])) == ["좋아요 😀", FIRST]


def test_a_figure_among_text_is_named(caplog):
    assert read(column([SENTENCES[0]]), [PICTURE], [], column([SENTENCES[4]])) == [SENTENCES[0], SENTENCES[4]]
    assert "no text layer on page 2." in caplog.text


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (make_pdf([PICTURE]), "has no text layer; run OCR"),
        (make_pdf([]), "has no text layer; run OCR"),
        (make_pdf(column(["표지"]), [PICTURE], [PICTURE]), "has no text layer on pages 2, 3"),
        (make_pdf(*([PICTURE, (70, 820, "휴대폰으로 스캔함")] for _ in range(3))), "has no text layer; run OCR"),
        (make_pdf(column(SENTENCES), mapped=False), "does not say which letters"),
        (
            make_pdf([], trailer=f"/Encrypt <</Filter /Standard /V 1 /R 2 /P -4 /O ({'o' * 32}) /U ({'u' * 32})>>"),
            "password",
        ),
        (make_pdf(column(SENTENCES), column(SENTENCES))[:-300], "cut short"),
        (b"%PDF-1.4\nendobj\n%%EOF", "damaged"),
    ],
    ids=["scan", "blank", "scan with a cover", "scan with a stamp", "no map", "password", "cut", "no objects"],
)
def test_refusals(data, cause):
    with pytest.raises(InputError, match=rf"a\.pdf: .*{cause}"):
        passages(data)


def test_a_file_that_takes_too_long_is_stopped_and_the_next_is_read(monkeypatch):
    endless = make_pdf([(70, 130, "가"), "BT /F 1 Tf 9 9 Td (!) Tj ET " * 1_000_000])
    with monkeypatch.context() as patch:
        patch.setattr(pdf, "SECONDS", 0)
        patch.setattr(pdf, "SECONDS_PER_BYTE", 0)
        with pytest.raises(InputError, match="takes over"):
            passages(endless)
    assert read(column([SENTENCES[0]])) == [SENTENCES[0]]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux limits a process's memory")
def test_a_file_that_takes_too_much_memory_is_stopped(monkeypatch):
    monkeypatch.setattr(pdf, "MEMORY", 400_000_000)
    with pytest.raises(InputError, match=r"takes over 0\.4 GB"):
        read([(70, 130, "가"), "BT /F 1 Tf 9 9 Td (!) Tj ET " * 2_000_000])


def test_threads_get_their_own_files():
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda text: read(column([text])), SENTENCES * 4)) == [[text] for text in SENTENCES * 4]


def test_damage_to_a_page_is_not_passed_over():
    data = bytearray(make_pdf(column(SENTENCES), column(SENTENCES)))
    data[data.rindex(b"endstream") - 20] ^= 1
    with pytest.raises(InputError, match="is damaged after byte"):
        passages(data)


def test_a_flipped_byte_gives_text_or_a_refusal():
    data, dice = make_pdf(column(wrap(FIRST, 30))), random.Random(1)
    for at in dice.sample(range(len(data)), 80):
        with suppress(InputError):
            assert all(part.text.encode() for part in passages(data[:at] + dice.randbytes(1) + data[at + 1 :]))
