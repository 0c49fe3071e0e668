import csv
import io
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.dictionary.entries import Entry
from gumun.dictionary.index import Index
from gumun.errors import InputError
from gumun.korean.tagsets import TAG_SETS
from gumun.pipeline import Pipeline

SEJONG = TAG_SETS["Sejong"]


def morphemes_by_term(path, tags):
    """The terms that are not conjugated."""
    kept = (Entry(*packed) for rivals in Index(path, tags)._terms.values() for packed in rivals)
    return {entry.term: entry.morphemes for entry in kept}


def entries(path, tags):
    return {term: "+".join(map(str, found)) for term, found in morphemes_by_term(path, tags).items()}


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("excel.csv", '마라탕,ncn\r\n"달빛 서점",nq\r\n,\r\n'),
        ("semicolons.txt", "단어;품사\n마라탕;일반명사\n달빛 서점;고유명사\n"),
        ("titled.csv", "가게 용어,,\n번호,POS,Word\n1,NOUN,마라탕\n2,,달빛 서점\n"),
        ("kiwi.dict", "# 새 낱말\n마라탕\tNNG\t0.0\n달빛 서점\tNNP__1\t-2.5\n"),
        ("mecab.csv", "마라탕,,,,NNG,*,T,마라탕,*,*,*,*\n달빛 서점,0,0,100,NNP,지명,T,달빛 서점,*,*,*,*\n"),
        ("slashes.txt", "마라탕/nng\n달빛 서점/NPR\n"),
        ("spaces.txt", "마라탕 ncn\n달빛 서점\n"),
        ("counted.tsv", "마라탕\t120\tNNC\n달빛 서점\t7\n"),
    ],
)
def test_a_dictionary_as_people_have_it_fits_either_tag_set(nlp, gsd, written, name, content):
    path = written(content, name, "cp949")
    assert entries(path, nlp.system.tags) == {"마라탕": "마라탕/ncn", "달빛 서점": "달빛 서점/nq"}
    assert entries(path, set(gsd.system.tags) - {"NNC"}) == {"마라탕": "마라탕/NNG", "달빛 서점": "달빛 서점/NNP"}


def test_compounds_of_mecab_and_kiwi_and_terms_with_marks(nlp, written):
    path = written(
        "달빛서점,,,,NNP,*,T,달빛서점,Compound,*,*,달빛/NNG/*+서점/NNG/*\n사겼다\t사귀/VV + 었/EP + 다/EF\t-1.0\n",
        "a.txt",
    )
    assert entries(path, nlp.system.tags) == {"달빛서점": "달빛/ncn+서점/ncn", "사겼다": "사귀/pvg+었/ep+다/ef"}
    path = written("TCP/IP\n1,000원샵\n1987\tnq\n")
    assert list(entries(path, nlp.system.tags)) == ["TCP/IP", "1,000원샵", "1987"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("서울\tNNQ", "has no tag 'NNQ'"),
        ("서울/xyz", "has no tag 'xyz'"),
        ("서울 ncm", "'ncm' is no tag"),
        ("\tncn\t", "the term is missing"),
        ("말\tnq", "already has another analysis"),
    ],
)
def test_a_mistake_gets_its_line(nlp, written, line, cause):
    with pytest.raises(InputError, match=rf"terms\.tsv:2: .*{cause}"):
        Pipeline(nlp.system, written(f"말\tncn\n{line}\n"))


def test_a_list_on_one_line_is_no_term(nlp, written):
    with pytest.raises(InputError, match="one term on each line"):
        Pipeline(nlp.system, written("사과, 배, 감\n", "terms.txt"))


def test_the_lines_that_only_another_analyser_can_use_share_one_notice(written, caplog):
    lines = ["말\tNNG", "요$\t용/EF\t-3", "한테루\tJKB", "말\tNNP", "마씸\t요/JX\t0\t<제주>", "구랴\tEF\t0", "ᆺ\tZ_SIOT"]
    assert entries(written("\n".join(lines)), SEJONG) == {"말": "말/NNG"}
    assert [record.getMessage().split(": ", 1)[1] for record in caplog.records] == [
        "6 lines are left out: 1 with a rule of Kiwi's (at line 2); 2 with a particle, an ending or a suffix (first at "
        "line 3); 1 with another analysis of a term (at line 4); 1 with a dialect (at line 5); 1 with a bare consonant "
        "(at line 7)."
    ]


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("a.dict", "별빛\tNNP\t-1\t# 가게\n달빛\tNNG\t0\t<표준>\t.2 \n", {"별빛": "별빛/NNP", "달빛": "달빛/NNG"}),
        ("a.dict", "말\tNNG\t-2\n말\tNNP\t1\n말\tNNB\t1\n", {"말": "말/NNP"}),
        ("a.dict", '"별"\tNNP\n"달\tNNP\n', {'"별"': '"별"/NNP', '"달': '"달/NNP'}),
        (
            "a.dict",
            "입출력\t입/출력/NNG\nC++\tC++/SL\n씨플플\tC++++/SL\n",
            {"입출력": "입/출력/NNG", "C++": "C++/SL", "씨플플": "C++/SL"},
        ),
        ("a.dict", "뱃길\t배/NNG + ᆺ/Z_SIOT + 길/NNG\n", {"뱃길": "배/NNG+길/NNG"}),
        ("a.dict", "단어\tNNP\n#별\tNNP\n뷁\tUN\n", {"단어": "단어/NNP", "뷁": "뷁/NA"}),
        (
            "a.dict",
            "조용히\t조용/XR + 히/XSM\n가)\tSB\n《\tSSO\n",
            {"조용히": "조용/XR+히/MAG", "가)": "가)/SW", "《": "《/SS"},
        ),
        ("a.csv", '#,0,0,0,SY\n",",0,0,0,SC\n》,0,0,0,SSC\n', {"#": "#/SW", ",": ",/SP", "》": "》/SS"}),
        ("a.csv", "말,0,0,900,NNG\n말,0,0,-20,NNP\n갔다,0,0,0,VV+EP+EF\n", {"말": "말/NNP"}),
        ("a.csv", "표층형,좌,우,비용,품사\n말,,,,NNG\n", {"말": "말/NNG"}),
        (
            "a.tsv",
            '"푸른 별" 문고\tNNP\n"1,000원샵"\tNNP\n',
            {'"푸른 별" 문고': '"푸른 별" 문고/NNP', "1,000원샵": "1,000원샵/NNP"},
        ),
        (
            "a.tsv",
            "씨플플\tC++/SL\nTCP/IP/NNP\n입/출력\n",
            {"씨플플": "C++/SL", "TCP/IP": "TCP/IP/NNP", "입/출력": "입/출력/NNP"},
        ),
        ("a.txt", "별빛\tNNP\n달빛,NNG\n햇빛\n", {"별빛": "별빛/NNP", "달빛": "달빛/NNG", "햇빛": "햇빛/NNP"}),
        (
            "a.csv",
            '별빛,NNP,"두\n줄"\n달빛,NNG,"한\n햇빛,NNG,줄"\n',
            {"별빛": "별빛/NNP", "달빛": "달빛/NNG", "햇빛": "햇빛/NNG"},
        ),
        ("a.csv", "1987,NNP,영화\n명사,NNG,문법\n", {"1987": "1987/NNP", "명사": "명사/NNG"}),
        ("a.csv", '"별,달;1","별,/NNG+달;1/NNG"\n', {"별,달;1": "별,/NNG+달;1/NNG"}),
        # What looks like a header or a comment.
        ("a.txt", "키워드\n별빛\n", {"키워드": "키워드/NNG", "별빛": "별빛/NNP"}),
        ("a.tsv", "단어\n단어\tNNP\n", {"단어": "단어/NNP"}),
        ("a.csv", "별빛,NNP\n품사,단어\nNNG,달빛\n", {"별빛": "별빛/NNP", "달빛": "달빛/NNG"}),
        ("a.csv", "별빛\n햇빛\n단어,품사\n달빛,NNG\n", {"별빛": "별빛/NNP", "햇빛": "햇빛/NNP", "달빛": "달빛/NNG"}),
        ("a.csv", "단어,품사\n별빛,NNP\n품사,단어\nNNG,달빛\n", {"별빛": "별빛/NNP", "달빛": "달빛/NNG"}),
        ("a.csv", "#,품사,단어\n1,NNP,별빛\n", {"별빛": "별빛/NNP"}),
        ("a.csv", '# 가게, "새것\n#이름\n#별빛,NNP\n', {"#별빛": "#별빛/NNP"}),
    ],
)
def test_each_format_is_read_by_its_own_rules(written, name, content, expected):
    assert entries(written(content, name), SEJONG) == expected


def test_every_sheet_of_a_workbook_is_read_by_its_own_columns(tmp_path, monkeypatch):
    sheets = {
        "가게": [["단어", "품사"], ["별빛", "NNP"]],
        "음식": [["NNG", "마라탕"]],
        "새것": [["달빛", "", "", "", "NNG"]],
    }
    monkeypatch.setattr(
        "gumun.inputs.tables.workbooks.read_sheets",
        lambda *_: ((name, enumerate(rows, 1)) for name, rows in sheets.items()),
    )
    openpyxl.Workbook().save(path := tmp_path / "a.xlsx")
    assert entries(path, SEJONG) == {"별빛": "별빛/NNP", "마라탕": "마라탕/NNG", "달빛": "달빛/NNG"}
    sheets["음식"].append(["NNQ", "훠궈"])
    with pytest.raises(InputError, match="sheet '음식':2: this model has no tag 'NNQ'"):
        entries(path, SEJONG)


def test_a_document_is_no_dictionary(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.docx", "w") as archive:
        archive.writestr("word/document.xml", "")
    with pytest.raises(InputError, match="is a document, not a dictionary"):
        entries(tmp_path / "a.docx", SEJONG)


def delimited(rows, separator=","):
    csv.writer(text := io.StringIO(), delimiter=separator).writerows(rows)
    return text.getvalue()


def analysis(morphemes, pattern="{}/{}", joint="+"):
    return morphemes[0][1] if len(morphemes) == 1 else joint.join(pattern.format(*morpheme) for morpheme in morphemes)


def as_kiwi(terms):
    doubled = {term: [(form.replace("+", "++"), tag) for form, tag in own] for term, own in terms.items()}
    return "".join(f"{term}\t{analysis(own, '{}__2/{}', ' + ')}\t-1.5\t# 새것\n" for term, own in doubled.items())


def as_mecab(terms):
    parts = {term: analysis(own, "{}/{}/*") if own[1:] else "*" for term, own in terms.items()}
    return delimited(
        [term, "", "", 7, own[-1][1], "*", "T", term, "*", "*", "*", parts[term]] for term, own in terms.items()
    )


WRITERS = {
    "kiwi.txt": as_kiwi,
    "mecab.csv": as_mecab,
    "own.tsv": lambda terms: delimited(([term, analysis(own)] for term, own in terms.items()), "\t"),
    "own.csv": lambda terms: delimited([term, analysis(own)] for term, own in terms.items()),
    "excel.csv": lambda terms: delimited(
        [
            ["가게 용어"],
            ["번호", "품사", "단어", "메모"],
            *([1, analysis(own), term, "두\n줄"] for term, own in terms.items()),
        ],
        ";",
    ),
    "excel.xlsx": lambda terms: [[term, analysis(own)] for term, own in terms.items()],
}
FORMS = st.from_regex(r'["(]?[가각별빛단어]([가별품사Ab1,;|/+#"]| [달빛]){0,4}', fullmatch=True)
MORPHEMES = st.lists(st.tuples(FORMS, st.sampled_from(["NNG", "NNP", "MAG", "SL"])), min_size=1, max_size=3)


@pytest.mark.parametrize("name", WRITERS)
@given(st.lists(MORPHEMES, min_size=1, max_size=8), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]))
def test_random_entries_come_back(tmp_path, name, drawn, encoding):
    terms = {"".join(form for form, _ in morphemes): morphemes for morphemes in drawn}
    path, content = tmp_path / name, WRITERS[name](terms)
    if isinstance(content, str):
        path.write_bytes(content.encode(encoding))
    else:
        book = openpyxl.Workbook()
        for row in content:
            book.active.append(row)
        book.save(path)
    found = morphemes_by_term(path, SEJONG)
    assert {term: [morpheme[:2] for morpheme in own] for term, own in found.items()} == terms
