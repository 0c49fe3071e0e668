from functools import cache
from itertools import product

import numpy as np
import pytest
import torch
from hypothesis import given
from hypothesis import strategies as st

from gumun.decoding.eisner import eisner
from gumun.decoding.marginals import marginals
from gumun.decoding.mst import mst
from gumun.decoding.partition import padding_arcs
from gumun.neural.features.layout import IGNORED, pad
from gumun.neural.heads.tree_crf import projectivize, tree_loss
from gumun.neural.predictor.decoders.arcs import ArcDecoder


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


def enumerated(scores, length, projective):
    """Every tree, its log-probability, and the marginals."""
    trees, words = all_trees(length, projective), np.arange(1, length + 1)
    totals = scores[words, trees].sum(axis=1)
    logs = totals - np.logaddexp.reduce(totals)
    chances = np.zeros(scores.shape)
    np.add.at(chances, (words, trees), np.exp(logs)[:, None])
    return trees, logs, chances


def random_batch(lengths, seed, spread):
    """At a spread of 30 the likeliest arcs form cycles that a determinant in 64 bits cannot break."""
    size = max(lengths) + 1
    scores = np.random.default_rng(seed).normal(0, spread, (len(lengths), size, size)).astype(np.float32)
    return np.where(np.eye(size, dtype=bool) | (np.arange(size) == 0)[:, None], -np.inf, scores)


BATCHES = {
    "lengths": st.lists(st.integers(1, 5), min_size=1, max_size=3),
    "seed": st.integers(0, 10**6),
    "spread": st.sampled_from([1, 30]),
}


@pytest.mark.parametrize("decoder", ["mst", "eisner"])
@given(**BATCHES)
def test_marginals_and_the_tree_of_least_risk_are_those_of_enumeration(decoder, lengths, seed, spread):
    scores, projective = random_batch(lengths, seed, spread), decoder == "eisner"
    found = marginals(scores, lengths, projective=projective)
    heads, probabilities = ArcDecoder({"labels": []}, decoder, "tree", minimum_risk=True).trees(scores, lengths)
    for at, length in enumerate(lengths):
        trees, logs, chances = enumerated(scores[at].astype(np.float64), length, projective)
        np.testing.assert_allclose(found[at], chances, atol=1e-9)
        expected_right = (trees[:, None] == trees).sum(axis=2) @ np.exp(logs)
        (chosen,) = expected_right[(trees == heads[at, :length]).all(axis=1)]
        assert chosen == pytest.approx(expected_right.max()) == probabilities[at, :length].sum()


@pytest.mark.parametrize("projective", [False, True])
@given(**BATCHES)
def test_the_tree_loss_and_its_gradient_are_those_of_enumeration(projective, lengths, seed, spread):
    scores = random_batch(lengths, seed, spread)
    gold, wanted, gradient = [], 0, np.zeros(scores.shape)
    for at, length in enumerate(lengths):
        trees, logs, gradient[at] = enumerated(scores[at].astype(np.float64), length, projective)
        gold.append(trees[seed % len(trees)])
        wanted -= logs[seed % len(trees)]
        gradient[at, np.arange(1, length + 1), gold[-1]] -= 1
    # The first sentence comes again without a tree, and must count for nothing.
    arcs = torch.tensor(scores[[*range(len(lengths)), 0], 1:], requires_grad=True)
    heads = torch.tensor(pad([*gold, np.full(lengths[0], IGNORED)]))
    padding = map(torch.tensor, padding_arcs([*lengths, lengths[0]], max(lengths)))
    loss = tree_loss(arcs, heads, *padding, projective=projective) * sum(lengths)
    loss.backward()
    assert loss.item() == pytest.approx(wanted, abs=1e-3)
    np.testing.assert_allclose(arcs.grad, np.concatenate([gradient, 0 * gradient[:1]])[:, 1:], atol=1e-3)


@pytest.mark.parametrize("projective", [False, True])
def test_each_word_of_a_long_sentence_has_one_head_and_the_sentence_one_root(projective):
    (chances,) = marginals(random_batch([80], 0, 30), [80], projective=projective)
    np.testing.assert_allclose([*chances[1:].sum(axis=1), chances[:, 0].sum()], 1, atol=1e-8)


def test_a_crossing_arc_is_lifted_for_the_projective_loss():
    # 책을 나는 읽고 싶다: the object's arc crosses the subject's.
    assert projectivize([3, 4, 4, 0]).tolist() == [4, 4, 4, 0]
    assert projectivize([4, 3, 4, 0]).tolist() == [4, 3, 4, 0]
