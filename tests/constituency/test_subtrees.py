import itertools
import math
import random
from collections import Counter

import nltk
import numpy as np
import pytest

from gumun.classical.constituency.nodes import TOP, Node, read_off
from gumun.classical.constituency.subtrees.forest import Forest
from gumun.classical.constituency.subtrees.gibbs import rule_log_probabilities, sample
from gumun.classical.constituency.subtrees.grammar import SubtreeGrammar
from gumun.classical.constituency.subtrees.heads import HEAD_FINDERS, by_rules
from gumun.classical.constituency.subtrees.systems import long_distance
from gumun.treebank.brackets import parse_tree


def nodes(text):
    return read_off(parse_tree([(1, text)], "f"), lambda morpheme: morpheme.form, function_tags=True)


def anywhere(words):
    return np.ones(len(words) + 1, bool)


def log_probabilities(counts):
    totals = Counter()
    for subtree, count in counts.items():
        totals[subtree.label] += count
    return {subtree: math.log(count / totals[subtree.label]) for subtree, count in counts.items()}


def nltk_parser(counts):
    def symbol(leaf):
        return leaf.terminal or nltk.Nonterminal(leaf.label)

    productions = [
        nltk.ProbabilisticProduction(nltk.Nonterminal(s.label), list(map(symbol, s.frontier())), prob=math.exp(score))
        for s, score in log_probabilities(counts).items()
    ]
    return nltk.ViterbiParser(nltk.PCFG(nltk.Nonterminal(TOP), productions))


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("share_cut", [1.0, 0.6])
def test_the_best_derivation_scores_what_nltk_finds(random_trees, seed, share_cut):
    forest = Forest(random_trees(seed))
    cuts = (np.random.default_rng(seed).random(len(forest.links.parents)) < share_cut) | (forest.links.parents < 0)
    counts = forest.subtrees(cuts) + forest.height_one()
    grammar, peer, draw = SubtreeGrammar(counts), nltk_parser(counts), random.Random(seed)
    for length in range(1, 6):
        words = draw.choices("가나다", k=length)
        score, tree = grammar.parse(words, anywhere(words))
        expected = next(peer.parse(words), None)
        assert score == pytest.approx(math.log(expected.prob()) if expected else -math.inf)
        assert (tree is None) == (expected is None)
        if tree:
            assert [leaf.terminal for leaf in tree.frontier()] == words
        if tree and share_cut == 1:
            scores = log_probabilities(counts)
            assert sum(scores[node.rule()] for node in tree.walk()) == pytest.approx(score)


def test_a_token_keeps_its_morphemes_under_one_phrase():
    often, seldom = "(S (NP 새/N) (VP 가/V 다/E))", "(S (NP 새/N 가/P) (VP 다/E))"
    grammar = SubtreeGrammar(Forest([nodes(often)] * 9 + [nodes(seldom)]).height_one())
    words = ["새", "가", "다"]
    assert grammar.parse(words, anywhere(words))[1] == nodes(often)
    assert grammar.parse(words, np.array([True, False, True, True]))[1] == nodes(seldom)


@pytest.mark.parametrize(
    ("phrase", "head"),
    [
        ("(S (NP 비/NNC) (VP 오/VV) ./SFN)", "VP"),
        ("(VV 제출/NNC+하/XSV+었/EPF+다/EFN)", "/XSV"),
        ("(VX 수/NNX 있/VJ+다/EFN)", "/VJ"),
        ("(ADJP 어렵/VJ+다/EFN)", "/VJ"),
        ("(CV 돌/VV+어/ECS 가/VV+다/EFN)", "/VV"),
        ("(LV 하/VV+었/EPF+다/EFN)", "/VV"),
        ("(NP-COMP 실업/NNC+이/CO+다/EFN)", "/CO"),
        ("(VJ 중요/NNC+하/XSJ+다/EFN)", "/XSJ"),
        ("(VP (VP 살/VV+고/EAU) 있/VX+다/EFN)", "/VX"),
        ("(VP 가/pvg+았/ep+다/ef)", "/pvg"),
        ("(VP 가/VV+았/EP+다/EF)", "/VV"),
        ("(VP 가/VV+고/ECS)", "/ECS"),
        ("(VP 책/NNC+이/CO+다/EFN)", "/EFN"),
        ("(NP 책/NNC+을/PCA)", "/PCA"),
    ],
)
def test_table_6_finds_the_head(phrase, head):
    node = nodes(phrase).children[0]
    assert node.children[by_rules(node)].label == head


@pytest.mark.parametrize(
    ("heads", "top"),
    [
        ("left", "(<top> (S (NP-SBJ (NNC 비) PCA) VP SFN))"),
        ("right", "(<top> (S NP-SBJ VP (SFN .)))"),
        ("rules", "(<top> (S NP-SBJ (VP (VV 오) EFN) SFN))"),
    ],
)
def test_each_spinal_subtree_projects_one_morpheme(heads, top):
    forest = Forest([nodes("(S (NP-SBJ 비/NNC+이/PCA) (VP 오/VV+는다/EFN) ./SFN)")])
    subtrees = forest.subtrees(forest.spinal_cuts(HEAD_FINDERS[heads]))
    assert top in map(str, subtrees)
    assert [sum(leaf.terminal is not None for leaf in subtree.frontier()) for subtree in subtrees] == [1] * 5


def test_the_multiset_measure_gives_each_order_the_mass_of_all():
    forest = Forest([nodes("(S 나/A 너/B)")] * 2 + [nodes("(S 너/B 나/A)"), nodes("(S 나/A)")])

    def shares(measure):
        found = zip(forest.rules, np.exp(rule_log_probabilities(forest, measure)), strict=True)
        return {str(rule): share for rule, share in found if rule.label == "S"}

    assert shares("sequence") == pytest.approx({"(S A B)": 0.5, "(S B A)": 0.25, "(S A)": 0.25})
    assert shares("multiset") == pytest.approx({"(S A B)": 0.75, "(S B A)": 0.75, "(S A)": 0.25})


def test_the_sampler_visits_each_derivation_as_often_as_its_posterior():
    forest = Forest([nodes("(S (S (S 나/A)))"), nodes("(S 나/A 너/A)")])
    scores, concentration, stop = rule_log_probabilities(forest, "sequence"), 1.5, 0.6
    rule_scores = dict(zip(forest.rules, scores, strict=True))
    sites = np.flatnonzero(forest.links.parents >= 0)

    def joint(cuts):
        probability, drawn = 1.0, Counter()
        for subtree, count in forest.subtrees(cuts).items():
            rules = [node.rule() for node in subtree.walk() if node.children or node.terminal]
            base = math.exp(sum(map(rule_scores.get, rules))) * stop * (1 - stop) ** (len(rules) - 1)
            for seen in range(count):
                probability *= (seen + concentration * base) / (drawn[subtree.label] + concentration)
                drawn[subtree.label] += 1
        return probability

    cuts, exact = np.ones(len(forest.links.parents), bool), {}
    for state in itertools.product([False, True], repeat=len(sites)):
        cuts[sites] = state
        exact[state] = joint(cuts)
    visits, draws, generator = Counter(), 15000, np.random.default_rng(0)
    for _ in range(draws):
        sample(forest.links, cuts, scores, concentration, stop, 3, generator)
        visits[tuple(cuts[sites].tolist())] += 1
    distance = sum(abs(visits[state] / draws - weight / sum(exact.values())) for state, weight in exact.items()) / 2
    assert distance < 0.035


def test_long_distance_subtrees_have_an_open_node_between_two_morphemes():
    members, number, counter = Node("/NNC", (), "의원"), Node("/NNU"), Node("/NNX", (), "명")
    quoted = Node("NP", (Node("/SLQ", (), "“"), number, Node("/SRQ", (), "”")))
    apart = Node("NP", (members, number, counter))
    one_word = Node("NP", (members, Node("/XSF"), Node("/PAU", (), "은")))
    counts = Counter({apart: 3, one_word: 7, Node("NP", (number, members, counter)): 5, quoted: 9})
    assert long_distance(counts) == [(apart, 3)]
