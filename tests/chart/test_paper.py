"""The sentences and tables of Park, Kwon and Yoon, with the installed grammar."""

from itertools import combinations, product

import pytest

from gumun.classical.chart import display
from gumun.classical.chart.parser import ChartParser
from gumun.classical.chart.readings import Reader
from gumun.classical.chart.terminals import read_tagged

PARSER = ChartParser()
SAID_WENT = "학교/NNG+에/JKB 가/VV+았/EP+다/EF+고/JKQ 말하/VV+다/EF"
TABLE_5 = [
    "차갑/VA+은/ETM 날씨/NNG+가/JKS 물/NNG+을/JKO 얼음/NNG+으로/JKB 만들/VV+ㄴ다/EF",
    "존/NNP+이/JKS 아름답/VA+은/ETM 메리/NNP+의/JKG 동생/NNG+을/JKO 좋아하/VV+ㄴ다/EF",
    "존/NNP+이/JKS 서울/NNP+로/JKB 날아가/VV+ㄴ/ETM 비행기/NNG+를/JKO 보/VV+ㄴ다/EF",
    "지정하/VV+ㄴ/ETM 배치파일/NNG+이/JKS 있/VA+는/ETM 디스크/NNG+가/JKS 원래/MAG 지정하/VV+ㄴ/ETM 드라이브/NNG+에/JKB "
    "없/VA+다/EF",
    "명령/NNG+이/JKS 특정하/VV+ㄴ/ETM 작업/NNG+을/JKO 하/VV+는/ETM 방법/NNG+을/JKO 한글/NNG MS-DOS/SL+에게/JKB "
    "지시하/VV+는/ETM 작/VA+은/ETM 프로그램/NNG+이/VCP+다/EF",
]


def readings(tagged):
    found = Reader(PARSER.parse(read_tagged(tagged)), PARSER.grammar.arguments).ranked()
    return [([word.head for word in reading.sentence.words], display.describe_gaps(reading)) for reading in found]


def test_sentence_1_leaves_out_one_subject_or_the_other():
    assert readings(f"존/NNP+이/JKS {SAID_WENT}") == [
        ([3, 3, 4, 0], ["the subject of 말하다 is left out"]),
        ([4, 3, 4, 0], ["the subject of 갔다고 is left out"]),
    ]


@pytest.mark.parametrize(
    "tagged",
    [
        "영희/NNP+가/JKS 미술관/NNG+에/JKB 오/VV+았/EP+다고/EC 말/NNG+하/XSV+였/EP+다/EF+./SF",
        "존/nq+이/jcs 학교/ncn+에/jca 가/pvg+ㅆ/ep+다/ef+고/jcr 말/ncpa+하/xsv+었/ep+다/ef ./sf",
        "존/NPR+이/PCA 학교/NNC+에/PAD 가/VV+었/EPF+다/EFN+고/PAD 말하/VV+었/EPF+다/EFN",
    ],
)
def test_sentence_1_in_other_words_and_tags(tagged):
    assert PARSER.parse(read_tagged(tagged)).count() == 2


def test_sentence_3_has_a_subject_for_each_verb():
    assert readings(f"존/NNP+이/JKS 톰/NNP+이/JKS {SAID_WENT}") == [([5, 4, 4, 5, 0], [])]


def test_sentence_4_lets_any_of_three_be_beautiful():
    found = readings("아름답/VA+은/ETM 메리/NNP+의/JKG 친구/NNG+의/JKG 동생/NNG")
    assert [heads for heads, _ in found] == [[2, 3, 4, 0], [3, 3, 4, 0], [4, 3, 4, 0]]
    assert found[1][1] == ["the subject of 아름다운 is 친구의"]


def test_the_pools_of_table_2():
    lines = list(display.trace(PARSER.parse(read_tagged("수잔/NNP+이/JKS 아름답/VA+다/EF"))))
    assert [line.split(maxsplit=1)[1] for line in lines[2::3]] == [
        "(수잔)",
        "(이), ((수잔), 이)",
        "(아름답), (((수잔), 이), 아름답)",
        "(다), ((아름답), 다), ((((수잔), 이), 아름답), 다)",
        "nil",
    ]
    assert lines[7] == "  inactive: (수잔), (이), ((수잔), 이)"


@pytest.mark.parametrize(
    ("packing", "edges"),
    [
        (False, [7, 16, 39, 104, 301, 927, 2983, 9901, 33615]),
        (True, [7, 14, 25, 41, 63, 92, 129, 175, 231]),  # the paper misprints 175 as 179
    ],
)
def test_the_worst_case_of_table_4(packing, edges):
    parser = ChartParser(packing=packing)
    assert [parser.parse(read_tagged("책/NNG " * length)).edge_count for length in range(3, 12)] == edges


def needs_wider_relative_clauses(reading):
    """Whether a noun has two clauses, 있는 stands alone, or a noun is the adjunct of an intransitive verb."""
    words = reading.sentence.words
    clauses = [word for word in words if word.deprel == "acl"]
    labels_below = {word.form: {other.deprel for other in words if other.head == word.id} for word in clauses}
    stacked = len({word.head for word in clauses}) < len(clauses)
    return stacked or labels_below.get("있는") == set() or "nsubj" in labels_below.get("날아간", ())


def test_table_5_with_unification_has_the_papers_counts_and_further_relative_clauses():
    found = [list(Reader(PARSER.parse(read_tagged(tagged))).ranked()) for tagged in TABLE_5]
    assert list(map(len, found)) == [1, 2, 2, 11, 14]
    assert [sum(not needs_wider_relative_clauses(one) for one in each) for each in found] == [1, 2, 1, 3, 4]


def count_by_table_1(tagged):
    """Brute force over words: a particle or adverb needs a predicate, 의 or an adnominal a noun, a noun either."""
    words = [[morpheme.tag for morpheme in word.morphemes] for word in read_tagged(tagged).words]
    stems = [
        (at, "V" if tag[0] == "V" else "N")
        for at, tags in enumerate(words)
        for tag in tags
        if tag[0] in "VN" or tag == "SL"
    ]
    choices = []
    for at, tags in enumerate(words[:-1]):
        wanted = "N" if tags[-1] in ("JKG", "ETM") else "NV" if tags[-1] == "NNG" else "V"
        choices.append([(at, index) for index, (word, kind) in enumerate(stems) if word > at and kind in wanted])
    return sum(
        not any(b < stems[a_head][0] and a_head < b_head for (_, a_head), (b, b_head) in combinations(arcs, 2))
        for arcs in product(*choices)
    )


def test_table_5_without_unification_is_what_table_1_allows():
    parser = ChartParser(unification=False)
    counts = [parser.parse(read_tagged(tagged)).count() for tagged in TABLE_5]
    assert counts == list(map(count_by_table_1, TABLE_5)) == [1, 4, 3, 15, 88]
