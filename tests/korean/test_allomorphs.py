import re

import pytest

from gumun.korean.allomorphs import (
    ALLOMORPHS,
    after_consonant,
    after_vowel,
    common_morpheme,
    in_pkt_spelling,
    unified_ending,
)
from gumun.korean.conjugation import spell_eojeol
from gumun.korean.tagsets import ENDINGS, common_tag, pkt_tag
from gumun.treebank.morphemes import Morpheme


@pytest.mark.parametrize(
    ("given", "pkt", "written"),
    [
        ("오/pvg+면/ecs", "오/VV+으면/ECS", "오면"),
        ("먹/pvg+으며/ecc", "먹/VV+으며/ECS", "먹으며"),
        ("크/VA+며/EC", "크/VJ+으며/ECS", "크며"),
        ("가/pvg+ㄴ다/ef+고/jcr", "가/VV+는다/EFN+고/PAD", "간다고"),
        ("먹/pvg+는다/ef", "먹/VV+는다/EFN", "먹는다"),
        ("크/paa+다/ef", "크/VJ+다/EFN", "크다"),
        ("가/pvg+시/ep+ㅂ니다/ef", "가/VV+으시/EPF+습니다/EFN", "가십니다"),
        ("가/pvg+ㅂ시다/ef", "가/VV+읍시다/EFN", "갑시다"),
        ("먹/pvg+ㄴ단다/ef", "먹/VV+는단다/EFN", "먹는단다"),
        ("먹/pvg+나/ef", "먹/VV+나/EFN", "먹나"),
        ("가/pvg+ㅆ/ep+다/ef", "가/VV+었/EPF+다/EFN", "갔다"),
        ("가/pvg+나/ef", "가/VV+나/EFN", "가나"),
        ("크/paa+나/ecs", "크/VJ+으나/ECS", "크나"),
        ("가/pvg+라/ef+고/jcr", "가/VV+으라/EFN+고/PAD", "가라고"),
        ("책/ncn+이/jp+라/ef+고/jcr", "책/NNC+이/CO+라/EFN+고/PAD", "책이라고"),
        ("잡/pvg+아/ecx", "잡/VV+어/EAU", "잡아"),
        ("나무/ncn+로서/jca+는/jxt", "나무/NNC+으로서/PAD+은/PAU", "나무로서는"),
        ("어머니/ncn+께서/jcs", "어머니/NNC+께서/PCA", "어머니께서"),
        ("철수/nq+야/jcv", "철수/NPR+아/PCA", "철수야"),
    ],
)
def test_each_ending_takes_the_form_that_follows_a_consonant(given, pkt, written):
    spelled = in_pkt_spelling([Morpheme(*morpheme.split("/")) for morpheme in given.split("+")])
    assert "+".join(map(str, spelled)) == pkt
    assert in_pkt_spelling(spelled) == spelled
    assert spell_eojeol(morpheme[:2] for morpheme in spelled) == written


# A tag, every real shape of one morpheme, and the one of them that is its common spelling.
MORPHEMES = [
    ("EF", "ㄴ다 는다 다", "다"),
    ("EF", "ㄴ단다 는단다 단다", "단다"),
    ("EF", "ㄴ답니다 는답니다 답니다", "답니다"),
    ("EF", "ㄴ대요 는대요 대요", "대요"),
    ("ETM", "ㄴ단 는단 단", "단"),
    ("ETM", "ㄴ 은", "은"),
    ("ETM", "는", "는"),
    ("EC", "ㄴ대로 은대로", "은대로"),
    ("EC", "는대로", "는대로"),
    ("EF", "ㄹ까 을까", "을까"),
    ("ETN", "ㅁ 음", "음"),
    ("EF", "ㅂ시다 읍시다", "읍시다"),
    ("EF", "ㅂ쇼 읍쇼", "읍쇼"),
    ("EF", "ㅂ니다 습니다 읍니다", "습니다"),
    ("EF", "ㅂ디다 습디다", "습디다"),
    ("EC", "며 으며", "며"),
    ("EP", "시 으시", "시"),
    ("EC", "나 으나", "나"),
    ("EF", "냐 으냐", "냐"),
    ("EC", "어서 아서 여서", "어서"),
    ("EP", "었 았 였 ㅆ", "었"),
    ("EF", "에요 예요", "에요"),
    ("EF", "지요 죠", "지요"),
    ("JKS", "가 이 께서", "이"),
    ("JKO", "를 을 ㄹ", "을"),
    ("JX", "는 은 ㄴ", "은"),
    ("JC", "와 과", "과"),
    ("JKB", "로서 으로서", "으로서"),
    ("JKQ", "라고 이라고", "라고"),
    ("JX", "야말로 이야말로", "이야말로"),
    ("JC", "며 이며", "이며"),
    ("JKQ", "며", "며"),
    ("JX", "야 이야", "이야"),
    ("JKQ", "이라는", "이라는"),
    ("JKV", "야 아", "아"),
]


@pytest.mark.parametrize(("tag", "shapes", "common"), MORPHEMES)
def test_every_spelling_of_a_morpheme_is_one_of_its_real_shapes(tag, shapes, common):
    for form in shapes.split():
        assert common_morpheme(Morpheme(form, tag)) == Morpheme(common, common_tag(tag))
        spellings = {after_vowel(form, tag), after_consonant(form, tag), in_pkt_spelling([Morpheme(form, tag)])[0].form}
        if common_tag(tag) in ENDINGS:
            spellings.add(unified_ending(form, tag))
        assert spellings <= {*shapes.split(), "라는"}  # which alone is taken for the ending


def test_those_morphemes_reach_every_row_of_the_table():
    def row_of(form, tag):
        return next((row for row in ALLOMORPHS if pkt_tag(tag) in row.tags and re.match(row.start, form)), None)

    assert {row_of(form, tag) for tag, shapes, _ in MORPHEMES for form in shapes.split()} >= set(ALLOMORPHS)


def test_the_unified_scheme_writes_an_ending_as_after_a_vowel():
    endings = ["습니다", "읍시다", "는다", "으며", "았", "는대로"]
    assert [unified_ending(form, "EC") for form in endings] == ["ㅂ니다", "ㅂ시다", "ㄴ다", "며", "었", "는대로"]
