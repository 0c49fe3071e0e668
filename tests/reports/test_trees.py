import io
import subprocess
import sys
from itertools import combinations
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.reports.trees import write_tree_page
from gumun.treebank.drawing import draw_tree
from gumun.treebank.drawing.arcs import arc_levels
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.phrase import Empty, Phrase, Token
from gumun.treebank.sentence import Sentence, Word

CAT = """
고양이가 고양이/ncn+가/jcs NOUN 3 nsubj
생선을 생선/ncn+을/jco NOUN 3 obj
먹었다 먹/pvg+었/ep+다/ef VERB 0 root
"""


def texts(drawing, kind=None):
    elements = ElementTree.fromstring(drawing).iterfind("{*}text")
    return [element.text for element in elements if kind is None or element.get("class") == kind]


@pytest.mark.parametrize("across", [True, False])
def test_a_drawing_shows_every_annotation(sentence, across):
    cat = sentence(CAT)
    cat.words[1].probability = 0.874
    shown = texts(draw_tree(cat, across=across))
    assert {"고양이가", "NOUN", "VERB", "nsubj", "obj", "0.87", "root"} <= set(shown)
    assert "먹/pvg+었/ep+다/ef" in "+".join(shown)


@pytest.mark.parametrize("across", [True, False])
def test_only_the_wrong_parts_are_marked(sentence, across):
    drawing = draw_tree(sentence(CAT), errors={1: {"head"}, 2: {"deprel"}, 3: {"upos"}}, across=across)
    assert sorted(texts(drawing, "error")) == ["VERB", "obj"]
    assert len(ElementTree.fromstring(drawing).findall("{*}path[@class='error']")) == 1


def test_a_parsed_sentence_of_eighteen_words_runs_from_left_to_right():
    words = [Word(i, "고양이가", head=(i + 1) % 19, deprel="compound", probability=0.5) for i in range(1, 19)]
    forms = ElementTree.fromstring(draw_tree(Sentence(words))).findall("{*}text[@data-word]")
    assert len({form.get("y") for form in forms}) == 1
    assert [int(form.get("x")) for form in forms] == sorted({int(form.get("x")) for form in forms})


def test_a_long_sentence_runs_down_the_page():
    words = [Word(i, "고양이가", head=(i + 1) % 41, deprel="nmod") for i in range(1, 41)]
    drawing = ElementTree.fromstring(draw_tree(Sentence(words)))
    assert int(drawing.get("width")) < int(drawing.get("height")) < 1000


@pytest.mark.parametrize("across", [True, False])
def test_a_sentence_without_heads_shows_its_phrases_and_empty_elements(across):
    verb = Phrase("VP", [Token([Morpheme("자", "VV"), Morpheme("는다", "EFN")], "잔다")])
    tree = Phrase("S", [Phrase("NP", [Empty("*T*", 1)], ("SBJ",), 2), verb])
    shown = texts(draw_tree(Sentence([Word(1, "잔다")], tree=tree), across=across))
    assert sorted(shown) == ["*T*-1", "NP-SBJ-2", "S", "VP", "잔다"]


def test_a_very_deep_phrase_tree_is_drawn():
    tree = Phrase("NP", [Token([], "집")])
    for _ in range(2000):
        tree = Phrase("NP", [tree])
    assert texts(draw_tree(Sentence([Word(1, "집")], tree=tree))).count("NP") == 2001


@given(st.text(min_size=1))
def test_any_text_gives_well_formed_xml(form):
    assert len(texts(draw_tree(Sentence([Word(1, form, head=0, deprel="<root>")])))) == 2


@given(st.lists(st.integers(0, 11), min_size=12, max_size=12))
def test_arcs_that_overlap_have_different_heights(heads):
    arcs = [(dependent, head) for dependent, head in enumerate(heads) if dependent != head]
    levels = arc_levels(arcs)
    for a, b in combinations(arcs, 2):
        if max(min(a), min(b)) < min(max(a), max(b)):
            assert levels[a[0]] != levels[b[0]]


def test_the_page_is_written_while_sentences_still_come(sentence):
    page = io.StringIO()

    def sentences():
        yield sentence(CAT)
        assert "생선을" in page.getvalue()
        yield Sentence([Word(1, "<b>")], ["# note = <i>"])

    write_tree_page(sentences(), page)
    assert page.getvalue().count("<svg") == 2
    assert "<b>" not in page.getvalue()
    assert "note = &lt;i&gt;" in page.getvalue()


def test_a_sentence_draws_itself_in_jupyter(sentence):
    assert draw_tree(sentence(CAT)) in sentence(CAT)._repr_html_()


def test_drawing_needs_no_heavy_library():
    check = "import sys, gumun.reports.trees; sys.exit(bool({'numpy', 'jinja2', 'matplotlib'} & set(sys.modules)))"
    assert subprocess.run([sys.executable, "-c", check], check=False).returncode == 0
