import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.treebank.brackets import format_brackets, parse_tree
from gumun.treebank.formats.phrase_files import KAIST_NOTATION, PKT_NOTATION, SEJONG_NOTATION, parse_entry, split_trees
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.phrase import Empty, Phrase, Token


def read(text, notation=PKT_NOTATION):
    return [parse_entry(block, "f", notation) for block in split_trees(text.splitlines())]


def forms(sentence):
    return [word.form for word in sentence.words]


forms_and_marks = st.sampled_from(["집", "(", ")", "/", "+", "A/B", "C++", "3.5", "*", "~", "(주)", "a b", "-"])
morphemes = st.builds(Morpheme, forms_and_marks, st.sampled_from(["NNC", "ncn", "SS"]), st.none(), st.none())
leaves = st.builds(Token, st.lists(morphemes, min_size=1, max_size=3)) | st.sampled_from(
    [Empty("*pro*"), Empty("*op*"), Empty("*?*"), Empty("*T*", 2)]
)


def phrases(children):
    labels = st.sampled_from(["S", "NP"]), st.lists(children, min_size=1, max_size=3)
    return st.builds(Phrase, *labels, st.sampled_from([(), ("OBJ", "LV")]), st.sampled_from([None, 1]))


@given(phrases(st.recursive(leaves, phrases, max_leaves=8)))
def test_the_writer_has_an_inverse(tree):
    text = format_brackets(tree)
    again = parse_tree([(1, text)], "f")
    for token in again.tokens():
        token.form = ""
    assert again == tree
    assert len(nltk.Tree.fromstring(text).leaves()) == sum(not isinstance(node, Phrase) for node in tree.walk())


@given(
    st.lists(
        st.sampled_from(["(", ")", "(S ", "가/VV", "+", " ", "/", "\n", ";;1:1: 가", "*T*-1", "(a b)", "~", "x/_"])
    )
)
def test_any_text_gives_sentences_or_a_placed_error(pieces):
    for block in split_trees("".join(pieces).splitlines()):
        try:
            assert all(forms(parse_entry(block, "f", PKT_NOTATION)))
        except InputError as error:
            assert block[0][0] <= error.place.line <= block[-1][0]


def test_forms_come_from_the_header():
    (sentence,) = read(";;3020001:4: 3~~~5~명이 일하였다~.\n<+ a note\n(S (NP 3/NNU ~/SSY 5/NNU 명/NNX+이/PCA)\n"
                       "   (VP 일/NNC+하/XSV+었/EPF+다/EFN) ./SFN)")  # fmt: skip
    assert forms(sentence) == ["3", "~", "5", "명이", "일하였다", "."]
    assert sentence.comments == ["# sent_id = 3020001:4", "# text = 3~5명이 일하였다."]


def test_a_header_without_tildes_is_cut_by_spelling():
    (sentence,) = read(
        ';;1:1: "하였다"고 하였다.\n(S "/SLQ 하/VV+었/EPF+다/EFN "/SRQ 고/PAD 하/VV+었/EPF+다/EFN ./SFN)'
    )
    assert forms(sentence) == ['"', "하였다", '"', "고", "하였다", "."]


@pytest.mark.parametrize("header", ["", ";;1:1: 전혀 다른 문장\n"])
def test_forms_are_composed_without_a_fitting_header(header):
    (sentence,) = read(header + "(S '/SLQ 정부/NNC '/SRQ 은/PAU 3/NNU 명/NNX+을/PCA 돕/VV+었/EPF+다/EFN ./SFN)")
    assert sentence.text == "'정부'는 3명을 도왔다."


def test_both_kaist_notations():
    first, second = read("(S (NP (npd+jcs 이게)) (sf .))\n(S (NP 이것/npd+이/jcs) ./sf)", KAIST_NOTATION)
    assert [(word.form, word.xpos) for word in first.words] == [("이게", "npd+jcs"), (".", "sf")]
    assert second.text == "이것이."
    assert parse_tree([(1, format_brackets(first.tree))], "f").tokens()[0].morphemes == first.tree.tokens()[0].morphemes


@pytest.mark.parametrize("wrapped", ["{}", "( {} )", "(TOP {})"])
def test_penn_leaves_give_the_same_tree_as_slashed_ones(wrapped):
    slashed = (
        "(S (NP-SBJ (S (WHNP-1 *op*) (S (NP-SBJ *T*-1) (VP 낡/VJ+은/EAN))) (NP A/S/NFW -LRB-/SLQ 차/NNC -RRB-/SRQ))"
        " (VP (NP-OBJ *pro*) 서/VV+었/EPF+다/EFN) ./SFN)"
    )
    penn = (
        "(S (NP-SBJ (S (WHNP-1 (-NONE- *op*)) (S (NP-SBJ (-NONE- *T*-1)) (VP (VJ+EAN 낡+은))))\n"
        "  (NP (NFW A/S) (SLQ -LRB-) (NNC 차) (SRQ )))) (VP (NP-OBJ *pro*) (VV+EPF+EFN 서+었+다)) (SFN .))"
    )
    assert read(wrapped.format(penn)) == read(slashed)


def test_kaist_particles_outside_the_leaf_rejoin_their_words():
    outside = (
        "(S (VP (VP (NP (NP 감/ncn+,/sp 배/ncn )+와/jcj (NP '/sl+귤/ncn+'/sr ))+을/jco 사/pvg )\n"
        "  +(AUXP 고/ecx 있/px ) )+었/ep+다/ef +./sf )"
    )
    inside = (
        "(S (VP (VP (NP (NP 감/ncn ,/sp 배/ncn+와/jcj) (NP '/sl 귤/ncn '/sr)) 을/jco 사/pvg+고/ecx)"
        " (AUXP 있/px+었/ep+다/ef)) ./sf)"
    )
    assert read(outside, KAIST_NOTATION) == read(inside, KAIST_NOTATION)
    assert read(outside, KAIST_NOTATION)[0].text == "감, 배와 '귤'을 사고 있었다."


@pytest.mark.parametrize("header", ["", "; +2 도에서 5 ∼ 6도였다.\n"])
def test_a_leading_plus_continues_the_eojeol(header):
    tree = (
        "(VNP (NP_AJT +2/SN) (NP_AJT 도/NNB + 에서/JKB)\n"
        "  (VNP (NP 5/SN) (X + ∼/SO) (VNP + 6/SN + 도/NNB + 이/VCP) (X + 었/EP + 다/EF) (X + ./SF)))"
    )
    (sentence,) = read(header + tree, SEJONG_NOTATION)
    assert forms(sentence) == ["+2", "도에서", "5", "∼", "6도였다", "."]
    assert sentence.text.endswith(" 5∼6도였다.")


def test_sejong_escapes_nothing():
    (sentence,) = read(
        "; 1/2(a+b)\n(NP (NP 1/SN + //SP + 2/SN) (L (/SS) (NP a/SL + +/SW + b/SL) (R )/SS))", SEJONG_NOTATION
    )
    assert forms(sentence) == ["1/2", "(", "a+b", ")"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (";;1:1: 가\n(S\n  (VP 가/VV)\n;;1:2: 가\n(S 가/VV)", 2, "1 `)` missing"),
        ("(S\n  (VP 가/VV)))", 2, "closes nothing"),
        ("(S (NP 비/NNC)\n  (VP 가))", 2, "is no leaf"),
        ("(S (NP (NNC 비) (PCA 가))\n  (VP 오 ㄴ다))", 2, "are written (TAG word)"),
        ("(S\n  (NP + 가/JKS))", 2, "no word comes before"),
        ("(S (NP 비/NNG)\n  + )", 2, "followed by no morpheme"),
        ("(S (VP) 가/VV)", 1, "is empty"),
        ("(S (NP *pro*))", 1, "no overt word"),
        (";;1:1: 가\0\n(S 가/VV)", 1, "control character"),
        (";;1:1: 가", 1, "followed by no tree"),
        ("(S " * 400 + "가/VV" + ")" * 400, 1, "300 phrases deep"),
    ],
)
def test_bad_trees(text, line, cause):
    with pytest.raises(InputError) as caught:
        read(text)
    assert caught.value.place.line == line
    assert cause in caught.value.cause
