"""A grammar whose symbols have substates, and the ways from one such grammar to a finer or a coarser one."""

from typing import NamedTuple

import numpy as np

from gumun.classical.constituency.latent.rules import ROOT
from gumun.classical.constituency.latent.vectors import add_scaled, clear
from gumun.runtime.compiling import njit

# No weight falls lower, so that products stay clear of float32's slow subnormal range and EM can revive a rule.
FLOOR = 1e-12


class Grammar(NamedTuple):
    """Substates are numbered through all symbols. Rule r has the weights [parent, left, right] from `offsets[r]`."""

    rules: np.ndarray  # [rule, 3]
    sizes: np.ndarray  # [symbol]: how many substates
    firsts: np.ndarray  # [symbol + 1]: the number of the symbol's first substate
    offsets: np.ndarray  # [rule + 1]
    weights: np.ndarray


def blank_grammar(rules: np.ndarray, sizes: np.ndarray) -> Grammar:
    offsets = np.concatenate([[0], sizes[rules].prod(axis=1).cumsum()])
    return Grammar(rules, sizes, np.concatenate([[0], sizes.cumsum()]), offsets, np.zeros(offsets[-1], np.float32))


def symbols_of(grammar: Grammar) -> np.ndarray:
    """The symbol of each substate."""
    return np.repeat(np.arange(len(grammar.sizes)), grammar.sizes)


def split(grammar: Grammar, noise: float, random: np.random.Generator) -> tuple[Grammar, np.ndarray]:
    """Halve every substate but the root's. Also gives the old substate of each new one."""
    parts = np.where(np.arange(len(grammar.sizes)) <= ROOT, 1, 2)
    origins = np.repeat(np.arange(grammar.firsts[-1]), np.repeat(parts, grammar.sizes))
    finer = blank_grammar(grammar.rules, grammar.sizes * parts)
    shares = np.repeat(1 / parts[grammar.rules[:, 1:]].prod(axis=1), np.diff(finer.offsets))
    weights = grammar.weights[_coarser_cells(finer, grammar, origins)] * shares
    estimate(finer, weights * random.uniform(1 - noise, 1 + noise, len(weights)), 0.0, 0.0)
    return finer, origins


def project(grammar: Grammar, frequencies: np.ndarray, groups: np.ndarray) -> Grammar:
    """Join the substates that have the same number in `groups`, weighting each by its expected frequency."""
    symbols = np.zeros(groups.max() + 1, np.int64)
    symbols[groups] = symbols_of(grammar)
    coarser = blank_grammar(grammar.rules, np.bincount(symbols))
    counts = _expected_counts(grammar, frequencies)
    estimate(coarser, np.bincount(_coarser_cells(grammar, coarser, groups), counts), 0.0, 0.0)
    return coarser


@njit(cache=True)
def _coarser_cells(fine: Grammar, coarse: Grammar, groups: np.ndarray) -> np.ndarray:
    cells = np.empty(fine.offsets[-1], np.int64)
    at = 0
    for rule in range(len(fine.rules)):
        parent, left, right = fine.rules[rule]
        for a in range(fine.firsts[parent], fine.firsts[parent + 1]):
            for b in range(fine.firsts[left], fine.firsts[left + 1]):
                row = (groups[a] - coarse.firsts[parent]) * coarse.sizes[left] + groups[b] - coarse.firsts[left]
                for c in range(fine.firsts[right], fine.firsts[right + 1]):
                    cells[at] = coarse.offsets[rule] + row * coarse.sizes[right] + groups[c] - coarse.firsts[right]
                    at += 1
    return cells


@njit(cache=True)
def _expected_counts(grammar: Grammar, frequencies: np.ndarray) -> np.ndarray:
    counts = np.zeros(len(grammar.weights))
    for rule in range(len(grammar.rules)):
        parent, left, right = grammar.rules[rule]
        width = grammar.sizes[left] * grammar.sizes[right]
        for a in range(grammar.sizes[parent]):
            at = grammar.offsets[rule] + a * width
            add_scaled(counts, at, max(frequencies[grammar.firsts[parent] + a], FLOOR), grammar.weights, at, width)
    return counts


@njit(cache=True, fastmath=True)
def estimate(grammar: Grammar, counts: np.ndarray, rule_smoothing: float, word_smoothing: float) -> np.ndarray:
    """Set the weights to relative frequencies, each drawn towards its mean over the parent's substates.

    Returns the frequency of each substate.
    """
    rules, sizes, firsts, offsets, weights = grammar
    totals = np.zeros(firsts[-1])
    for rule in range(len(rules)):
        parent, width = rules[rule, 0], sizes[rules[rule, 1]] * sizes[rules[rule, 2]]
        for a in range(sizes[parent]):
            at = offsets[rule] + a * width
            totals[firsts[parent] + a] += counts[at : at + width].sum()
    inverses = 1 / np.maximum(totals, FLOOR)
    mean = np.empty((sizes[rules[:, 1]] * sizes[rules[:, 2]]).max())
    for rule in range(len(rules)):
        parent, width = rules[rule, 0], sizes[rules[rule, 1]] * sizes[rules[rule, 2]]
        smoothing = rule_smoothing if rules[rule, 1] else word_smoothing
        clear(mean, 0, width)
        for a in range(sizes[parent] if smoothing else 0):
            share = smoothing * inverses[firsts[parent] + a] / sizes[parent]
            add_scaled(mean, 0, share, counts, offsets[rule] + a * width, width)
        for a in range(sizes[parent]):
            at, share = offsets[rule] + a * width, (1 - smoothing) * inverses[firsts[parent] + a]
            row, counted = weights[at : at + width], counts[at : at + width]
            for cell in range(width):
                row[cell] = max(share * counted[cell] + mean[cell], FLOOR)
    return totals
