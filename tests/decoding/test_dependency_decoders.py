from functools import cache
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.decoding.eisner import eisner
from gumun.decoding.mst import mst


def reaches_root(heads, word):
    for _ in heads:
        word = heads[word - 1]
        if word == 0:
            return True
    return False


def is_tree(heads):
    return list(heads).count(0) == 1 and all(reaches_root(heads, word) for word in range(1, len(heads) + 1))


def is_projective(heads):
    arcs = [sorted(arc) for arc in enumerate(heads, 1)]
    return not any(a < c < b < d for a, b in arcs for c, d in arcs)


@cache
def all_trees(length, projective):
    trees = filter(is_tree, product(range(length + 1), repeat=length))
    return np.array([tree for tree in trees if not projective or is_projective(tree)])


@pytest.mark.parametrize(("decode", "projective"), [(mst, False), (eisner, True)])
@given(length=st.integers(1, 6), seed=st.integers(0, 10**6))
def test_the_best_tree_is_that_of_brute_force(decode, projective, length, seed):
    random = np.random.default_rng(seed)
    trees, words = all_trees(length, projective), np.arange(1, length + 1)
    for digits, root_bonus, forbidden in product((0, 5), (0, 3), (0, 0.3)):  # whole numbers make ties
        scores = random.normal(size=(length + 1, length + 1)).round(digits)
        scores[:, 0] += root_bonus
        scores[random.random(scores.shape) < forbidden] = -np.inf
        heads = decode(scores)
        assert is_tree(heads) and (not projective or is_projective(heads))
        assert scores[words, heads].sum() == pytest.approx(scores[words, trees].sum(axis=1).max())


def test_cycles_within_cycles_in_a_long_sentence():
    places = np.arange(201)
    scores = -np.abs(places[:, None] - places).astype(np.float32)
    heads = mst(scores)
    assert heads.tolist() == list(range(200))
