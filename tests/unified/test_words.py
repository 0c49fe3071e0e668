import pytest

from gumun.conversion.unified.morphology.morphemes import to_sejong
from gumun.korean.analysis import take_apart
from gumun.korean.features import find_feats
from gumun.korean.unified_upos import find_upos
from gumun.treebank.morphemes import Morpheme


def morphemes(analysis):
    return [Morpheme(*morpheme.rsplit("/", 1)) for morpheme in analysis.split("+")]


@pytest.mark.parametrize(
    ("form", "unified", "sources"),
    [
        ("잡았다고", "잡/VV+었/EP+다고/EC", "잡/pvg+았/ep+다/ef+고/jcr 잡/VV+았/EP+다고/EC 잡/VV+었/EPF+다/EFN+고/PAD"),
        ("했습니다", "하/VV+었/EP+ㅂ니다/EF", "하/pvg+었/ep+습니다/ef 하/VV+였/EP+습니다/EF 하/VV+았/EP+ᆸ니다/EF"),
        ("먹으면", "먹/VV+면/EC", "먹/pvg+으면/ecs 먹/VV+면/EC 먹/VV+으면/ECS"),
        ("먹는다", "먹/VV+ㄴ다/EF", "먹/pvg+는다/ef 먹/VV+ᆫ다/EF"),
        ("가세요", "가/VV+시/EP+어요/EF", "가/pvg+세요/ef 가/VV+시/EP+어/EF+요/JX"),
        ("분명히", "분명히/MAG", "분명/ncps+히/xsa 분명/XR+히/XSM"),
        ("정부는", "정부/NNG+는/JX", "정부/ncn+는/jxt 정부/NNC+은/PAU"),
        ("정부를", "정부/NNG+를/JKO", "정부/ncn+를/jco 정부/NNC+을/PCA"),
        ("학교라고", "학교/NNG+이/VCP+라고/EC", "학교/ncn+이/jp+라/ef+고/jcr 학교/NNG+라고/EC 학교/ncn+라고/jcr"),
        ("3개에는", "3/SN+개/NNB+에/JKB+는/JX", "3/nnc+개/nbu+에/jca+는/jxt 3/SN+개/NNBC+에는/JKB"),
        ("두", "두/MM", "두/nnc 두/MMN 두/NNU"),
    ],
)
def test_each_source_gives_the_same_morphemes(form, unified, sources):
    assert {"+".join(map(str, to_sejong(form, morphemes(source)))) for source in sources.split()} == {unified}


@pytest.mark.parametrize(
    ("analysis", "upos", "feats"),
    [
        ("학교/NNG+에/JKB", "NOUN", "_"),
        ("학생/NNG+들/XSN+이/JKS", "NOUN", "Case=Nom|Number=Plur"),
        ("서울/NNP+만/JX+을/JKO", "PROPN", "Case=Acc"),
        ("저희/NP+의/JKG", "PRON", "Case=Gen|Number=Plur|Person=1|Polite=Form|PronType=Prs"),
        ("먹/VV+고/EC", "VERB", "_"),
        ("먹/VV+었/EP+ㅂ니다/EF", "VERB", "Mood=Ind|Polite=Form|Tense=Past|VerbForm=Fin"),
        ("먹/VV+어라/EF", "VERB", "Mood=Imp|VerbForm=Fin"),
        ("알리/VV+어/EC+주/VX+시/EP+어요/EF", "VERB", "Mood=Imp|Polite=Form|VerbForm=Fin"),
        ("학생/NNG+이/VCP+라/EF", "VERB", "Mood=Ind|VerbForm=Fin"),
        ("먹/VV+기/ETN+를/JKO", "VERB", "VerbForm=Ger"),
        ("사용/NNG+되/XSV+ㄴ/ETM", "VERB", "Form=Adn|Voice=Pass"),
        ("깨끗/XR+하/XSA+게/EC", "ADJ", "_"),
        ("크/VA+어/EC+지/VX+겠/EP+다/EF", "VERB", "Mood=Ind|Tense=Fut|VerbForm=Fin"),
        ("길/VA+ㄴ/ETM+머리/NNG+에/JKB", "NOUN", "_"),
        ("그러나/MAJ", "CCONJ", "_"),
        ("따라서/MAJ", "ADV", "_"),
        ("안/MAG", "ADV", "Polarity=Neg"),
        ("두/MM", "NUM", "NumType=Card"),
        ("%/SW", "SYM", "_"),
        ("을/JKO", "ADP", "_"),
    ],
)
def test_upos_and_feats_follow_from_the_morphemes(analysis, upos, feats):
    found = tuple(morphemes(analysis))
    assert (find_upos(take_apart(found)), find_feats(upos, found)) == (upos, feats)
