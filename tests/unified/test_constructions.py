"""Each construction as the treebanks have it, and the one tree that all of them must become."""

from pathlib import Path

import pytest

from gumun.conversion.unified.steps import unify

CONSTRUCTIONS = {
    "(root 샀다 (obj 물건을 (compound 시장 (compound 중고))))": [
        "중고=중고/ncn>2:compound 시장=시장/ncn>3:compound 물건을=물건/ncn+을/jco>4:obj 샀다=사/pvg+ㅆ/ep+다/ef>0",
        "중고=중고/NNG>4:obj 시장=시장/NNG>1:flat 물건을=물건/NNG+을/JKO>1:flat 샀다=사/VV+았/EP+다/EF>0",
    ],
    "(root 왔다 (nsubj 교수가 (compound 마리 (flat 퀴리))))": [
        "마리=마리/nq>3:compound 퀴리=퀴리/nq>1:flat 교수가=교수/ncn+가/jcs>4:nsubj 왔다=오/pvg+았/ep+다/ef>0",
        "마리=마리/NNP>4:nsubj 퀴리=퀴리/NNP>1:flat 교수가=교수/NNG+가/JKS>1:flat 왔다=오/VV+았/EP+다/EF>0",
    ],
    "(root 샀다 (obj 등을 (compound 사과와 (conj 배))))": [
        "사과와=사과/ncn+와/jcj>4:obj 배=배/ncn>3:compound 등을=등/nbn+을/jco>1:conj 샀다=사/pvg+ㅆ/ep+다/ef>0",
        "사과와=사과/NNG+와/JC>4:obj 배=배/NNG>1:conj 등을=등/NNB+을/JKO>1:dep 샀다=사/VV+았/EP+다/EF>0",
    ],
    "(root 타협했다 (obl 현실과))": [
        "현실과=현실/ncn+과/jct>0 타협했다=타협/ncpa+하/xsv+었/ep+다/ef>1:conj",
        "현실과=현실/NNG+과/JC>2:advmod 타협했다=타협/NNG+하/XSV+았/EP+다/EF>0",
    ],
    "(root 간다 (nsubj 나는) (obl 오늘) (obl 학교에))": [
        "나는=나/npp+는/jxt>4:dislocated 오늘=오늘/ncn>4:advmod 학교에=학교/ncn+에/jca>4:advcl 간다=가/pvg+ㄴ다/ef>0",
        "나는=나/NP+는/JX>4:nsubj 오늘=오늘/NNG>4:nmod 학교에=학교/NNG+에/JKB>4:advmod 간다=가/VV+ㄴ다/EF>0",
    ],
    "(root 먹었다 (nsubj 내가) (obj 밥은))": [
        "내가=내/npp+가/jcs>3:nsubj 밥은=밥/ncn+은/jxt>3:dislocated 먹었다=먹/pvg+었/ep+다/ef>0",
        "내가=나/NP+가/JKS>3:nsubj 밥은=밥/NNG+은/JX>3:obj 먹었다=먹/VV+었/EP+다/EF>0",
    ],
    "(root 길다 (nsubj:outer 기린은) (nsubj 목이))": [
        "기린은=기린/ncn+은/jxt>3:dislocated 목이=목/ncn+이/jcs>3:nsubj 길다=길/paa+다/ef>0",
        "기린은=기린/NNG+은/JX>3:nsubj 목이=목/NNG+이/JKS>3:nsubj 길다=길/VA+다/EF>0",
    ],
    "(root 되었다 (nsubj 물이) (xcomp 얼음이))": [
        "물이=물/ncn+이/jcs>3:nsubj 얼음이=얼음/ncn+이/jcc>3:csubj 되었다=되/pvg+었/ep+다/ef>0",
        "물이=물/NNG+이/JKS>3:nsubj 얼음이=얼음/NNG+이/JKS>3:nsubj 되었다=되/VV+었/EP+다/EF>0",
    ],
    "(root 두었다 (obl 위에 (compound 책상)))": [
        "책상=책상/ncn>2:compound 위에=위/ncn+에/jca>3:obl 두었다=두/pvg+었/ep+다/ef>0",
        "책상=책상/NNG>3:nmod 위에=위/NNG+에/JKB>1:case 두었다=두/VV+었/EP+다/EF>0",
    ],
    "(root 먹고 (nsubj 그는) (obj 밥을) (conj 나갔다))": [
        "그는=그/npp+는/jxt>4:dislocated 밥을=밥/ncn+을/jco>3:obj 먹고=먹/pvg+고/ecc>0 "
        "나갔다=나가/pvg+ㅆ/ep+다/ef>3:conj",
        "그는=그/NP+는/JX>3:nsubj 밥을=밥/NNG+을/JKO>3:obj 먹고=먹/VV+고/EC>0 나갔다=나가/VV+았/EP+다/EF>3:conj",
    ],
    "(root 갔다 (advcl 타고 (obj 버스를)))": [
        "버스를=버스/ncn+를/jco>2:obj 타고=타/pvg+고/ecc>0 갔다=가/pvg+았/ep+다/ef>2:conj",
        "버스를=버스/NNG+를/JKO>2:obj 타고=타/VV+고/EC>3:advcl 갔다=가/VV+았/EP+다/EF>0",
    ],
    "(root 밝혔다 (ccomp 공개하고 (conj 판매한다고)))": [
        "공개하고=공개/ncpa+하/xsv+고/ecc>0 판매한다고=판매/ncpa+하/xsv+ㄴ다/ef+고/jcr>1:conj "
        "밝혔다=밝히/pvg+었/ep+다/ef>1:conj",
        "공개하고=공개/NNG+하/XSV+고/EC>3:ccomp 판매한다고=판매/NNG+하/XSV+ㄴ다고/EC>1:conj "
        "밝혔다=밝히/VV+었/EP+다/EF>0",
    ],
    "(root 늦었다 (advcl 와서 (nsubj 비가)))": [
        "비가=비/ncn+가/jcs>2:nsubj 와서=오/pvg+아서/ecs>3:ccomp 늦었다=늦/pvg+었/ep+다/ef>0",
        "비가=비/NNG+가/JKS>2:nsubj 와서=오/VV+아서/EC>3:advcl 늦었다=늦/VV+었/EP+다/EF>0",
    ],
    "(root 가방 (acl:relcl 산 (nsubj 내가)) (amod 큰))": [
        "내가=내/npp+가/jcs>2:nsubj 산=사/pvg+ㄴ/etm>4:acl 큰=크/paa+ㄴ/etm>4:amod 가방=가방/ncn>0",
        "내가=내/NP+가/JKS>2:nsubj 산=사/VV+ㄴ/ETM>4:acl:relcl 큰=크/VA+ㄴ/ETM>4:acl:relcl 가방=가방/NNG>0",
    ],
    "(root 소문 (acl 온다는 (nsubj 비가)))": [
        "비가=비/ncn+가/jcs>2:nsubj 온다는=오/pvg+ㄴ다는/etm>3:acl 소문=소문/ncn>0",
        "비가=비/NNG+가/JKS>2:nsubj 온다는=오/VV+ㄴ다는/ETM>3:dep 소문=소문/NNG>0",
    ],
    "(root 쉽다 (csubj 읽기가))": [
        "읽기가=읽/pvg+기/etn+가/jcs>2:nsubj 쉽다=쉽/paa+다/ef>0",
        "읽기가=읽/VV+기/ETN+가/JKS>2:csubj 쉽다=쉽/VA+다/EF>0",
    ],
    "(root 먹고 (obj 밥을) (aux 싶다))": [
        "밥을=밥/ncn+을/jco>2:obj 먹고=먹/pvg+고/ecx>0 싶다=싶/px+다/ef>2:aux",
        "밥을=밥/NNG+을/JKO>2:obj 먹고=먹/VV+고/EC>0 싶다=싶/VX+다/EF>2:flat",
        "밥을=밥/NNG+을/JKO>3:obj 먹고=먹/VV+고/EC>3:advcl 싶다=싶/VA+다/EF>0",
    ],
    "(root 먹어 (compound 보았다))": [
        "먹어=먹/pvg+어/ecx>0 보았다=보/px+았/ep+다/ef>1:aux",
        "먹어=먹/VV+어/EC>0 보았다=보/VV+았/EP+다/EF>1:flat",
    ],
    "(root 갈 (nsubj 나도) (aux 수 (fixed 있다)))": [
        "나도=나/npp+도/jxc>2:advcl 갈=가/pvg+ㄹ/etm>0 수=수/nbn>2:aux 있다=있/paa+다/ef>3:fixed",
        "나도=나/NP+도/JX>4:nsubj 갈=가/VV+ㄹ/ETM>3:dep 수=수/NNB>4:nsubj 있다=있/VV+다/EF>0",
    ],
    "(root 올 (nsubj 비가) (aux 것이다))": [
        "비가=비/ncn+가/jcs>2:nsubj 올=오/pvg+ㄹ/etm>0 것이다=것/nbn+이/jp+다/ef>2:aux",
        "비가=비/NNG+가/JKS>3:nsubj 올=오/VV+ㄹ/ETM>3:dep 것이다=것/NNB+이/VCP+다/EF>0",
    ],
    "(root 올 (nsubj 비가) (aux 것) (cop 이라고))": [
        '"="/SS>4:punct_ 비가=비/NNG+가/JKS>3:nsubj 올=오/VV+ㄹ/ETM>4:acl 것=것/NNB>0_ "="/SS>4:punct_ '
        "이라고=이/VCP+라고/EC>4:cop",
        '"="/SS>4:punct_ 비가=비/NNG+가/JKS>3:nsubj 올=오/VV+ㄹ/ETM>4:dep 것=것/NNB>0_ "="/SS>4:punct_ '
        "이라고=이라고/JKQ>4:case",
    ],
    "(root 자는 (aux 듯 (fixed 하다)))": [
        "자는=자/pvg+는/etm>0 듯=듯/nbn>1:aux 하다=하/pvg+다/ef>2:fixed",
        "자는=자/VV+는/ETM>2:acl 듯=듯/NNB>3:compound 하다=하/VV+다/EF>0",
    ],
    "(root 같다 (nsubj 것 (acl 올 (nsubj 비가))))": [
        "비가=비/ncn+가/jcs>2:nsubj 올=오/pvg+ㄹ/etm>0 것=것/nbn>2:aux 같다=같/paa+다/ef>3:fixed",
        "비가=비/NNG+가/JKS>2:nsubj 올=오/VV+ㄹ/ETM>3:dep 것=것/NNB>4:nsubj 같다=같/VA+다/EF>0",
    ],
    "(root 총무과 (nsubj 부서는) (cop 입니다))": [
        "부서는=부서/NNG+는/JX>2:nsubj 총무과=총무과/NNG>0 입니다=이/VCP+ㅂ니다/EF>2:cop",
        "부서는=부서/NNG+는/JX>3:nsubj 총무과=총무과/NNG>3:xcomp 입니다=이/VCP+ㅂ니다/EF>0",
    ],
    "(root 올랐다 (obl 10월에) (nsubj % (nummod 40) (case 가)))": [
        "10=10/nnc>2:nummod 월에=월/nbu+에/jca>6:obl 40=40/nnc>6:nummod %=%/su>3:punct 가=가/jcs>3:case "
        "올랐다=오르/pvg+았/ep+다/ef>0",
        "10월에=10/SN+월/NNB+에/JKB>3:obl 40%가=40/SN+%/SW+가/JKS>3:nsubj 올랐다=오르/VV+았/EP+다/EF>0",
    ],
    "(root 왔다 (nsubj 봄 (appos 春) (case 이)))": [
        "봄=봄/ncn>6:nsubj (=(/sl>3:punct 春=春/nq>1:appos )=)/sr>3:punct 이=이/jcs>1:case 왔다=오/pvg+았/ep+다/ef>0",
        "봄=봄/NNG>3:compound_ (=(/SS>3:punct_ 春=春/SH>6:nsubj_ )=)/SS>3:punct_ 이=이/JKS>3:nsubj "
        "왔다=오/VV+았/EP+다/EF>0",
    ],
    "(root 했다 (advcl 간다 (mark 며)) (ccomp 좋다 (mark 고)))": [
        '"="/SS>2:punct_ 간다=가/VV+ㄴ다/EF>0_ "="/SS>2:punct_ 며=며/EC>2:case "="/SS>6:punct_ '
        '좋다=좋/VA+다/EF>9:ccomp_ "="/SS>6:punct_ 고=고/EC>6:case 했다=하/VV+았/EP+다/EF>2:conj',
    ],
}
CASES = [(tree, given) for tree, sources in CONSTRUCTIONS.items() for given in sources]


@pytest.mark.parametrize(("tree", "given"), CASES)
def test_every_source_gives_the_same_tree(tree, given, source, brackets):
    assert brackets(unify(source(given))) == tree


def test_the_sources_of_a_construction_also_agree_in_tags_and_features(source):
    for sources in CONSTRUCTIONS.values():
        columns = {tuple((w.lemma, w.upos, w.xpos, w.feats) for w in unify(source(s)).words) for s in sources}
        assert len(columns) == 1, columns


def test_the_validator_accepts_them_at_every_level(source, validation_errors):
    assert not validation_errors([unify(source(given, number)) for number, (_, given) in enumerate(CASES)], level=5)


def test_the_page_that_defines_the_scheme_draws_these_trees():
    page = (Path(__file__).parents[2] / "docs" / "unified.md").read_text("utf-8")
    assert [tree for tree in CONSTRUCTIONS if f"`{tree}`" not in page] == []
