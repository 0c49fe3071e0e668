import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.conversion.sejong.converter import SEJONG_WITH_TREES
from gumun.conversion.source import convert_files
from gumun.corpora.sejong import sejong
from gumun.errors import GumunError
from gumun.treebank.sentence import find_tree_fault

FILE = """<!DOCTYPE tei.2 SYSTEM "tei2.dtd" [
  <!ENTITY % TEI.corpus "INCLUDE">
]>
<tei.2>
<teiHeader>
<title>예문
(둘째 줄)</title>
</teiHeader>
<body>
; 국제연합(UN)은 "빵과 물이 모자란다"고 말하고 있다.
(S\t(NP_SBJ\t(NP\t(NP 국제연합/NNP)
\t\t\t(NP_PRN (L (/SS) (NP_PRN (NP UN/SL) (R_PRN )/SS))))
\t\t(X_SBJ 은/JX))
\t(VP\t(VP\t(S_CMP\t(S (L "/SS) (S (S (NP_SBJ (NP_CNJ 빵/NNG + 과/JC) (NP_SBJ 물/NNG + 이/JKS))
\t\t\t\t\t(VP 모자라/VV + \u11ab다/EC)) (R "/SS)))
\t\t\t\t(X_CMP 고/JKQ))
\t\t\t(VP 말/NNG + 하/XSV + 고/EC))
\t\t(VP 있/VX + 다/EF + ./SF)))

; Q=비가 온다.
(S (NP_SBJ 비/NNG + 가/JKS) (VP 오/VV + ㄴ다/EF + ./SF))
</body>
</tei.2>
"""


def test_a_file_as_distributed(tmp_path, validation_errors):
    (tmp_path / "BGAA0001.txt").write_text(FILE, "utf-16", newline="\r\n")
    first, quoted = convert_files(SEJONG_WITH_TREES, [tmp_path])
    assert first.text == '국제연합(UN)은 "빵과 물이 모자란다"고 말하고 있다.'
    words = first.words
    assert [f"{w.form}:{w.deprel}:{words[w.head - 1].form}" for w in words if w.head and w.deprel != "punct"] == [
        "국제연합:nsubj:말하고", "UN:appos:국제연합", "은:case:국제연합", "빵과:nsubj:모자란다", "물이:conj:빵과",
        "모자란다:ccomp:말하고", "고:case:모자란다", "있다:aux:말하고",
    ]  # fmt: skip
    assert words[8].lemma == "모자라+ㄴ다"
    assert [token.form for token in first.tree.tokens()] == [word.form for word in words]
    assert quoted.comments == ["# sent_id = 2", "# quotation = Q", "# text = 비가 온다."]
    assert validation_errors([first, quoted]) == ""


def test_spaces_round_quotation_marks_are_kept():
    tree = '(VP (VP_CMP (VP (L "/SS) (VP (VP 좋/VA + 다/EC) (R "/SS))) (X_CMP 고/JKQ)) (VP 하/VV + ㄴ다/EF))'
    sentence = SEJONG_WITH_TREES.convert([(1, '; " 좋다 " 고 한다'), (2, tree)], "f")
    assert sentence.text == sentence.get_comment("text") == '" 좋다 " 고 한다'
    assert [word.deprel for word in sentence.words] == ["punct", "ccomp", "punct", "case", "root"]


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (
            "(NP (NP_CNJ 쌀/NNG + 과/JC) (NP (NP_CNJ 콩/NNG + 과/JC) (NP 팥/NNG)))",
            "쌀과>0:root 콩과>1:conj 팥>1:conj",
        ),
        (
            "(VP (VP 씻/VV + 고/EC) (VP (VP 먹/VV + 고/EC) (VP 자/VV + ㄴ다/EF)))",
            "씻고>0:root 먹고>1:conj 잔다>1:conj",
        ),
        (
            "(VNP (VP 싸/VA + 고/EC) (VNP (NP_CNJ 쌀/NNG + 과/JC) (VNP 콩/NNG + 이/VCP + 다/EF)))",
            "싸고>0:root 쌀과>1:conj 콩이다>2:conj",
        ),
    ],
)
def test_the_conjuncts_of_one_list_hang_from_its_first(tree, expected):
    words = SEJONG_WITH_TREES.convert([(1, tree)], "f").words
    assert " ".join(f"{word.form}>{word.head}:{word.deprel}" for word in words) == expected


LEAVES = [
    "(NP_SBJ 집/NNG + 이/JKS)",
    "(VP 가/VV + 고/EC + ,/SP)",
    "(VP 있/VX + 다/EF)",
    '(L "/SS)',
    '(R "/SS)',
    "(L (/SS)",
    "(R )/SS)",
    "(X_CMP 고/JKQ)",
    "(NP_CNJ 3/SN + %/SW)",
    "(VNP 이/VCP + 다/EF + ./SF)",
    "(NP_PRN UN/SL)",
]


def pair(trees):
    return st.builds("({} {} {})".format, st.sampled_from(["NP", "VP_MOD", "NP_CNJ", "S_CMP"]), trees, trees)


@given(st.recursive(st.sampled_from(LEAVES), pair, max_leaves=10))
def test_any_tree_keeps_its_letters_and_gives_one_dependency_tree(bracketed, tree):
    sentence = SEJONG_WITH_TREES.convert([(1, tree)], "f")
    assert find_tree_fault(sentence.words) is None
    assert [token.form for token in sentence.tree.tokens()] == [word.form for word in sentence.words]
    assert "".join(word.form for word in sentence.words) == "".join(word.form for word in bracketed(tree).words)


def test_each_file_is_cut_into_splits(tmp_path):
    for name in ("A", "B"):
        (tmp_path / f"{name}.txt").write_text("; 비\n(NP 비/NNG)\n" * 10, "utf-16")
    corpus = sejong(str(tmp_path))
    assert len(corpus["train"]) == 16
    assert [sentence.sent_id for sentence in corpus["dev"] + corpus["test"]] == ["A:9", "B:9", "A:10", "B:10"]


def test_the_users_own_split_is_kept(tmp_path):
    (tmp_path / "dev.txt").write_text(FILE, "utf-8")
    assert len(sejong(str(tmp_path))["dev"]) == 2


def test_there_is_no_default_copy():
    with pytest.raises(GumunError, match="licensed"):
        sejong()
