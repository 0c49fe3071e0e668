"""What people annotated stands, though a rule or a model would choose otherwise."""

import pytest
from typer.testing import CliRunner

from gumun.cli import build_app
from gumun.conversion.unified.steps import unify
from gumun.treebank.conllu import format_conllu, parse_conllu


def unified(treebank, text, *options):
    arguments = ["convert", "--from", treebank, "--unify", "--no-retag", *options]
    done = CliRunner().invoke(build_app("convert"), arguments, text, catch_exceptions=False)
    return list(parse_conllu(done.stdout.splitlines()))


PKT = {
    "(root 드러났다 (csubj 갔는지는 (nsubj 누가)))": (
        "(S (S-SBJ (NP-SBJ 누구/NPN+이/PCA) (VP 가/VV+었/EPF+는지/EFN+은/PAU)) (VP 드러나/VV+었/EPF+다/EFN))"
    ),
    "(root 떠났다 (nsubj 팀이) (advcl 진출 (obl 결승에)))": (
        "(S (NP-SBJ 팀/NNC+이/PCA) (VP (S (NP-SBJ *pro*) (VP (NP-COMP 결승/NNC+에/PAD) (VV 진출/NNC))) ,/SCM "
        "(VP 떠나/VV+었/EPF+다/EFN)))"
    ),
    "(root 끝났다 (advcl 웃어서 (nsubj 누나도)))": (
        "(S (S (NP-SBJ 누나/NNC+도/PAU) (VP 웃/VV+어서/ECS)) (S (NP-SBJ *pro*) (VP 끝나/VV+었/EPF+다/EFN)))"
    ),
    "(root 방법 (acl:relcl 푸는 (nsubj 형이) (obj 문제를)))": (
        "(NP (S (WHNP-1 *op*) (S (NP-SBJ 형/NNC+이/PCA) (VP (NP-ADV *T*-1) (VP (NP-OBJ 문제/NNC+을/PCA) "
        "풀/VV+는/EAN)))) (NP 방법/NNC))"
    ),
    "(root 사진 (acl 웃는 (nsubj 형이)))": "(NP (S (NP-SBJ 형/NNC+이/PCA) (VP 웃/VV+는/EAN)) (NP 사진/NNC))",
    "(root 만들었다 (nsubj 형이) (xcomp 울게 (nsubj 동생이)))": (
        "(S (NP-SBJ 형/NNC+이/PCA) (VP (S-COMP (NP-SBJ 동생/NNC+이/PCA) (VP 울/VV+게/ECS)) 만들/VV+었/EPF+다/EFN))"
    ),
    "(root 밥을 (orphan 형은) (conj 먹었다 (nsubj 나는) (obj 떡을)))": (
        "(S (S (NP-SBJ 형/NNC+은/PAU) (VP (NP-OBJ 밥/NNC+을/PCA) *?*)) ,/SCM "
        "(S (NP-SBJ 나/NPN+은/PAU) (VP (NP-OBJ 떡/NNC+을/PCA) 먹/VV+었/EPF+다/EFN)))"
    ),
    "(root 했다 (nsubj 형은) (xcomp 자도록 (nsubj 아기가)))": (
        "(S (NP-SBJ 형/NNC+은/PAU) (VP (S-COMP (NP-SBJ 아기/NNC+이/PCA) (VP 자/VV+도록/ECS)) 하/VV+었/EPF+다/EFN))"
    ),
    "(root 것이다 (nsubj 떡은) (acl:relcl 먹을))": (
        "(S (NP-SBJ 떡/NNC+은/PAU) (VP (NP (S (WHNP-1 *op*) (S (NP-SBJ *pro*) (VP (NP-OBJ *T*-1) 먹/VV+을/EAN))) "
        "(NP 것/NNX+이/CO+다/EFN))))"
    ),
    "(root 크다 (nsubj:outer 걷기가) (nsubj 부담이))": (
        "(S (S-SBJ (NP-SBJ *pro*) (VP 걷/VV+기/ENM+이/PCA)) (S (NP-SBJ 부담/NNC+이/PCA) (ADJP 크/VJ+다/EFN)))"
    ),
    "(root 걸었다 (obl 십리를))": "(VP (NP-ADV 십리/NNC+을/PCA) (VP 걷/VV+었/EPF+다/EFN))",
}


@pytest.mark.parametrize(("tree", "given"), PKT.items(), ids=range(len(PKT)))
def test_function_tags_operators_and_brackets_decide(tree, given, brackets):
    (sentence,) = unified("pkt", given)
    assert brackets(sentence) == tree
    assert not any(word.get_misc("ModelLabelled") for word in sentence.words)


LABELLED = {
    "(root 싶다 (obj 국수가))": "국수가=국수/NNG+가/JKS>2:obj 싶다=싶/VA+다/EF>0",
    "(root 밝다 (advcl 넓고 (nsubj 방은)))": "방은=방/NNG+은/JX>2:nsubj 넓고=넓/VA+고/EC>3:advcl 밝다=밝/VA+다/EF>0",
    "(root 싸지만 (conj 좁다))": "싸지만=싸/VA+지만/EC>0 좁다=좁/VA+다/EF>1:conj",
    "(root 집 (acl:relcl 맛있다는 (nsubj 국이)))": (
        "국이=국/NNG+이/JKS>2:nsubj 맛있다는=맛있/VA+다는/ETM>3:acl:relcl 집=집/NNG>0"
    ),
    "(root 도서 (compound 중고) (compound 어린이))": (
        "중고=중고/NNG>3:compound 어린이=어린이/NNG>3:compound 도서=도서/NNG>0"
    ),
    "(root 맛집 (parataxis 가자))": "맛집=맛집/NNG>0 가자=가/VV+자/EF>1:parataxis",
    "(root 간다 (discourse 첫째))": "첫째=첫째/NR>2:discourse 간다=가/VV+ㄴ다/EF>0",
    "(root 되었다 (nsubj:outer 방은) (nsubj 정리가))": (
        "방은=방/NNG+은/JX>3:nsubj:outer 정리가=정리/NNG+가/JKS>3:nsubj 되었다=되/VV+었/EP+다/EF>0"
    ),
    "(root 것이다 (acl 먹고 (conj 잔)))": (
        "먹고=먹/pvg+고/ecc>0 잔=자/pvg+ㄴ/etm>1:conj 것이다=것/nbn+이/jp+다/ef>2:aux"
    ),
    "(root 선배 (acl:relcl 따르는 (nsubj 후배가)))": (
        "후배가=후배/NNG+가/JKS>2:nsubj 따르는=따르/VV+는/ETM>3:acl:relcl 선배=선배/NNG>0"
    ),
    "(root 좋아한다 (dislocated 과일은) (obj 배를))": (
        "과일은=과일/NNG+은/JX>3:dislocated 배를=배/NNG+를/JKO>3:obj 좋아한다=좋아하/VV+ㄴ다/EF>0"
    ),
    "(root 주었다 (advcl 깎아))": "깎아=깎/VV+아/EC>2:advcl 주었다=주/VV+었/EP+다/EF>0",
    "(root 중이다 (acl 수리 (obj 차를)))": "차를=차/NNG+를/JKO>2:obj 수리=수리/NNG>0 중이다=중/NNB+이/VCP+다/EF>2:aux",
    "(root 문제 (det 다른 (advmod 약간)))": "약간=약간/MAG>2:advmod 다른=다른/MM>3:amod 문제=문제/NNG>0",
    # GSD does not say how these nest.
    "(root 장관 (compound 김민수) (compound 통일부))": (
        "김민수=김민수/NNP>0 통일부=통일부/NNP>1:flat 장관=장관/NNG>1:flat"
    ),
    # KAIST's ecs says that this 고 subordinates.
    "(root 잤다 (advcl 켜고 (obj 불을)))": (
        "불을=불/ncn+을/jco>2:obj 켜고=켜/pvg+고/ecs>3:ccomp 잤다=자/pvg+았/ep+다/ef>0"
    ),
}


@pytest.mark.parametrize(("tree", "given"), LABELLED.items(), ids=range(len(LABELLED)))
def test_labels_and_heads_that_people_gave_stand(tree, given, source, brackets):
    assert brackets(unify(source(given))) == tree


def test_acl_is_a_decision_only_in_a_treebank_that_has_relative_clauses(source):
    clause = "형이=형/NNG+이/JKS>2:nsubj 그린=그리/VV+ㄴ/ETM>3:{} 그림=그림/NNG>0"
    plain, relative = (format_conllu(source(clause.format(label))) for label in ("acl", "acl:relcl"))
    alone, beside = (unified("ud", text)[0].words[1] for text in (plain, plain + relative))
    assert (alone.deprel, alone.get_misc("ModelLabelled")) == ("acl:relcl", "deprel")
    assert (beside.deprel, beside.get_misc("ModelLabelled")) == ("acl", None)


@pytest.mark.parametrize(("noun", "rule"), [("직후", "gapless-clause"), ("의향", "content-clause")])
def test_grammar_comes_before_the_model(noun, rule, source):
    given = f"집을=집/ncn+을/jco>2:obj 살=사/pvg+ㄹ/etm>3:acl {noun}={noun}/ncn>0"
    clause = unify(source(given), explain=True).words[1]
    assert (clause.deprel, clause.get_misc("Rule"), clause.get_misc("ModelLabelled")) == ("acl", rule, None)


def test_a_guess_does_not_displace_the_object(source):
    given = "밥을=밥/ncn+을/jco>3:obj 물도=물/ncn+도/jxc>3:advcl 먹었다=먹/pvg+었/ep+다/ef>0"
    assert unify(source(given)).words[0].deprel == "obj"


def test_explain_shows_the_label_that_people_gave(source):
    given = source("오늘=오늘/NNG>3:advmod 내가=나/NP+가/JKS>3:nsubj 간다=가/VV+ㄴ다/EF>0")
    assert [word.get_misc("SourceDeprel") for word in unify(given, explain=True).words] == ["advmod", None, None]
