import random

import pytest
from PYEVALB import parser, scorer

from gumun.classical.constituency.nodes import read_off
from gumun.errors import InputError
from gumun.scoring import brackets, empty_elements
from gumun.treebank.brackets import format_brackets
from gumun.treebank.phrase import Phrase
from gumun.treebank.spans import Span, build_tree, phrase_spans

GOLD = "(S (NP-SBJ *pro*) (VP (NP-OBJ-1 금리/NNC+을/PCA) (VP 내리/VV+었/EPF+다/EFN)) ./SFN)"


def test_empty_elements_function_tags_and_indices_do_not_count(bracketed):
    stripped = "(S (VP (NP 금리/NNC+을/PCA) (VP 내리/VV+었/EPF+다/EFN)) ./SFN)"
    assert set(brackets.score([bracketed(GOLD)], [bracketed(stripped)]).values()) == {100}


def test_brackets_are_counted_over_morphemes(bracketed):
    cut = "(S (VP (NP (NP 금리/NNC) 을/PAU) 내리/VV+었/EPF+다/EFN) (X ./SFN))"
    scores = brackets.score([bracketed(GOLD)], [bracketed(cut)])
    wanted = {"BracketP": 60, "BracketR": 75, "F1": 200 / 3, "F1_40": 200 / 3, "ExactMatch": 0, "TagAccuracy": 500 / 6}
    assert scores == pytest.approx(wanted)


def test_a_repeated_bracket_matches_as_often_as_both_have_it(bracketed):
    once, twice = bracketed("(S (VP 가/VV))"), bracketed("(S (VP (VP 가/VV)))")
    assert brackets.count_brackets(twice, once)[:3] == (2, 3, 2)
    assert brackets.count_brackets(twice, twice)[:3] == (3, 3, 3)


def test_the_short_sentences_have_up_to_forty_morphemes(bracketed):
    def pair(length, label):
        return bracketed(f"({label} 책/NNC+을/PCA {'또/ADV ' * (length - 2)})")

    assert brackets.score([pair(40, "S"), pair(41, "S")], [pair(40, "S"), pair(41, "NP")])["F1_40"] == 100
    assert "F1_40" not in brackets.score([pair(41, "S")], [pair(41, "S")])


def test_a_token_may_be_analysed_otherwise(bracketed):
    gold, other = bracketed("(S (NP 새/NNC+가/PCA) (VP 운다/VV))"), bracketed("(S (NP 새가/NNC) (VP 운다/VV))")
    assert brackets.score([gold], [other])["F1"] == 100


def test_another_sentence_is_refused(bracketed):
    with pytest.raises(InputError, match="6 morphemes and the predicted one 1"):
        brackets.score([bracketed(GOLD)], [bracketed("(S 비/NNC)")])


def random_tree(draw, leaves):
    """PYEVALB puts brackets in a set, so no label here stands twice over one span."""
    if len(leaves) == 1:
        return draw.choice([leaves[0], f"(NP {leaves[0]})", f"(VP (NP {leaves[0]}))"])
    cuts = [0, *sorted(draw.sample(range(1, len(leaves)), min(len(leaves) - 1, draw.randint(1, 2)))), len(leaves)]
    children = [random_tree(draw, leaves[cuts[i] : cuts[i + 1]]) for i in range(len(cuts) - 1)]
    return f"({draw.choice(['S', 'VP', 'NP-SBJ'])} {draw.choice(['', '(NP *pro*)'])} {' '.join(children)})"


@pytest.mark.parametrize("seed", range(40))
def test_counts_agree_with_pyevalb(bracketed, seed):
    draw = random.Random(seed)
    morphemes = [f"{draw.choice('가나다')}/N" for _ in range(draw.randint(3, 9))]
    gold = bracketed(random_tree(draw, ["+".join(morphemes[:2]), *morphemes[2:]]))
    predicted = bracketed(random_tree(draw, morphemes))
    trees = [str(read_off(sentence.tree, lambda m: m.form).children[0]) for sentence in (gold, predicted)]
    peer = scorer.Scorer().score_trees(*map(parser.create_from_bracket_string, trees))
    assert brackets.count_brackets(gold, predicted)[:3] == (
        peer.matched_brackets,
        peer.gold_brackets,
        peer.test_brackets,
    )


@pytest.mark.parametrize("seed", range(20))
def test_a_tree_is_rebuilt_from_its_spans(bracketed, seed):
    tree = bracketed(random_tree(random.Random(seed), ["가/N+나/P"] * 7).replace("(NP *pro*)", "")).tree
    spans = [Span(a, b, Phrase(p.category, [], p.functions)) for a, b, p in phrase_spans(tree, by_morpheme=False)]
    spans.reverse()  # of two phrases over one span, the parent first
    in_order = sorted(spans, key=lambda span: (span.start, -span.end))
    assert format_brackets(build_tree(in_order, tree.tokens())) == format_brackets(tree)


def test_an_empty_element_is_right_by_kind_and_place(bracketed):
    gold = bracketed("(NP (S (WHNP-1 *op*) (S (NP *pro*) (VP (NP *T*-1) 사/VV+은/EAN))) (NP 책/NNC))")
    found = bracketed("(NP (S (NP *pro*) (VP 사/VV+은/EAN)) (NP *T*) (NP 책/NNC))")
    scores = empty_elements.score([gold], [found])
    assert [scores[name] for name in ("EmptyP", "EmptyR", "ProF1", "OpR", "TraceP")] == [50, 100 / 3, 100, 0, 0]
