import pytest

from gumun.korean.conjugation import spell_eojeol
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.pkt_spelling import in_pkt_spelling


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
