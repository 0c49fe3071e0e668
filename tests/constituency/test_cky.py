import itertools

import numpy as np
import pytest
from scipy.special import logsumexp

from gumun.decoding.cky import cky, span_posteriors


def all_trees(length):
    inner = [span for span in itertools.combinations(range(length + 1), 2) if span != (0, length)]
    trees = [[(0, length)]]
    for start, end in inner:
        trees += [[*tree, (start, end)] for tree in trees if not any(a < start < b < end for a, b in tree)]
    return trees


@pytest.mark.parametrize("length", range(1, 6))
@pytest.mark.parametrize("seed", range(4))
def test_best_tree_sum_and_posteriors_agree_with_enumeration(length, seed):
    scores = np.random.default_rng(seed).normal(0, 2, (length + 1, length + 1))
    trees = all_trees(length)
    totals = np.array([sum(scores[span] for span in tree) for tree in trees])
    assert cky(scores) == sorted(trees[totals.argmax()], key=lambda span: (span[0], -span[1]))

    wanted = np.zeros_like(scores)
    for tree, probability in zip(trees, np.exp(totals - logsumexp(totals)), strict=True):
        wanted[tuple(zip(*tree, strict=True))] += probability
    log_sum, posteriors = span_posteriors(scores)
    assert log_sum == pytest.approx(logsumexp(totals))
    assert posteriors == pytest.approx(wanted)


@pytest.mark.parametrize("value", [-np.inf, np.nan, -1.0])
def test_hopeless_scores_still_give_a_flat_tree(value):
    assert cky(np.full((5, 5), value)) == [(0, 4)]
