import io
import random
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.inputs.documents import paragraphs as documents
from gumun.inputs.documents.word import read_word
from gumun.inputs.options import ReadOptions

SENTENCES = ["회의는 3층 대강당에서 열립니다.", "자료는 미리 읽어 오세요.", "점심은 각자 해결합니다."]
OFFICE = "http://schemas.openxmlformats.org"


def make_docx(body, prolog="", **parts):
    """A part's name is that of its kind, with any number."""

    def links(targets):
        kinds = f"{OFFICE}/officeDocument/2006/relationships"
        each = (f'<Relationship Id="{to}" Type="{kinds}/{kind}" Target="{to}.xml"/>' for to, kind in targets)
        return f'<Relationships xmlns="{OFFICE}/package/2006/relationships">{"".join(each)}</Relationships>'

    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        types = '<Default Extension="xml" ContentType="application/xml"/>'
        archive.writestr("[Content_Types].xml", f'<Types xmlns="{OFFICE}/package/2006/content-types">{types}</Types>')
        archive.writestr("_rels/.rels", links([("word/document", "officeDocument")]))
        archive.writestr("word/_rels/document.xml.rels", links((name, name.rstrip("123")) for name in parts))
        for name, xml in {"document": f"<w:body>{body}</w:body>", **parts}.items():
            names = f'xmlns:w="{OFFICE}/wordprocessingml/2006/main" xmlns:mc="{OFFICE}/markup-compatibility/2006"'
            archive.writestr(f"word/{name}.xml", f"{prolog}<w:{name} {names}>{xml}</w:{name}>")
    return file.getvalue()


def read(data):
    return [passage.text for passage in read_word(io.BytesIO(data), "a.docx", ReadOptions())]


def run(text):
    return f'<w:r><w:rPr><w:b/></w:rPr><w:t xml:space="preserve">{text}</w:t></w:r>'


def paragraph(*runs):
    return f'<w:p><w:pPr><w:tabs><w:tab w:pos="800"/></w:tabs></w:pPr>{"".join(runs)}</w:p>'


def field(code, result):
    begin, separate, end = (f'<w:r><w:fldChar w:fldCharType="{mark}"/></w:r>' for mark in ("begin", "separate", "end"))
    return f"{begin}<w:r><w:instrText>IF </w:instrText></w:r>{code}{separate}{result}{end}"


def versions(new, old):
    choice, fallback = f"<mc:Choice>{new}</mc:Choice>", f"<mc:Fallback>{old}</mc:Fallback>"
    return f"<w:r><mc:AlternateContent>{choice}{fallback}</mc:AlternateContent></w:r>"


INLINE = [
    "{}",
    "<w:hyperlink>{}</w:hyperlink>",
    "<w:ins>{}</w:ins><w:del><w:r><w:tab/><w:delText>지운 말</w:delText></w:r></w:del>",
    f"<w:moveFrom>{run('옮긴 말')}</w:moveFrom><w:moveTo>{{}}</w:moveTo>",
    '<w:sdt><w:sdtPr><w:alias w:val="이름"/></w:sdtPr><w:sdtContent>{}</w:sdtContent></w:sdt>',
    "<w:smartTag>{}</w:smartTag>",
    '<w:fldSimple w:instr="TITLE">{}</w:fldSimple>',
    field(field("", run("코드 속의 값")), "{}"),
    f"<w:r><w:ruby><w:rt>{run('독음')}</w:rt><w:rubyBase>{{}}</w:rubyBase></w:ruby></w:r>",
    versions("<w:drawing/>", "{}"),
    "<w:r><w:softHyphen/><w:footnoteReference/></w:r>\n  {}",
]
BLOCKS = [
    "{}<w:p/>",
    '<w:tbl><w:tr><w:tc><w:tcPr><w:gridSpan w:val="2"/></w:tcPr>{}</w:tc></w:tr>'
    "<w:tr><w:tc><w:tcPr><w:vMerge/></w:tcPr><w:p/></w:tc></w:tr></w:tbl>",
    "<w:sdt><w:sdtContent>{}</w:sdtContent></w:sdt>",
    paragraph(
        versions(*[f"<w:{kind}><w:txbxContent>{{0}}</w:txbxContent></w:{kind}>" for kind in ("drawing", "pict")])
    ),
]


@given(st.lists(st.sampled_from(SENTENCES), max_size=6), st.randoms(use_true_random=True))
def test_known_prose_comes_back_from_any_markup(texts, dice):
    def nested(xml, wrappers):
        for wrapper in dice.choices(wrappers, k=dice.randrange(4)):
            xml = wrapper.format(xml)
        return xml

    body = ""
    for text in texts:
        start, end = sorted(dice.sample(range(len(text)), 2))
        pieces = (text[:start], text[start:end], text[end:])
        body += nested(paragraph(*(nested(run(piece), INLINE) for piece in pieces)), BLOCKS)
    assert read(make_docx(body)) == texts


def test_a_file_of_python_docx_with_merged_and_nested_cells(contents):
    import docx

    document, file = docx.Document(), io.BytesIO()
    document.add_paragraph("일시\t오전 열 시\n장소 미정")
    table = document.add_table(2, 2)
    table.cell(0, 0).merge(table.cell(1, 0)).text = "합친 칸"
    table.cell(0, 1).add_table(1, 1).cell(0, 0).text = "속의 칸"
    document.save(file)
    assert [(part.record.place, part.text) for parts in contents(file.getvalue(), "a").texts for part in parts] == [
        ({"paragraph": 1}, "일시\t오전 열 시\n장소 미정"),
        ({"paragraph": 2}, "합친 칸"),
        ({"paragraph": 3}, "속의 칸"),
    ]


def test_a_text_box_follows_the_paragraph_that_holds_it():
    box = f"<w:r><w:pict><w:txbxContent>{paragraph(run('상자 속'))}</w:txbxContent></w:pict></w:r>"
    assert read(make_docx(paragraph(run("대강"), box, run("당에서")))) == ["대강당에서", "상자 속"]


def test_notes_and_each_header_follow_the_body():
    texts = {"header1": "머리말", "header2": "머리말", "footer1": "- 1 -", "footer2": "꼬리말", "comments": "메모"}
    texts |= {"endnotes": "미주", "footnotes": "각주", "diagramData": "도해"}
    data = make_docx(paragraph(run("본문")), **{name: paragraph(run(text)) for name, text in texts.items()})
    assert read(data) == ["본문", "도해", "각주", "미주", "머리말", "꼬리말"]


def test_a_field_that_never_ends_takes_no_other_paragraph():
    begin = '<w:r><w:fldChar w:fldCharType="begin"/></w:r>'
    assert read(make_docx(paragraph(run("앞"), begin) + paragraph(run("뒤")))) == ["앞", "뒤"]


def test_signs_that_are_elements():
    signs = '<w:r><w:t>K</w:t><w:noBreakHyphen/><w:t>팝</w:t><w:sym w:char="F0E0"/><w:t>세계</w:t></w:r>'
    assert read(make_docx(paragraph(signs))) == ["K-팝 세계"]


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (make_docx("<w:altChunk/>"), "open it in Word and save it"),
        (make_docx(paragraph(run("&a;")), '<!DOCTYPE d [<!ENTITY a "말">]>'), "DOCTYPE"),
        (make_docx("<w:p>"), "damaged"),
        (make_docx("<w:sdt>" * 2000), "nested"),
        (make_docx("<w:p/>" * 10_000), "tags of XML"),
        (make_docx(paragraph(run("말")))[:-30], "cut short"),
    ],
    ids=["chunk", "entity", "open tag", "deep", "large", "cut"],
)
def test_refusals(data, cause, monkeypatch):
    monkeypatch.setattr(documents, "MAX_TAGS", 5000)
    with pytest.raises(InputError, match=rf"a\.docx: .*{cause}"):
        read(data)


def test_a_flipped_byte_gives_the_text_or_a_refusal():
    data, dice = make_docx(paragraph(run(SENTENCES[0]))), random.Random(1)
    for at in range(len(data)):
        with suppress(InputError):
            assert read(data[:at] + dice.randbytes(1) + data[at + 1 :]) == SENTENCES[:1]
