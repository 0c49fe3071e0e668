import json
import re
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.inputs.detection import kind_by_content
from gumun.inputs.passages import blocks

MARKDOWN = """---
title: 안내
---
# 가게 안내 #
문은 **열 시**에 열고
_저녁_에 닫는다.[^1]

쉬는 날
-------
> - [x] 월요일
> - ~~화요일~~ 수요일

1. [지도](https://example.org/a_(b) "약도")를 본다. ![약도](a.png)
2. `git_log*`를 친다. <https://example.org/a_b_c>

```python
print("코드")

print("끝")
```

| 이름 | 값 |
|---|--:|
| 국수 | 8\\|000원 |

[^1]: 명절은 **예외(설)**다.
"""


def test_markdown_leaves_a_unit_for_each_block(units):
    assert units(MARKDOWN, "a.md") == [
        "가게 안내", "문은 열 시에 열고 저녁에 닫는다.", "쉬는 날", "월요일", "화요일 수요일", "지도를 본다.",
        "git_log*를 친다. https://example.org/a_b_c", "이름", "값", "국수", "8|000원", "명절은 예외(설)다.",
    ]  # fmt: skip


@pytest.mark.parametrize(
    "text",
    [
        "3*4*5는 60이고 2 * 3 * 4는 24다.",
        "snake_case_name과 #주말_나들이_사진",
        "좋아요~~ 또 올게요~~",
        "[속보][단독] 비가 온다[3][4]",
        "2021. 3. 15. 계약했다.",
        "<기생충>과 <Time>, <A>와 <B>, a<b 이고 c>d",
        "R&D와 AT&T; 그리고 a&copy=1",
    ],
)
@pytest.mark.parametrize("name", ["a.md", "a.txt"])
def test_what_only_looks_like_markup_stays(units, text, name):
    assert units(text, name) == [text]


def test_tags_and_entities_in_a_cell(rows, units):
    text = '그는 &quot;<b>온다</b>&#34;고<br>말했다.&nbsp;<A HREF="a>b">R&amp;D</A>는'
    text += "<br> <br/>\x1b[31m끝\x1b[0m<!-- 주 -->"
    assert rows(json.dumps({"text": text}), "a.json") == [(1, '그는 "온다"고 말했다.\xa0R&D는\n\n끝', {})]
    assert units(text, "a.html", kind="text") == [text]


@pytest.mark.parametrize(
    "text", ["<style> 태그로 시작한다. 그 뒤에 </style> 태그가 온다.", "<!-- 는 주석을 연다", "<Time>지와 List<String>"]
)
def test_a_cell_that_speaks_of_tags_keeps_its_korean(rows, text):
    ((_, found, _),) = rows(json.dumps({"text": text}), "a.json")
    assert re.findall("[가-힣]+", found) == re.findall("[가-힣]+", text)


def test_a_text_file_stands_as_it_is(units):
    text = "<b>속보</b> <script> 태그는 &lt; 와 **다르다**. </script>"
    assert units(text, "a.txt") == units(text, "<stdin>") == [text]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("가.\n\n~~~sh name='a'\nls\n~~~\n\n나.", ["가.", "나."]),
        ("~~~ 좋아요 ~~~\n\n나.", ["~~~ 좋아요 ~~~", "나."]),
        ("$$\nx = 1 $$\n\n나.", ["나."]),
        ("$$ 반값 할인\n오늘만 $$\n\n$5와 $6", ["$$ 반값 할인 오늘만 $$", "$5와 $6"]),
        ("- 가\n  ```\n  ls\n- 나\n\n다", ["가", "나", "다"]),
        ("`<svg>`로 연다. `</svg>`와 `&lt;`, \\<b>", ["<svg>로 연다. </svg>와 &lt;, <b>"]),
        ("x[0][k]와 [그림](작가)과 [글][1]\n\n[1]: https://a.kr '제목'", ["x[0][k]와 [그림](작가)과 글"]),
        ("[엄마]: 먹었니?\n[아들]: 네/아니요\n[딸]: OK", ["[엄마]: 먹었니? [아들]: 네/아니요 [딸]: OK"]),
        ("---\n장소: 강당\n\n모두 왔다.\n\n---\n끝", ["장소: 강당", "모두 왔다.", "끝"]),
        ("---\ntitle: 안내\n\n# 머리\n\n- 항목\n\n---\n끝", ["title: 안내", "머리", "항목", "끝"]),
        ("- 하나\n\t이어 쓴 줄\n\t- 둘\n\t\t이어", ["하나 이어 쓴 줄", "둘 이어"]),
        ("홍*동과 김*수가 *먼저*는 왔다", ["홍*동과 김*수가 먼저는 왔다"]),
        ("| 가 |\n|---|\n| 나 | **다** |", ["가", "나", "다"]),
        ("<Note>\n이것은**“중요”**하다\n</Note>", ["이것은“중요”하다"]),
        ("    들여 쓴 글\n\n[^주]: 아무도 가리키지 않는 주", ["들여 쓴 글", "아무도 가리키지 않는 주"]),
    ],
)
def test_markdown_loses_no_prose(units, content, expected):
    assert units(content, "a.md") == expected


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.md", "가\n\n```sh\nls\n\n나", "3: the code block .* no closing ```"),
        ("a.md", "가\n\n```sh\nls\n\n나\n\n```sh\nls\n```", "3: the code block"),
        ("a.md", "가\n\n" + ">" * 120 + " 나", "3: .* nested too deeply"),
        ("a.html", "<b>가" * 11_000, r"\d+: over 10,000 elements"),
        ("a.xml", "<a>\n<b>가</a>", "2: this is not valid XML: mismatched tag"),
        ("a.xml", "<a>\n<b>가", "2: .* ends inside an element"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY e SYSTEM "b.txt">]>\n<a>&e;</a>', "2: an entity stands for another file"),
        ("a.srt", "\n자막이 아닌 글이다.", "2: this text is in no cue"),
        ("a.ass", "[Events]\nDialogue: 0,언제,0:00:02.00,a,,0,0,0,,가", "1: .* not valid in subtitles"),
    ],
    ids=range(9),
)
def test_what_cannot_be_read_whole_is_refused_with_its_line(units, name, content, message):
    with pytest.raises(InputError, match=rf"{name}:{message}"):
        units(content, name)


def test_entities_of_xml_cannot_grow_without_bound(contents):
    entities = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9))
    with pytest.raises(InputError, match=r"a\.xml:1: its entities"):
        list(*contents(f'<!DOCTYPE a [<!ENTITY e0 "하하">{entities}]><a>&e9;</a>', "a.xml").texts)


def test_markdown_with_too_many_cells_is_refused(units, monkeypatch):
    monkeypatch.setattr("gumun.inputs.markup.markdown.MAX_PARTS", 1000)
    with pytest.raises(InputError, match="too large"):
        units("|가" * 30 + "\n" + "|-" * 30 + "\n나" * 30, "a.md")


def test_a_page_leaves_its_text(units):
    page = (
        "<!DOCTYPE html><html><head><title>안내</title><style>p > a { }</style></head><body>\n<h1>가게</h1>"
        f"<script>if (a<b) x = '<p>코드</p>';{' x;' * 30_000}</script><p>문은 <my-time>열 시</my-time>에\n\n  연다."
        f'<img src="data:{"A" * 70_000}"><ul><li><ruby>國<rt>국</rt></ruby>수<li>밥</ul><!-- <p>숨김</p> -->'
    )
    assert units(page, "<stdin>") == ["안내", "가게", "문은 열 시에 연다.", "國수", "밥"]


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("<글><머리>비 소식</머리><style>비가 온다</style></글>", ["비 소식", "비가 온다"]),
        ("<r><q>질문</q><a>답</a><p>회의는 <b>강당</b>에서<br/>연다</p></r>", ["질문", "답", "회의는 강당에서 연다"]),
        ("<r><s>나는 <곳>서울</곳>에 간다</s><s>머리<주>주석</주></s></r>", ["나는 서울에 간다", "머리", "주석"]),
        ('<doc id="1">\n가\n</doc>\n<doc id="2">나</doc>', ["가", "나"]),
        ('\n<?xml version="1.0"?><a>&lt;b&gt;&#44032;&nbsp;<![CDATA[<TV 쇼>]]></a>', ["<b>가 <TV 쇼>"]),
        ('<!DOCTYPE a [<!ENTITY city "서울시">]><a>&city;는 크다</a>', ["서울시는 크다"]),
        ("<rss><item>&lt;p&gt;가&lt;/p&gt;<![CDATA[<p><b>나</b>&amp;다</p>]]></item></rss>", ["가", "나&다"]),
    ],
)
@pytest.mark.parametrize("name", ["a.xml", "<stdin>"])
def test_xml_is_read_by_its_own_rules(units, content, expected, name):
    assert units(content, name) == expected


def test_a_page_is_read_as_a_browser_shows_it(units):
    page = "<font><p>가<b>나</font>다</b></br>라</p>마<![if !x]>바<![endif]><!--->사 &amp;lt; <td>아"
    assert units(page, "a.html") == ["가나다 라", "마바사 &lt;", "아"]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        (
            "a.vtt",
            "WEBVTT\n\n00:01.000 --> 00:02.000\n<v 엄마>몇 시\n<v 딸>열<00:01.500> 시<00:01.700>\n10",
            ["몇 시", "열 시 10"],
        ),
        (
            "a.vtt",
            "WEBVTT\n\n00:01.000 --> 00:02.000\n가\n\n나\n\n이름\n00:03.000 --> 00:04.000\n\nNOTE 다\n",
            ["가 나"],
        ),
        ("a.srt", "1\n00:00:01,000 --> 00:00:02,000\n<기생충>은\n\n{비밀}\n12", ["<기생충>은 {비밀} 12"]),
        ("a.ass", "[Events]\nDialogue: 0,0:00:01.00,0:00:02.00,a,,0,0,0,,가{메모}나\\h다{\\p1}m 0 0", ["가나 다"]),
        (
            "a.smi",
            "<SYNC Start=1><P Class=ENCC>가자<SYNC Start=1><P Class=EN>Go<SYNC Start=2><P Class=ENCC>OK",
            ["가자", "OK"],
        ),
    ],
)
def test_subtitles_lose_nothing_that_is_said(units, name, content, expected):
    assert units(content, name) == expected


@pytest.mark.parametrize(
    "content",
    [
        "1\n00:00:01,000 --> 00:00:02,000\n{\\an8}비가\n오면,\n\n2\n00:00:02,100 --> 00:00:03,000\n<i>못 가</i>\n\n"
        "3\n00:00:04,000 --> 00:00:05,000\n- 몇 명?\n- 12\n",
        "WEBVTT\nKind: captions\n\nNOTE 메모\n\n첫째\n00:01.000 --> 00:02.000 line:0\n<v 민수>비가 오면,\n\n"
        "00:02.100 --> 00:03.000\n못 <00:02.500><c>가</c>\n\n00:04.000 --> 00:05.000\n-몇 명?\n- 12",
        "[Script Info]\nTitle: 비\n\n[Events]\nDialogue: 0,0:00:01.00,0:00:02.00,A,,0,0,0,,{\\i1}비가\\N오면,\n"
        "Dialogue: 0,0:00:02.00,0:00:03.00,A,,0,0,0,,못 가\n"
        "Dialogue: 0,0:00:04.00,0:00:05.00,A,,0,0,0,,- 몇 명?\\N- 12\n",
        "<SAMI><BODY><SYNC Start=1><P Class=KRCC>비가<br>오면, 못 가\n<SYNC Start=2><P>&nbsp;\n"
        "<SYNC Start=4><P>몇 명?<SYNC Start=5><P>12</BODY></SAMI>",
    ],
    ids=["srt", "vtt", "ass", "smi"],
)
def test_subtitles_leave_what_is_said(units, content):
    assert units(content, "<stdin>") == ["비가 오면, 못 가", "몇 명?", "12"]


@pytest.mark.parametrize(
    ("name", "piece", "expected"),
    [
        ("a.srt", "7\n00:00:01,000 --> 00:00:02,000\n비가\n온다\n\n", ["비가 온다"]),
        ("a.md", "## 비\n**비가**\n온다\n```\n코드\n\n코드\n```\n", ["비", "비가 온다"]),
        ("a.html", '<p class="a b">비가 &amp;\n온다</p><!-- <p> -->', ["비가 & 온다"]),
    ],
)
def test_a_long_file_reads_like_its_parts(units, name, piece, expected):
    assert units(piece * 2000, name) == expected * 2000


MARKS = [*"가나 \n*_`[]()<>&;#|-\\!~", "\n\n", "**", "<b>", "</b>", "&lt;", "](a)", "```", "<!--", "-->", "<script>"]


@given(
    text=st.lists(st.sampled_from(MARKS), max_size=20).map("".join), kind=st.sampled_from(["markdown", "html", "auto"])
)
def test_offsets_are_true_whatever_the_markup(units, text, kind):
    units(text, "a", kind=kind)


@given(text=st.text("가 \n<", max_size=40), size=st.integers(1, 9))
def test_blocks_do_not_depend_on_the_chunks(text, size):
    with mock.patch("gumun.inputs.passages.BLOCK_SIZE", 6):
        found = list(blocks([text[start : start + size] for start in range(0, len(text), size)]))
        assert found == list(blocks([text])) and "".join(block.text for block in found) == text


@pytest.mark.parametrize(
    ("head", "kind"),
    [
        ("# text = 비\n1\t비\t_\t_\t_\t_\t_\t_\t_\t_\n", "conllu"),
        ("id\tdocument\tlabel\n1\t좋다\t1\n2\t싫다\t0\n", "csv"),
        ("id,text\n1,좋다\n2,싫다\n", "csv"),
        ("5\t좋다\n1\t싫다\n", "csv"),
        ('["좋다", "싫다"]', "jsonl"),
        ("# 안내\n문은 **열 시**에 연다.\n", "markdown"),
        ("사과, 배를 샀다.\n감, 귤을 샀다.\n", None),
        ("1,000원을 냈다.\n2,000원을 받았다.\n", None),
        ("\t비가 온다.\n\t눈이 온다.\n", None),
        ("1.\t비가 온다.\n2.\t눈이 온다.\n", None),
        ("[속보] 비가 온다.\n{중괄호}", None),
        ("# 비가 온다.\n", None),
        ("<기생충><괴물>을 보았다.", None),
        ("<p>비가 온다.</p>", "html"),
        ("<p>는 문단을 열고 </p>는 닫는다.", None),
        ("10:00\t개회했다.\n" * 5 + "이상이 없었다.\n", None),
        ("회의 기록이다.\n[김] [오후 3:24] 가요\n[이] [오후 3:25] 네\n", None),
    ],
)
def test_a_format_is_told_by_its_first_lines_and_prose_is_left(head, kind):
    assert kind_by_content(head) == kind


def test_markup_with_no_text_gets_a_notice(units, caplog):
    assert units('<rows><row text="비가 온다."/></rows>', "a.xml") == []
    assert "a.xml has no text outside its markup" in caplog.text


def test_lines_of_a_table_get_a_notice(contents, caplog):
    assert [line.text for line in contents("id,text\n1,좋다\n", "a.csv", kind="lines").lines] == ["id,text", "1,좋다"]
    assert "looks like a table" in caplog.text and "--column" in caplog.text
