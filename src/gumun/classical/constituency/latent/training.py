"""EM over the substates of given trees, and the split-merge-smooth cycle (Petrov et al. 2006, §2)."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from gumun.classical.constituency.latent.grammar import FLOOR, Grammar, blank_grammar, estimate, project, split
from gumun.classical.constituency.latent.rules import ROOT, Derivations
from gumun.classical.constituency.latent.vectors import add_scaled, clear, dot, set_scaled
from gumun.runtime.compiling import njit

# A substate that is less likely than this at a node passes nothing down. Most are, once EM has told them apart.
NEGLIGIBLE = 1e-8


class Refinement(NamedTuple):
    """A trained grammar. `ancestors[cycle]` gives the substate that each of its own descends from."""

    grammar: Grammar
    frequencies: np.ndarray
    ancestors: np.ndarray


@dataclass(kw_only=True, eq=False)
class Schedule:
    """The settings of one cycle; configs/model/latent.yaml explains them."""

    split_iterations: int = 30
    merge_iterations: int = 8
    smooth_iterations: int = 8
    split_noise: float = 0.4
    merge_share: float = 0.5
    rule_smoothing: float = 0.01
    word_smoothing: float = 0.1


def unsplit(rules: np.ndarray, derivations: Derivations) -> Refinement:
    grammar = blank_grammar(rules, np.ones(rules.max() + 1, np.int64))
    frequencies = estimate(grammar, np.bincount(derivations.nodes[:, 0]).astype(np.float64), 0.0, 0.0)
    return Refinement(grammar, frequencies, np.empty((0, len(frequencies)), np.int64))


def refine(
    start: Refinement, derivations: Derivations, schedule: Schedule, random: np.random.Generator
) -> tuple[Refinement, float]:
    """One cycle. Also gives the log likelihood that its last iteration started from."""
    grammar, origins = split(start.grammar, schedule.split_noise, random)
    frequencies, _ = run_em(grammar, derivations, schedule.split_iterations)
    groups = _least_useful_splits(grammar, derivations, frequencies, schedule.merge_share)
    grammar = project(grammar, frequencies, groups)
    run_em(grammar, derivations, schedule.merge_iterations)
    frequencies, likelihoods = run_em(
        grammar, derivations, schedule.smooth_iterations, schedule.rule_smoothing, schedule.word_smoothing
    )
    parents = origins[np.unique(groups, return_index=True)[1]]
    return Refinement(grammar, frequencies, np.vstack([start.ancestors[:, parents], parents])), likelihoods[-1]


def run_em(
    grammar: Grammar, derivations: Derivations, iterations: int, rule_smoothing: float = 0, word_smoothing: float = 0
) -> tuple[np.ndarray, list[float]]:
    """Train the grammar in place. Returns the frequencies of its substates and the log likelihoods."""
    counts, frequencies, likelihoods = np.empty(len(grammar.weights)), np.empty(0), []
    for _ in range(iterations):
        likelihoods.append(expect(grammar, derivations, counts, np.empty(0), np.empty(0)))
        frequencies = estimate(grammar, counts, float(rule_smoothing), float(word_smoothing))
    return frequencies, likelihoods


def _least_useful_splits(
    grammar: Grammar, derivations: Derivations, frequencies: np.ndarray, share: float
) -> np.ndarray:
    """A group number for each substate. The two halves of a split that adds little likelihood share one."""
    losses = np.zeros(len(frequencies))
    expect(grammar, derivations, np.empty(len(grammar.weights)), frequencies, losses)
    pairs = np.arange(grammar.firsts[ROOT + 1], len(frequencies), 2)
    merged = pairs[np.argsort(losses[pairs], kind="stable")[: round(share * len(pairs))]]
    opens_group = np.ones(len(frequencies), np.int64)
    opens_group[merged + 1] = 0
    return opens_group.cumsum() - 1


@njit(cache=True, fastmath=True, error_model="numpy")
def expect(
    grammar: Grammar, derivations: Derivations, counts: np.ndarray, frequencies: np.ndarray, losses: np.ndarray
) -> float:
    """Fill `counts` with expected rule counts, and return the log likelihood of the trees.

    Given `frequencies`, add to `losses` what merging each even substate with the next would cost.
    """
    rules, sizes, firsts, offsets, weights = grammar
    nodes, starts = derivations
    most, longest = sizes.max(), (starts[1:] - starts[:-1]).max() + 1
    # A node's inside scores sum to 1, its outside scores are scaled to match, and `scales` keeps what was divided out.
    inside, outside = np.ones(longest * most, np.float32), np.zeros(longest * most, np.float32)
    scales = np.empty(longest, np.float32)
    pairs, passed = np.empty((longest + 1) * most * most, np.float32), np.empty(most * most, np.float32)
    pairs_at = np.zeros(longest + 1, np.int64)
    counts[:] = 0
    likelihood = 0.0
    for tree in range(len(starts) - 1):
        base, length = starts[tree] - 1, starts[tree + 1] - starts[tree]
        for node in range(1, length + 1):
            rule, left, right = nodes[base + node, 0], nodes[base + node, 1], nodes[base + node, 2]
            parents, lefts, rights = sizes[rules[rule, 0]], sizes[rules[rule, 1]], sizes[rules[rule, 2]]
            at, width, own = pairs_at[node], lefts * rights, node * most
            pairs_at[node + 1] = at + width
            for b in range(lefts):
                set_scaled(pairs, at + b * rights, inside[left * most + b], inside, right * most, rights)
            total = np.float32(0)
            for a in range(parents):
                row = offsets[rule] + a * width
                inside[own + a] = dot(weights, row, pairs, at, width) if left else weights[row]
                total += inside[own + a]
            scales[node] = np.float32(1) / total
            likelihood += np.log(np.float64(total))
            for a in range(parents):
                inside[own + a] = max(inside[own + a] * scales[node], np.float32(FLOOR))
        outside[length * most] = 1
        for node in range(length, 0, -1):
            rule, left, right = nodes[base + node, 0], nodes[base + node, 1], nodes[base + node, 2]
            parents, lefts, rights = sizes[rules[rule, 0]], sizes[rules[rule, 1]], sizes[rules[rule, 2]]
            width, own = lefts * rights, node * most
            for a in range(0, parents - 1 if len(frequencies) else 0, 2):
                state, x, y = firsts[rules[rule, 0]] + a, own + a, own + a + 1
                share = (frequencies[state] + FLOOR) / (frequencies[state] + frequencies[state + 1] + 2 * FLOOR)
                joined = (share * inside[x] + (1 - share) * inside[y]) * (outside[x] + outside[y])
                apart = inside[x] * outside[x] + inside[y] * outside[y]
                losses[state] -= np.log(max(1.0 - apart + joined, FLOOR))
            if not left:
                add_scaled(counts, offsets[rule], scales[node], outside, own, parents)
                continue
            clear(passed, 0, width)
            for a in range(parents):
                if inside[own + a] * outside[own + a] > NEGLIGIBLE:
                    row, factor = offsets[rule] + a * width, outside[own + a] * scales[node]
                    add_scaled(passed, 0, factor, weights, row, width)
                    add_scaled(counts, row, factor, pairs, pairs_at[node], width)
            clear(outside, right * most, rights)
            for b in range(lefts):
                outside[left * most + b] = dot(passed, b * rights, inside, right * most, rights)
                add_scaled(outside, right * most, inside[left * most + b], passed, b * rights, rights)
    counts *= weights
    return likelihood
