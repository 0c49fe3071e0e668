from itertools import combinations, islice, product
from math import comb

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.classical.chart import display
from gumun.classical.chart.forest import Ranking
from gumun.classical.chart.parser import ChartParser, TooLargeError
from gumun.classical.chart.readings import Reader
from gumun.classical.chart.terminals import SEJONG_TAGS, read_tagged
from gumun.errors import GumunError
from gumun.treebank.sentence import find_tree_fault

PARSERS = {(u, p): ChartParser(unification=u, packing=p) for u in (True, False) for p in (True, False)}
PARSER = PARSERS[True, True]
WORDS = """존/NNP+이/JKS 책/NNG+을/JKO 학교/NNG+에/JKB 나/NP+는/JX 친구/NNG+의/JKG 어제/NNG 아주/MAG 책/NNG
가/VV+고/EC 읽/VV+은/ETM 크/VA+ㄴ/ETM 있/VX+는/ETM 학생/NNG+이/VCP+고/EC ,/SP "/SS 수/NNB""".split()  # noqa: SIM905
sentences = st.lists(st.sampled_from(WORDS), max_size=6).map(lambda words: " ".join([*words, "보/VV+다/EF"]))


def parse(tagged, parser=PARSER):
    return parser.parse(read_tagged(tagged))


def trees(forest):
    size = len(forest.terminals)
    found = Ranking(forest, np.zeros((size, size)).tolist()).trees()
    return [tuple((at, arc.governor, arc.rule.relation) for at, arc in sorted(tree.arcs.items())) for tree in found]


def top(tagged):
    return next(Reader(parse(tagged), PARSER.grammar.arguments).ranked())


@given(sentences, st.booleans())
def test_packed_and_unpacked_parsing_give_the_same_trees(tagged, unification):
    packed, unpacked = (parse(tagged, PARSERS[unification, packing]) for packing in (True, False))
    assert sorted(trees(packed)) == sorted(trees(unpacked))
    assert len(set(trees(packed))) == packed.count() == len(unpacked.roots)


@given(sentences)
def test_unification_only_removes_trees(tagged):
    strict, loose = (
        {tuple(arc[:2] for arc in t) for t in trees(parse(tagged, PARSERS[u, True]))} for u in (True, False)
    )
    assert strict <= loose


@given(st.integers(2, 6), st.integers(0, 1000))
def test_readings_are_all_projective_trees_in_order_of_score(size, seed):
    scores = -np.random.default_rng(seed).random((size + 1, size + 1))
    projective = [
        heads
        for heads in product(*[range(word + 1, size + 1) for word in range(1, size)])
        if not any(b < a_head < b_head for (_, a_head), (b, b_head) in combinations(enumerate(heads, 1), 2))
    ]
    expected = sorted((sum(scores[pair] for pair in enumerate(heads, 1)), heads) for heads in projective)[::-1]
    found = list(Reader(parse("책/NNG " * size)).ranked(lambda forms: scores))
    assert [tuple(word.head for word in r.sentence.words[:-1]) for r in found] == [heads for _, heads in expected]
    assert [reading.score for reading in found] == pytest.approx([score for score, _ in expected])


def test_a_ranker_may_take_the_auxiliary_for_the_head():
    scores = np.full((5, 5), -np.inf)
    scores[1, 4] = scores[2, 4] = scores[3, 4] = 0
    best = next(Reader(parse("존/NNP+이/JKS 웃/VV+으며/EC 가/VV+고/EC 있/VX+다/EF")).ranked(lambda forms: scores))
    assert ([word.head for word in best.sentence.words], best.score) == ([3, 3, 0, 3], 0)


def test_an_astronomic_forest_is_counted_and_listed_lazily():
    forest = parse("책/NNG " * 60)
    assert forest.count() == comb(118, 59) // 60
    first = list(islice(Reader(forest).ranked(), 3))
    assert [reading.score for reading in first] == [-59, -60, -60]


@given(st.lists(st.lists(st.sampled_from(sorted(SEJONG_TAGS)), min_size=1, max_size=3), min_size=1, max_size=6))
def test_any_tags_give_a_tree_or_pieces_that_cover_the_sentence(words):
    reading = top(" ".join("+".join(f"수/{tag}" for tag in tags) for tags in words))
    assert find_tree_fault(reading.sentence.words) is None
    assert [at for first, last in reading.pieces for at in range(first, last + 1)] == list(range(1, len(words) + 1))


@pytest.mark.parametrize(
    ("tagged", "arcs"),
    [
        ("밥/NNG+을/JKO 먹/VV+을/ETM 수/NNB+도/JX 있/VA+다/EF ./SF", "2obj 0root 4fixed 2aux 4punct"),
        ("코끼리/NNG+가/JKS 코/NNG+가/JKS 길/VA+다/EF", "3nsubj 3nsubj 0root"),
        ("물/NNG+이/JKS 얼음/NNG+이/JKC 되/VV+었/EP+다/EF", "3nsubj 3xcomp 0root"),
        ("'/SS 봄/NNG '/SS 을/JKO 읽/VV+다/EF", "2punct 5obj 2punct 2case 0root"),
        ("사과/NNG+와/JC 배/NNG+를/JKO 뿌르르하/VV+다/EF", "2conj 3obj 0root"),
        ("오후/NNG+에/JKB 한국어/NNG+로/JKB 말하/VV+다/EF", "3obl 3obl 0root"),
        ("돈/NNG+이/JKS 5/SN+%/SW 있/VX+다/EF", "3nsubj 3obl 0root"),
    ],
)
def test_constructions_of_running_text(tagged, arcs):
    assert " ".join(f"{word.head}{word.deprel}" for word in top(tagged).sentence.words) == arcs


@pytest.mark.parametrize(
    ("tagged", "gaps"),
    [
        ("먹/VV+었/EP+다/EF", "the subject of 먹었다 is left out; the object of 먹었다 is left out"),
        ("존/NNP+이/JKS 밥/NNG+은/JX 먹/VV+었/EP+다/EF", "the object of 먹었다 is 밥은"),
        ("아내/NNG+가/JKS 사/VV+ㄴ/ETM 가방/NNG", "the object of 산 is 가방"),
        ("읽/VV+은/ETM 책/NNG", "the subject or object of 읽은 is 책; the subject or object of 읽은 is left out"),
    ],
)
def test_gaps(tagged, gaps):
    assert "; ".join(display.describe_gaps(top(tagged))) == gaps


@pytest.mark.parametrize(
    ("tagged", "heads"),
    [
        ("있/VA+는/ETM 돈/NNG+을/JKO 쓰/VV+ㄴ다/EF", [2, 3, 0]),
        ("한라산/NNP+이/JKS 있/VA+는/ETM 섬/NNG", [2, 3, 0]),
        ("한라산/NNP+이/JKS 아름답/VA+은/ETM 제주/NNP", [2, 3, 0]),
        ("영희/NNP+가/JKS 자라/VV+ㄴ/ETM 도시/NNG", [2, 3, 0]),
        ("철수/NNP+가/JKS 앉/VV+은/ETM 의자/NNG", [2, 3, 0]),
        ("영희/NNP+가/JKS 예쁘/VA+ㄴ/ETM 사진/NNG", [2, 3, 0]),
        ("눈/NNG+이/JKS 예쁘/VA+ㄴ/ETM 영희/NNP", [2, 3, 0]),
        ("철수/NNP+가/JKS 필요하/VA+ㄴ/ETM 영희/NNP", [2, 3, 0]),
        ("철수/NNP+가/JKS 주인공/NNG+이/VCP+ㄴ/ETM 영화/NNG", [2, 3, 0]),
        ("철수/NNP+가/JKS 의사/NNG+가/JKC 되/VV+ㄴ/ETM 병원/NNG", [3, 3, 4, 0]),
        ("철수/NNP+가/JKS 눕/VV+을/ETM 수/NNB 있/VA+는/ETM 침대/NNG", [2, 5, 4, 2, 0]),
        ("어제/NNG 사/VV+ㄴ/ETM 내/NP+가/JKS 좋아하/VV+는/ETM 책/NNG", [2, 5, 4, 5, 0]),
        ("어제/NNG 오/VV+ㄴ/ETM 키/NNG+가/JKS 크/VA+ㄴ/ETM 학생/NNG", [2, 5, 4, 5, 0]),
    ],
)
def test_ordinary_relative_clauses_have_their_reading(tagged, heads):
    assert heads in [[word.head for word in reading.sentence.words] for reading in Reader(parse(tagged)).ranked()]


def test_a_named_person_is_no_part_of_another():
    assert parse("철수/NNP+가/JKS 예쁘/VA+ㄴ/ETM 영희/NNP").count() == 0


def test_a_sentence_without_a_parse_shows_its_longest_pieces():
    reading = top("밥/NNG+을/JKO 새/MM 책/NNG+을/JKO 읽/VV+다/EF")
    assert list(display.describe(reading, 1, scored=False)) == ["Its longest pieces:", "  밥을", "  [[새 책을] 읽다]"]


def test_limits_are_refused_with_their_reason():
    with pytest.raises(TooLargeError, match=r"201 morphemes.*at most 200"):
        parse("책/NNG " * 201)
    trees_over_all_spans = sum((13 - arcs) * comb(2 * arcs, arcs) // (arcs + 1) for arcs in range(13))
    with pytest.raises(TooLargeError, match=f"without packing this sentence needs {trees_over_all_spans:,} edges"):
        parse("책/NNG " * 13, PARSERS[True, False])


def test_tagged_input_may_hold_plus_and_slash():
    morphemes = read_tagged("1/SN++/SW+//SP+a/b/SL").words[0].morphemes
    assert [morpheme.form for morpheme in morphemes] == ["1", "+", "/", "a/b"]


@pytest.mark.parametrize(
    ("tagged", "cause"),
    [
        ("존이", "not written as"),
        ("존/NNP+", "not written as"),
        ("존/NNP+이", "not written as"),
        ("존/XYZ", "unknown tag"),
    ],
)
def test_bad_tagged_input(tagged, cause):
    with pytest.raises(GumunError, match=cause):
        parse(tagged)
