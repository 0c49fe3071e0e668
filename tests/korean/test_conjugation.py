import pytest

from gumun.korean.conjugation import spell_eojeol

EXAMPLES = """
사/VV+은/EAN 산              먹/VV+은/EAN 먹은            만들/VV+는/EAN 만드는        알/VV+을/EAN 알
살/VV+음/ENM 삶              돕/VV+었/EPF+다/EFN 도왔다   어렵/paa+ㄴ/etm 어려운       잡/VV+어/ECS 잡아
듣/VV+어/EC 들어             받/VV+어/EC 받아             짓/VV+은/EAN 지은            웃/VV+으면/EC 웃으면
그렇/VA+ᆫ/ETM 그런           하얗/VA+어/EC 하얘           좋/VA+은/ETM 좋은            오르/VV+었/EP+다/EF 올랐다
따르/VV+어/EC 따라           푸르/VA+어/EC 푸르러         쓰/VV+었/EP+고/EC 썼고       바쁘/VA+어서/EC 바빠서
푸/VV+어/EC 퍼               말/NNG+하/XSV+았/EP+다/EF 말했다   되/VV+었/EP+다/EF 됐다   오/VV+았/EP+다/EF 왔다
가/VV+는다/EFN 간다          먹/VV+ㄴ다/EF 먹는다         알/VV+습니다/EFN 압니다
주/VX+으시/EPF+읍시오/EFN 주십시오
하/VV+시/EP+었/EP+다/EF 하셨다   정부/NNC+은/PAU 정부는   서울/NPR+으로/PAD 서울로     집/NNC+으로/PAD 집으로
누구/NPN+이/PCA 누가         학교/NNC+이/CO+었/EPF+다/EFN 학교였다   학생/NNC+이/CO+었/EPF+다/EFN 학생이었다
학교/ncn+이/jp+ㄴ/etm 학교인   2/NNU+을/PCA 2를           3/NNU+을/PCA 3을
"""
ITEMS = EXAMPLES.split()


@pytest.mark.parametrize(("analysis", "spelled"), list(zip(ITEMS[::2], ITEMS[1::2], strict=True)))
def test_spelling(analysis, spelled):
    assert spell_eojeol(morpheme.split("/") for morpheme in analysis.split("+")) == spelled


BY_CLASS = """
묻/VV+어/EC ㄷ 물어           묻/VV+어/EC regular 묻어        걷/VV+ㄴ/ETM regular 걷은     듣/VV+ㄴ/ETM ㄷ 들은
굽/VV+면/EC ㅂ 구우면         굽/VA+면/EC regular 굽으면      이르/VV+었/EP+다/EF 르 일렀다
이르/VV+었/EP+다/EF 러 이르렀다
붓/VV+니까/EC ㅅ 부으니까     듣/VV+라고/EC ㄷ 들으라고       앉/VV+십시오/EF regular 앉으십시오
살/VV+라고/EC ㄹ 살라고
누렇/VA+어/EC ㅎ 누레         어떻/VA+어/EF ㅎ 어때           받아쓰/VV+어/EC 으 받아써     듣/VV+ㄴ다/EF ㄷ 듣는다
돕/VV+시/EP+었/EP+면/EC ㅂ 도우셨으면      듣/VV+어/EC+보/VX+었/EP+다/EF regular 들어봤다
묻/VV+ㅁ/ETN+이/VCP+다/EF regular 묻음이다
""".split()  # noqa: SIM905


@pytest.mark.parametrize(("analysis", "conjugation", "spelled"), list(zip(*[iter(BY_CLASS)] * 3, strict=True)))
def test_the_class_of_the_last_stem_decides(analysis, conjugation, spelled):
    assert spell_eojeol((morpheme.split("/") for morpheme in analysis.split("+")), conjugation) == spelled
