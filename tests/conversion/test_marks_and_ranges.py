import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from udtools import Validator

from gumun.conversion.modernize import modernize
from gumun.conversion.treebanks import SOURCES, finish
from gumun.conversion.unified.steps import unify
from gumun.treebank.conllu import write_conllu
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.sentence import Sentence, Word, find_tree_fault


def arcs(sentence):
    heads = ["", *[word.form for word in sentence.words]]
    return {f"{word.form} {word.deprel} {heads[word.head]}" for word in sentence.words}


@pytest.fixture(params=["modernized", "unified"])
def convert(request):
    def converted(name, text):
        source = SOURCES[name]
        (block,) = source.split(text.splitlines(), "test")
        sentence = source.convert(block, "test")
        (sentence,) = finish([sentence], source.head_final, head_final=False, modern=request.param == "modernized")
        return arcs(unify(sentence) if request.param == "unified" else sentence)

    return converted


@pytest.mark.parametrize(("opening", "closing"), ["`'", "‘'", "「」", "<>", "〈〉", "“”"])
def test_marks_hang_from_the_head_of_what_they_enclose(convert, opening, closing):
    title = f"(NP-OBJ {opening}/SLQ (S (NP-SBJ *pro*) (ADJP 작/VJ+은/EAN)) (NP 새/NNC) {closing}/SRQ 을/PCA)"
    found = convert("pkt", f"(S (NP-SBJ *pro*) (VP (NP-ADV 오늘/NNC) (VP {title} 보/VV+었/EPF+다/EFN)) ./SFN)")
    assert {f"{opening} punct 새", f"{closing} punct 새"} <= found


def test_the_particle_of_a_quoted_list_marks_its_head(convert):
    found = convert(
        "sejong",
        "; 『해와 달』을 봤다\n(VP (NP_OBJ (NP_CNJ 『/SS + 해/NNG + 와/JC) (NP_OBJ 달/NNG + 』/SS + 을/JKO)) "
        "(VP 보/VV + 았/EP + 다/EF))",
    )
    assert {"『 punct 해와", "』 punct 해와", "을 case 해와"} <= found


def test_a_quotation_left_open(convert):
    found = convert(
        "sejong",
        '; 형은 "눈이 많이 온다\n(S (NP_SBJ 형/NNG + 은/JX) (S (NP_SBJ "/SS + 눈/NNG + 이/JKS) '
        "(VP (AP 많이/MAG) (VP 오/VV + ㄴ다/EF))))",
    )
    assert '" punct 온다' in found


def test_a_spaced_parenthesis_does_not_head_its_noun(convert):
    found = convert(
        "sejong",
        "; 연필 ( 두 자루 ) 을 샀다\n(VP (NP_OBJ (NP (NP 연필/NNG) (NP_PRN (L (/SS) (NP_PRN (NP (DP 두/MM) "
        "(NP 자루/NNB)) (R_PRN )/SS)))) (X_OBJ 을/JKO)) (VP 사/VV + 았/EP + 다/EF))",
    )
    assert {"연필 obj 샀다", "자루 appos 연필", "을 case 연필", "( punct 자루", ") punct 자루"} <= found


def test_brackets_that_hold_an_argument_gloss_nothing(sentence):
    given = sentence("""
        누나는 누나/NNG+는/JX NOUN 6 nsubj
        [ [/SS PUNCT 3 punct
        들꽃 들꽃/NNG NOUN 6 obj
        ] ]/SS PUNCT 3 punct
        을 을/JKO ADP 3 case
        썼다 쓰/VV+었/EP+다/EF VERB 0 root
    """)
    assert {"들꽃 obj 썼다", "을 case 들꽃"} <= arcs(unify(given, retag=False))


def test_a_title_in_brackets_keeps_its_modifier(sentence):
    given = sentence("""
        새로운 새롭/VA+ㄴ/ETM ADJ 3 amod
        [ [/SS PUNCT 3 punct
        들꽃 들꽃/NNG NOUN 0 root
        ] ]/SS PUNCT 3 punct
    """)
    assert "새로운 amod 들꽃" in arcs(modernize(given)) & arcs(unify(given, retag=False))


def test_a_foreign_gloss_is_flat(convert):
    found = convert(
        "sejong",
        "; 은행(Bank of Korea)\n(NP (NP 은행/NNG + (/SS + Bank/SL) (NP (NP of/SL) (NP Korea/SL + )/SS)))",
    )
    assert {"Bank appos 은행", "of flat Bank", "Korea flat Bank"} <= found


@pytest.mark.parametrize(
    ("text", "phrase", "expected"),
    [
        (
            "2시 ~ 5시에",
            "(NP (NP 2/SN + 시/NNB) (X ∼/SO)) (NP_AJT 5/SN + 시/NNB + 에/JKB)",
            {"2시 obl 왔다", "5시에 conj 2시", "~ punct 5시에"},
        ),
        (
            "20 ~ 30%",
            "(NP (NP 20/SN) (X ∼/SO)) (NP_AJT 30/SN + %/SW)",
            {"% obl 왔다", "20 nummod %", "30 conj 20", "~ punct 30"},
        ),
        (
            "2㎏~9%",
            "(NP_AJT 2/SN + ㎏/SW + ∼/SO + 9/SN + %/SW)",
            {"2 nummod ㎏", "9 nummod %", "% conj ㎏", "~ punct %"},
        ),
        (
            "3월 9일~4월 1일에",
            "(NP 3/SN + 월/NNB) (NP (NP 9/SN + 일/NNB + ~/SO + 4/SN + 월/NNB) (NP_AJT 1/SN + 일/NNB + 에/JKB))",
            {"9일 obl 왔다", "1일에 conj 9일", "3월 compound 9일", "4월 compound 1일에"},
        ),
        (
            "2백 ~ 3천 명씩",
            "(NP 2/SN + 백/NR) (NP (X + ∼/SO) (NP (NP + 3/SN + 천/NR) (NP_AJT 명/NNB + 씩/XSN)))",
            {"2백 nummod 명씩", "3천 conj 2백"},
        ),
    ],
)
def test_a_range_joins_its_ends(convert, text, phrase, expected):
    assert expected <= convert("sejong", f"; {text} 왔다\n(VP (NP_AJT {phrase}) (VP 오/VV + 았/EP + 다/EF))")


@pytest.mark.parametrize("dot", "•·ㆍ")
def test_the_pieces_of_an_eojeol_relate_to_each_other(sentence, dot):
    given = sentence(f"""
        교통 교통/NNG NOUN 5 nsubj
        {dot} {dot}/SP PUNCT 1 punct
        숙박 숙박/NNG NOUN 5 dep
        요금이 요금/NNG+이/JKS NOUN 1 flat
        싸다 싸/VA+다/EF ADJ 0 root
    """)
    given.words[0].space_after = given.words[1].space_after = False
    assert {"숙박 conj 교통", "교통 compound 요금이", "요금이 nsubj 싸다"} <= arcs(unify(given, retag=False))


def test_what_hangs_from_a_stop_belongs_to_its_predicate(sentence):
    given = sentence("""
        벌써 벌써/MAG ADV 4 advmod
        해가 해/NNG+가/JKS NOUN 4 nsubj
        진다 지/VV+ㄴ다/EF VERB 0 root
        . ./SF PUNCT 3 conj
    """)
    assert {"벌써 advmod 진다", "해가 nsubj 진다", ". punct 진다"} <= arcs(unify(given, retag=False))


def test_a_published_tree_keeps_a_mark_where_its_release_does(sentence):
    given = sentence("""
        콩 콩/NNG NOUN 0 root
        , ,/SP PUNCT 1 punct
        팥 팥/NNG NOUN 1 conj
        ; ;/SP PUNCT 3 punct
        쌀 쌀/NNG NOUN 1 conj
    """)
    assert {", punct 팥", "; punct 팥"} <= arcs(modernize(given))
    assert {", punct 팥", "; punct 쌀"} <= arcs(modernize(given, converted=True))


@st.composite
def trees(draw):
    """Any tree, crossing or not, over words, numbers and marks."""
    forms = draw(st.lists(st.sampled_from([*"집집집집집33()「」`'\",.~·▲"]), max_size=12))
    forms.insert(draw(st.integers(0, len(forms))), "집")
    order = draw(st.permutations(range(1, len(forms) + 1)))
    heads = {number: draw(st.sampled_from(order[:at] or [0])) for at, number in enumerate(order)}
    words = []
    for number, form in enumerate(forms, 1):
        upos, xpos = {"집": ("NOUN", "NNG"), "3": ("NUM", "SN")}.get(form, ("PUNCT", "SS"))
        deprel = "root" if not heads[number] else "punct" if upos == "PUNCT" else "dep"
        words.append(Word(number, form, form, upos, xpos, head=heads[number], deprel=deprel))
    return Sentence(words)


@settings(derandomize=True, deadline=None, max_examples=10)
@given(st.lists(trees(), min_size=10, max_size=10))
def test_the_official_validator_accepts_the_marks_of_any_tree(tmp_path_factory, sentences):
    results = [step(s) for s in sentences for step in (modernize, lambda s: modernize(s, converted=True), unify)]
    for number, result in enumerate(results):
        assert find_tree_fault(result.words) is None
        result.set_comment("sent_id", str(number))
        result.set_comment("text", result.text)
    write_conllu(results, path := tmp_path_factory.mktemp("marks") / "trees.conllu")
    Validator(lang="ko", level=3, output=(log := io.StringIO())).validate_files([str(path)])
    assert "punct" not in log.getvalue()


@settings(derandomize=True, deadline=None)
@given(trees())
def test_where_the_source_hung_a_mark_does_not_matter(sentence):
    attach_punctuation(sentence, anew=True)
    moved = sentence.copy()
    root = next(word for word in moved.words if not word.head)
    for word in moved.words:
        word.head = root.id if word.upos == "PUNCT" else word.head
    attach_punctuation(moved, anew=True)
    assert [word.head for word in moved.words] == [word.head for word in sentence.words]
