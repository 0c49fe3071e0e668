"""Penn's notation as the treebanks of other languages write it."""

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.errors import InputError
from gumun.treebank.brackets import format_brackets
from gumun.treebank.document import with_tree_comment
from gumun.treebank.formats.any_trees import read_brackets, read_trees, tree_in_comment

RAIN = "(S (NP-SBJ (NN Rain)) (VP (VBD fell)) (. .))"


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    path = tmp_path_factory.mktemp("trees") / "trees.mrg"

    def sentences(text, reject=None):
        path.write_text(text, "utf-8")
        return list(read_brackets(path, reject))

    return sentences


def written(sentences):
    return [format_brackets(sentence.tree) for sentence in sentences]


@pytest.mark.parametrize(
    "text",
    [
        f"{RAIN}\n{RAIN}\n",
        f"{RAIN} {RAIN}",
        f"( {RAIN} )\n\n(({RAIN[1:]})",
        f"(ROOT\n  {RAIN})(TOP\n  {RAIN})",
        f"*x* a notice *x*\n<S ID=1>\n( {RAIN} )\n</S>\n# a remark\n( {RAIN} )",
        f"/*\n(a query)\n*/\n( (CODE <P_1>))\n( {RAIN}\n  (ID A,1))\n\n( (METADATA (YEAR 1900)) {RAIN} (ID A,2))",
        (RAIN.replace(" (", "\n(") + "\n") * 2,
        (RAIN.replace(" ", "\n\t") + "\n") * 2,
    ],
)
def test_layouts_wrappers_and_notes_leave_the_trees_alone(read, text):
    assert written(read(text)) == [RAIN, RAIN]


def test_a_historical_tree_has_an_id_and_bare_empty_elements(read):
    (sentence,) = read(
        "( (IP-MAT (NP-SBJ;{MAN} *speaker*) (CODE {COM:unsure}) (VBD knew) (CP-THT (C 0) (IP-SUB=2 (NP *T*-1)\n"
        "    (NUM 0) (VB *) (Q+N someone)))) (ID LETTER,7.3))"
    )
    assert (sentence.sent_id, sentence.text) == ("LETTER,7.3", "knew 0 someone")
    assert written([sentence]) == [
        "(IP-MAT (NP-SBJ (-NONE- *speaker*)) (VBD knew) (CP-THT (C (-NONE- 0)) (IP-SUB-2 (NP (-NONE- *T*-1))"
        " (NUM 0) (VB (-NONE- *)) (Q+N someone))))"
    ]


def test_words_that_look_like_notation_stay_words(read):
    tree = (
        "(S (NP (PRP$ Its) (JJ old) (NN *so*) (CC and/or) (NNP C++) (CD 0) (SYM *) (: ;) (-LRB- -LRB-) (NN _))"
        " (SBAR (-NONE- 0) (NP (-NONE- *-2)) (EX there)) (`` ``))"
    )
    (sentence,) = read(tree)
    assert sentence.text == "Its old *so* and/or C++ 0 * ; ( _ there ``"
    assert written([sentence]) == [tree]
    assert nltk.Tree.fromstring(tree).pos()[3] == ("and/or", "CC")


def test_a_tree_that_alone_could_be_in_either_notation_follows_its_file(read):
    _, address = read(f"{RAIN}\n(NP (ADD example.org/rain))")
    assert address.text == "example.org/rain"
    assert tree_in_comment(with_tree_comment(address)) == address.tree


def test_a_wrapper_stays_as_the_root_of_several_phrases(read):
    assert written(read("( (NP (NN Rain)) (. !) )\n(ROOT (UH Oh))")) == [
        "(ROOT (NP (NN Rain)) (. !))",
        "(ROOT (UH Oh))",
    ]


@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (RAIN[:-1], "1 `)` missing"),
        (RAIN + ")", "closes nothing"),
        ("( (S (NP (NN Rain))))\n     (VP (VBD fell))))", "follows the end"),
        ("( (S (NP (NN Rain))\n     (VP (VBD fell)))", "1 `)` missing"),
        ("(S (NP the rain) (VBD fell))", "`the` is no leaf"),
    ],
)
def test_a_bad_tree_is_named_and_hides_no_other(read, bad, cause):
    wrapped = f"( {RAIN} )" if bad.startswith("( ") else RAIN
    errors = []
    assert written(read(f"{wrapped}\n{bad}\n{wrapped}", lambda block, error: errors.append(error))) == [RAIN, RAIN]
    assert [(error.place.line in (2, 3), cause in error.cause) for error in errors] == [(True, True)]


@given(st.lists(st.sampled_from(["(", ")", "(S ", "(NN a)", "(ID x)", "(C 0)", "(. ))", " ", "\n", "; a", "/*", "b"])))
def test_any_text_gives_trees_that_read_back_or_a_placed_error(read, pieces):
    for sentence in read(f"{RAIN}\n\n" + "".join(pieces), lambda block, error: error.place.line or pytest.fail()):
        assert sentence.words
        assert format_brackets(tree_in_comment(with_tree_comment(sentence))) == format_brackets(sentence.tree)


def test_the_format_is_told_from_the_content(tmp_path):
    files = {
        "conllu": "# text = (비)\n1\t비\t비\tNOUN\tNNG\t_\t0\troot\t_\t_\n",
        "pkt": ";;3020001:1: 비~.\n\n(NP 비/NNC\n    ./SFN)",
        "sejong": "<teiHeader>\n(2003)\n</teiHeader>\n; 비.\n(NP 비/NNG + ./SF)",
    }
    for name, text in files.items():
        (tmp_path / name).write_text(text, "utf-8")
        (sentence,) = read_trees(tmp_path / name)
        assert (sentence.text, sentence.tree is None) == (("비", True) if name == "conllu" else ("비.", False))
    (tmp_path / "prose").write_text("비가 온다.", "utf-8")
    with pytest.raises(InputError, match="10 tab-separated columns"):
        list(read_trees(tmp_path / "prose"))
