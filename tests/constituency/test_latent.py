import itertools
import math
from collections import Counter, defaultdict
from functools import cache

import numpy as np
import pytest

from gumun.classical.constituency.latent import decoders
from gumun.classical.constituency.latent.cascade import Cascade, word_scores
from gumun.classical.constituency.latent.chart import HIGH, LOW, fill_inside, fill_outside, open_chart
from gumun.classical.constituency.latent.grammar import project, split
from gumun.classical.constituency.latent.rules import NOTHING, ROOT, RuleSet, unbinarise
from gumun.classical.constituency.latent.training import Schedule, expect, refine, run_em, unsplit
from gumun.classical.constituency.nodes import TOP, Node

SCHEDULE = Schedule(
    split_iterations=4,
    merge_iterations=2,
    smooth_iterations=2,
    split_noise=0.5,
    merge_share=0.5,
    rule_smoothing=0.05,
    word_smoothing=0.1,
)


def train(trees, cycles=2, schedule=SCHEDULE):
    rule_set = RuleSet()
    derivations = rule_set.add_trees(trees)
    refinement = unsplit(rule_set.table(), derivations)
    for cycle in range(cycles):
        refinement, _ = refine(refinement, derivations, schedule, np.random.default_rng(cycle))
    return rule_set, derivations, refinement


def tensor(grammar, rule):
    weights = grammar.weights[grammar.offsets[rule] : grammar.offsets[rule + 1]]
    return weights.astype(float).reshape(grammar.sizes[grammar.rules[rule]])


def enumerate_trees(rule_set, grammar, words):
    """Every tree, as (steps, anchored rules, sum over substates, best over substates)."""
    rules = list(rule_set.rules)

    def over(number, anchor, left, right=((), (), 1.0, 1.0)):
        summed = (tensor(grammar, number) * np.outer(left[2], right[2])).sum(axis=(1, 2))
        best = (tensor(grammar, number) * np.outer(left[3], right[3])).max(axis=(1, 2))
        return (number, *left[0], *right[0]), (anchor, *left[1], *right[1]), summed, best

    @cache
    def low(symbol, start, end):
        found = []
        for number, rule in enumerate(rules):
            if rule.parent == symbol and end - start == 1 and rule.terminal == words[start]:
                found.append(((~symbol,), ((LOW, symbol, start, end),), *[tensor(grammar, number).ravel()] * 2))
            for middle in range(start + 1, end) if rule.parent == symbol and rule.right else ():
                for pair in itertools.product(high(rule.left, start, middle), high(rule.right, middle, end)):
                    found.append(over(number, (LOW, symbol, start, end, number, middle), *pair))
        return found

    @cache
    def high(symbol, start, end):
        found = [(s, ((HIGH, symbol, start, end), *rest), *scores) for s, rest, *scores in low(symbol, start, end)]
        for number, rule in enumerate(rules):
            if rule.parent == symbol and rule.left and not rule.right:
                found += [over(number, (HIGH, symbol, start, end, number), t) for t in low(rule.left, start, end)]
        return found

    tops = [(number, rule.left) for number, rule in enumerate(rules) if rule.parent == ROOT]
    trees = [over(number, ("root", number), tree) for number, top in tops for tree in high(top, 0, len(words))]
    return [(steps, anchors, summed[0], best[0]) for steps, anchors, summed, best in trees]


@pytest.mark.parametrize("seed", range(10))
def test_inside_outside_and_both_decoders_agree_with_enumeration(random_trees, seed):
    treebank = random_trees(seed, count=5, depth=2)
    rule_set, _, refinement = train(treebank)
    cascade, grammar = Cascade(rule_set, refinement), refinement.grammar
    yields = [[leaf.terminal for leaf in tree.frontier()] for tree in treebank]
    words = max((words for words in yields if len(words) <= 4), key=len)
    trees = enumerate_trees(rule_set, grammar, words)
    rows, _ = cascade.lexical_rules([{word: 1.0} for word in words])
    scores, allowed = word_scores(grammar, rows, np.ones(len(rows))), cascade.open_items(np.ones(len(words) + 1, bool))

    chart = open_chart(allowed, grammar.sizes)
    total = fill_inside(grammar, cascade.index, chart, scores, False)
    assert total == pytest.approx(sum(summed for _, _, summed, _ in trees), rel=1e-6, abs=0)

    fill_outside(grammar, cascade.index, chart, total)
    rule_posteriors, item_posteriors = Counter(), Counter()
    for _, anchors, summed, _ in trees:
        for anchor in anchors:
            rule_posteriors[anchor] += summed / total
            item_posteriors[anchor[:4]] += summed / total
    for (layer, symbol, start, end), posterior in [item for item in item_posteriors.items() if len(item[0]) == 4]:
        at = slice(first := chart.places[start, end, layer, symbol], first + grammar.sizes[symbol])
        assert chart.inside[at] @ chart.outside[at] == pytest.approx(posterior, rel=1e-5)

    sums = {steps: sum(map(rule_posteriors.get, anchors)) for steps, anchors, _, _ in trees}
    assert sums[tuple(decoders.max_sum(grammar, cascade.index, chart))] == pytest.approx(max(sums.values()))

    chart, bests = open_chart(allowed, grammar.sizes), {steps: best for steps, _, _, best in trees}
    most = pytest.approx(max(bests.values()), rel=1e-6, abs=0)
    assert fill_inside(grammar, cascade.index, chart, scores, True) == most
    assert bests[tuple(decoders.viterbi(grammar, cascade.index, chart))] == most


@pytest.mark.parametrize("seed", range(5))
def test_expected_counts_agree_with_enumerating_the_substates(random_trees, seed):
    rule_set, _, refinement = train(trees := random_trees(seed, depth=2), cycles=1)
    grammar = refinement.grammar
    tree = max((tree for tree in trees if len(tree.frontier()) <= 4), key=lambda tree: len(tree.frontier()))
    derivation = rule_set.add_trees([tree])
    sizes = [1, *grammar.sizes[grammar.rules[derivation.nodes[:, 0], 0]]]
    total, wanted = 0.0, np.zeros(len(grammar.weights))
    for states in itertools.product(*map(range, sizes)):
        cells = [
            grammar.offsets[rule] + (states[node] * sizes[left] + states[left]) * sizes[right] + states[right]
            for node, (rule, left, right) in enumerate(derivation.nodes, 1)
        ]
        probability = grammar.weights[cells].astype(float).prod()
        total += probability
        np.add.at(wanted, cells, probability)
    counts = np.empty(len(wanted))
    assert expect(grammar, derivation, counts, np.empty(0), np.empty(0)) == pytest.approx(math.log(total), abs=1e-4)
    assert counts == pytest.approx(wanted / total, abs=1e-5)


@pytest.mark.parametrize("seed", range(5))
def test_em_never_lowers_the_likelihood(random_trees, seed):
    _, derivations, refinement = train(random_trees(seed, count=40), cycles=1)
    grammar, _ = split(refinement.grammar, 0.1, np.random.default_rng(seed))
    _, likelihoods = run_em(grammar, derivations, 60)
    assert likelihoods[-1] > likelihoods[0] + 10
    assert np.diff(likelihoods).min() > -1e-6 * abs(likelihoods[0])


def test_smoothed_and_merged_grammars_stay_distributions(random_trees):
    _, _, (grammar, frequencies, ancestors) = train(random_trees(0, count=30), cycles=3)
    for level in [grammar, *(project(grammar, frequencies, groups) for groups in ancestors)]:
        totals = defaultdict(float)
        for rule, parent in enumerate(level.rules[:, 0]):
            totals[parent] += tensor(level, rule).sum(axis=(1, 2))
        assert NOTHING not in totals
        assert np.concatenate(list(totals.values())) == pytest.approx(1, abs=1e-4)


def test_the_split_that_carries_agreement_survives_the_merge():
    def clause(subject, verb):
        pair = Node("B", (Node("/N", (), subject), Node("/V", (), verb)))
        return Node(TOP, (Node("A", (pair, Node("/F", (), "."))),))

    trees = [clause("새", "날다"), clause("말", "뛰다")] * 40
    schedule = Schedule(**vars(SCHEDULE) | {"split_iterations": 200, "merge_share": 0.6})
    rule_set, _, refinement = train(trees, cycles=1, schedule=schedule)
    kept = {label for label, size in zip(rule_set.symbols, refinement.grammar.sizes, strict=True) if size == 2}
    assert kept == {"/N", "/V"}


def test_binarisation_and_unary_chains_are_undone(random_trees):
    for tree in random_trees(0, count=60, depth=5):
        rule_set = RuleSet()
        nodes, _ = rule_set.add_trees([tree])
        rules, steps, pending = list(rule_set.rules), [], [len(nodes)]
        while pending:
            rule, left, right = nodes[pending.pop() - 1]
            steps.append(~rules[rule].parent if rules[rule].terminal else rule)
            pending += [child for child in (right, left) if child]
        assert unbinarise(steps, list(rule_set.symbols), rules, [leaf.terminal for leaf in tree.frontier()]) == tree


@pytest.mark.parametrize("threshold", [0.0, 0.99])
@pytest.mark.parametrize("decoder", ["max_sum", "viterbi"])
def test_pruning_never_loses_a_sentence(random_trees, threshold, decoder):
    rule_set, _, refinement = train(trees := random_trees(3))
    cascade = Cascade(rule_set, refinement)
    for tree in trees:
        words = [leaf.terminal for leaf in tree.frontier()]
        parse = cascade.parse([{word: 1.0} for word in words], np.ones(len(words) + 1, bool), decoder, threshold)
        assert [leaf.terminal for leaf in parse.frontier()] == words
