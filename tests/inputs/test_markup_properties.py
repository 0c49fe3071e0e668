"""Known prose goes into random valid markup, and must come back whole, in order, and from its own place."""

import re
from itertools import count

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.inputs import passages
from gumun.inputs.markup import subtitles

# The markup holds these too, so that a word can be placed in the wrong copy.
WORDS = ["비가", "온다.", "a", "1", "를", "“좋다”"]
PARAGRAPHS = st.lists(st.lists(st.sampled_from(WORDS), min_size=1, max_size=4), min_size=1, max_size=5)
# Around each word while the file is built, to tell where it ends up.
OPEN, CLOSE = "\ue000", "\ue001"


def build(data, paragraphs, inline, block, between):
    """The words of each paragraph in one of the `inline` marks, and the paragraphs in one of the `block` marks."""
    number = count(1)
    text = ""
    for words in paragraphs:
        marked = [data.draw(st.sampled_from(inline)).replace("@", f"{OPEN}{word}{CLOSE}") for word in words]
        whole = data.draw(st.sampled_from(block)).replace("@", " ".join(marked))
        decoy = data.draw(st.sampled_from(between))
        text += (decoy + whole).replace("%", " ".join(words)).replace("§", str(next(number)))
    return text


@pytest.fixture
def check(contents, monkeypatch):
    def read_back(data, marked, name, paragraphs):
        size = data.draw(st.sampled_from([80, 1 << 15]))
        for module in (passages, subtitles):
            monkeypatch.setattr(module, "BLOCK_SIZE", size)
        source, expected = "", []
        for number, piece in enumerate(re.split(f"[{OPEN}{CLOSE}]", marked)):
            expected += range(len(source), len(source) + len(piece)) if number % 2 else ()
            source += piece
        (parts,) = map(list, contents(source, name).texts)
        text = "".join(part.text for part in parts)
        assert [unit.split() for unit in text.split("\n\n") if unit.strip()] == paragraphs, source
        found = [at for part in parts for at, mark in zip(part.spans[0], part.text, strict=True) if not mark.isspace()]
        assert found == expected, source

    return read_back


@given(data=st.data(), paragraphs=PARAGRAPHS)
def test_markdown(check, data, paragraphs):
    inline = [
        "@", "**@**", "*@*", "__@__", "~~@~~", "`@`", "<b>@</b>", '[@](http://a.kr/1.a "%")', "[@][주소]", "@[^1]",
        "![%](1.png) @", '<span title="%">@</span>',
    ]  # fmt: skip
    block = [
        "@\n\n", "## @ ##\n", "@\n===\n", "- @\n\n", "-\n\t@\n\n", "1. @\n\n", "> @\n\n",
        "> 1. - [x] @\n\n", "| @ |\n|---|\n\n",
        "<div>\n\n@\n\n</div>\n\n", "[^n§]: @\n\n",
    ]  # fmt: skip
    between = ["", "```\n%\n```\n", '~~~a b="c"\n%\n\n```\n~~~\n', "$$\na = % $$\n\n", "<!-- % -->\n\n", "***\n"]
    text = build(data, paragraphs, inline, block, between)
    check(data, f"---\ntitle: 비가\n---\n{text}\n[^1]:\n\n[주소]: https://a.kr\n", "a.md", paragraphs)


@given(data=st.data(), paragraphs=PARAGRAPHS)
def test_html(check, data, paragraphs):
    inline = [
        "@", "<b>@</b>", "<a href=a title='<i>%</i>'>@</a>", '<img alt="%">@', "<!-->@", "<!-- <b>%</b> -->@",
        "<ruby>@<rt>%</rt></ruby>", "\n\t@</font>", "<my-tag>@</my-tag>", "<![if !a]>@<![endif]>", "<FONT size=1>@",
    ]  # fmt: skip
    block = [
        "<p>@</p>",
        "<P>@",
        "<li>@",
        "<table><tr><td>@</table>",
        "<h1>@</h1>",
        "<br><br>@",
        "</p>@",
        "<pre>@</pre>",
    ]
    between = ["", "<script>if (a<1) x = '<p>%'</script>", "<style>a>% {}</style>", "<svg><text>%</text></svg>"]
    text = build(data, paragraphs, inline, [f"{mark}<hr>" for mark in block], between)
    check(data, f"<!DOCTYPE html>\n<html><body>{text}", "a.html", paragraphs)


@given(data=st.data(), paragraphs=PARAGRAPHS)
def test_xml(check, data, paragraphs):
    inline = ["@", "<![CDATA[@]]>", "<!-- >% 😀 -->@", "<?a % ?>@"]
    block = ["<문장>@</문장>", '<script a="%">@</script>', "<x:y><a>@</a></x:y>\n", "<s>\n@\n</s>"]
    text = build(data, paragraphs, inline, block, ["", "<빈칸/>", "\n  "])
    start = data.draw(
        st.sampled_from(["", '<?xml version="1.0" encoding="EUC-KR"?>\n', "<!DOCTYPE 글 SYSTEM 'a.dtd'>"])
    )
    check(data, f"{start}<글>{text}</글>", "a.xml", paragraphs)


SUBTITLES = {
    "a.srt": (
        "",
        ["<i>@</i>", "{\\an8}@", '<font color="a">@</font>'],
        ["§\n00:00:01,000 --> 00:00:02,000\n@\n\n"],
        [],
    ),
    "a.vtt": (
        "WEBVTT %\n\n",
        ["<c.a>@</c>", "<00:01.500>@", "<lang ko>@</lang>"],
        ["00:01.000 --> 00:02.000 line:1\n@\n\n", "%\n00:00:01.000 --> 00:00:02.000\n<v 민수>@\n\n"],
        ["NOTE %\n\n"],
    ),
    "a.ass": (
        "[Script Info]\nTitle: 비가\n\n[Events]\n",
        ["{\\b1}@{\\b0}", "{%}@"],
        ["Dialogue: 0,0:00:01.00,0:00:02.00,a,%,1,1,1,,@\n", "Dialogue: 1,0:00:01.00,0:00:02.00,a,,1,0,0,,- @\n"],
        ["Comment: 0,0:00:01.00,0:00:02.00,a,,0,0,0,,%\n", "Dialogue: 0,0:00:01.00,0:00:02.00,a,,0,0,0,,{\\p1}m 1 1\n"],
    ),
    "a.smi": (
        "<SAMI><HEAD><TITLE>비가</TITLE></HEAD><BODY>\n",
        ["<font color=a>@</font>", "<br>@"],
        ["<SYNC Start=§><P Class=KRCC>@\n", "<sync start=§><p class=krcc>- @</p></sync>"],
        ["<SYNC Start=§><P Class=ENCC>a 1\n", "<SYNC Start=§><P Class=KRCC>&nbsp;\n"],
    ),
}


@pytest.mark.parametrize("name", SUBTITLES)
@given(data=st.data(), paragraphs=PARAGRAPHS)
def test_subtitles(check, name, data, paragraphs):
    start, inline, block, between = SUBTITLES[name]
    check(data, start + build(data, paragraphs, ["@", *inline], block, ["", *between]), name, paragraphs)


@pytest.mark.parametrize(
    ("name", "cue"),
    [
        ("a.srt", "1\n00:00:01,000 --> 00:00:02,000\n@\n\n"),
        ("a.ass", "Dialogue: 0,0:00:01.00,0:00:02.00,a,,0,0,0,,@\n"),
    ],
)
def test_a_cue_that_is_longer_than_a_block_stays_whole(contents, name, cue):
    said = ["비가", "눈이 " * passages.BLOCK_SIZE, "온다"]
    (parts,) = contents("".join(cue.replace("@", text) for text in said), name).texts
    assert "".join(part.text for part in parts).split() == " ".join(said).split()
