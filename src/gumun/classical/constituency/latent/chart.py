"""Inside and outside scores of a latent grammar over a pruned chart.

A span has two layers: `LOW` holds what a binary rule or a terminal gives, `HIGH` that after at most one unary rule.
"""

from typing import NamedTuple

import numpy as np

from gumun.classical.constituency.latent.grammar import Grammar
from gumun.classical.constituency.latent.rules import NOTHING, ROOT
from gumun.classical.constituency.latent.vectors import add_scaled, clear, dot
from gumun.runtime.compiling import njit

LOW, HIGH = 0, 1
# For a pair of children without a place: it has not been met in this span, or no rule that is left there takes it.
_UNMET, _UNUSED = -2, -1


class RuleIndex(NamedTuple):
    """Rules by their children: `by_children[starts[key] : starts[key + 1]]` for the key left * symbols + right."""

    by_children: np.ndarray
    starts: np.ndarray
    roots: np.ndarray  # [symbol]: the rule that puts it under the root, or -1


class Chart(NamedTuple):
    places: np.ndarray  # [start, end, layer, symbol]: where the substates' scores begin, or -1 if pruned
    inside: np.ndarray
    outside: np.ndarray
    alive: np.ndarray  # [start, end, :]: the symbols of the high layer that derive the span
    alive_count: np.ndarray


def index_rules(rules: np.ndarray, symbols: int) -> RuleIndex:
    parents, lefts, rights = rules.T
    inner = np.flatnonzero((parents != ROOT) & (lefts != NOTHING))
    keys = lefts[inner] * symbols + rights[inner]
    roots = np.full(symbols, -1)
    roots[lefts[parents == ROOT]] = np.flatnonzero(parents == ROOT)
    starts = np.concatenate([[0], np.bincount(keys, minlength=symbols**2).cumsum()])
    return RuleIndex(inner[np.argsort(keys, kind="stable")], starts, roots)


@njit(cache=True)
def open_chart(allowed: np.ndarray, sizes: np.ndarray) -> Chart:
    """An empty chart with room for the items that `allowed` [start, end, layer, symbol] marks."""
    fences, symbols = len(allowed), len(sizes)
    places = np.full(allowed.shape, -1, np.int32)
    used = 0
    for start in range(fences):
        for end in range(start + 1, fences):
            for layer in range(2):
                for symbol in range(symbols):
                    if allowed[start, end, layer, symbol]:
                        places[start, end, layer, symbol] = used
                        used += sizes[symbol]
    alive = np.empty((fences, fences, symbols), np.int16)
    return Chart(places, np.zeros(used), np.zeros(used), alive, np.zeros((fences, fences), np.int64))


@njit(cache=True, fastmath=True)
def _apply(grammar: Grammar, rule: int, source: np.ndarray, at: int, target: np.ndarray, to: int, best: bool) -> None:
    """Add the rule's weights times the children's scores to the parent's, or keep the greatest product."""
    rules, sizes, _, offsets, weights = grammar
    width = sizes[rules[rule, 1]] * sizes[rules[rule, 2]]
    for a in range(sizes[rules[rule, 0]]):
        row = offsets[rule] + a * width
        if best:
            most = target[to + a]
            for cell in range(width):
                most = max(most, weights[row + cell] * source[at + cell])
            target[to + a] = most
        else:
            target[to + a] += dot(weights, row, source, at, width)


@njit(cache=True, fastmath=True)
def pass_down(grammar: Grammar, rule: int, outside: np.ndarray, at: int, target: np.ndarray, to: int) -> None:
    """Add to `target` [left, right] the rule's weights times the parent's outside scores."""
    rules, sizes, _, offsets, weights = grammar
    width = sizes[rules[rule, 1]] * sizes[rules[rule, 2]]
    for a in range(sizes[rules[rule, 0]]):
        if outside[at + a]:
            add_scaled(target, to, outside[at + a], weights, offsets[rule] + a * width, width)


@njit(cache=True)
def _pair_tables(grammar: Grammar, index: RuleIndex) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Room for the scores of the pairs of children in one span, each pair's place in it, and the pairs met so far."""
    sizes, symbols, keys = grammar.sizes, len(grammar.sizes), np.flatnonzero(index.starts[1:] > index.starts[:-1])
    room = (sizes[keys // symbols] * sizes[keys % symbols]).sum()
    return np.empty(room), np.full(symbols**2, _UNMET), np.empty(symbols**2, np.int64)


@njit(cache=True, fastmath=True)
def fill_inside(grammar: Grammar, index: RuleIndex, chart: Chart, words: np.ndarray, best: bool) -> float:
    """The score of the sentence: the sum over derivations, or the `best` one. `words` is [position, substate]."""
    rules, sizes, firsts, _, _ = grammar
    by_children, starts, roots = index
    places, inside, _, alive, alive_count = chart
    length, symbols = len(words), len(sizes)
    # Each pair of children is summed over the split points first, so that a rule is applied once a span.
    pairs, pair_at, met = _pair_tables(grammar, index)
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end = start + width
            low, high = places[start, end, LOW], places[start, end, HIGH]
            if low.max() < 0:
                continue
            used = met_count = 0
            for middle in range(start + 1, end):
                for first in range(alive_count[start, middle]):
                    for second in range(alive_count[middle, end]):
                        left, right = alive[start, middle, first], alive[middle, end, second]
                        key = left * symbols + right
                        if pair_at[key] == _UNMET:
                            pair_at[key], met[met_count] = _UNUSED, key
                            met_count += 1
                            for at in range(starts[key], starts[key + 1]):
                                if low[rules[by_children[at], 0]] >= 0:
                                    pair_at[key] = used
                                    clear(pairs, used, sizes[left] * sizes[right])
                                    used += sizes[left] * sizes[right]
                                    break
                        if pair_at[key] < 0:
                            continue
                        x, y = places[start, middle, HIGH, left], places[middle, end, HIGH, right]
                        for b in range(sizes[left]):
                            row = pair_at[key] + b * sizes[right]
                            if best:
                                for c in range(sizes[right]):
                                    pairs[row + c] = max(pairs[row + c], inside[x + b] * inside[y + c])
                            else:
                                add_scaled(pairs, row, inside[x + b], inside, y, sizes[right])
            for key in met[:met_count]:
                for at in range(starts[key], starts[key + 1]):
                    to = low[rules[by_children[at], 0]]
                    if to >= 0:
                        _apply(grammar, by_children[at], pairs, pair_at[key], inside, to, best)
                pair_at[key] = _UNMET
            for symbol in range(symbols):
                if low[symbol] >= 0 and width == 1:
                    add_scaled(inside, low[symbol], 1.0, words[start], firsts[symbol], sizes[symbol])
                if low[symbol] >= 0 and high[symbol] >= 0:
                    add_scaled(inside, high[symbol], 1.0, inside, low[symbol], sizes[symbol])
            for symbol in range(symbols):
                if low[symbol] >= 0 and _any(inside, low[symbol], sizes[symbol]):
                    for at in range(starts[symbol * symbols], starts[symbol * symbols + 1]):
                        to = high[rules[by_children[at], 0]]
                        if to >= 0:
                            _apply(grammar, by_children[at], inside, low[symbol], inside, to, best)
            for symbol in range(symbols):
                if high[symbol] >= 0 and _any(inside, high[symbol], sizes[symbol]):
                    alive[start, end, alive_count[start, end]] = symbol
                    alive_count[start, end] += 1
    total = np.zeros(1)
    for symbol in alive[0, length, : alive_count[0, length]]:
        if roots[symbol] >= 0:
            _apply(grammar, roots[symbol], inside, places[0, length, HIGH, symbol], total, 0, best)
    return total[0]


@njit(forceinline=True, cache=True)
def _any(scores: np.ndarray, at: int, length: int) -> bool:
    found = False
    for step in range(length):
        found |= scores[at + step] > 0
    return found


@njit(cache=True, fastmath=True)
def fill_outside(grammar: Grammar, index: RuleIndex, chart: Chart, total: float) -> None:
    """Outside scores divided by the sentence's `total`, so that inside times outside is a posterior."""
    rules, sizes = grammar.rules, grammar.sizes
    by_children, starts, roots = index
    places, inside, outside, alive, alive_count = chart
    length, symbols = len(places) - 1, len(sizes)
    pairs, pair_at, met = _pair_tables(grammar, index)
    for symbol in alive[0, length, : alive_count[0, length]]:
        if roots[symbol] >= 0:
            pass_down(grammar, roots[symbol], np.full(1, 1 / total), 0, outside, places[0, length, HIGH, symbol])
    for width in range(length, 0, -1):
        for start in range(length - width + 1):
            end = start + width
            low, high = places[start, end, LOW], places[start, end, HIGH]
            if not alive_count[start, end]:
                continue
            for symbol in range(symbols):
                if low[symbol] >= 0 and _any(inside, low[symbol], sizes[symbol]):
                    if high[symbol] >= 0:
                        add_scaled(outside, low[symbol], 1.0, outside, high[symbol], sizes[symbol])
                    for at in range(starts[symbol * symbols], starts[symbol * symbols + 1]):
                        above = high[rules[by_children[at], 0]]
                        if above >= 0:
                            pass_down(grammar, by_children[at], outside, above, outside, low[symbol])
            used = met_count = 0
            for middle in range(start + 1, end):
                for first in range(alive_count[start, middle]):
                    for second in range(alive_count[middle, end]):
                        left, right = alive[start, middle, first], alive[middle, end, second]
                        key = left * symbols + right
                        if pair_at[key] == _UNMET:
                            pair_at[key], met[met_count] = _UNUSED, key
                            met_count += 1
                            for at in range(starts[key], starts[key + 1]):
                                above = low[rules[by_children[at], 0]]
                                if above >= 0:
                                    if pair_at[key] < 0:
                                        pair_at[key] = used
                                        clear(pairs, used, sizes[left] * sizes[right])
                                        used += sizes[left] * sizes[right]
                                    pass_down(grammar, by_children[at], outside, above, pairs, pair_at[key])
                        if pair_at[key] < 0:
                            continue
                        x, y = places[start, middle, HIGH, left], places[middle, end, HIGH, right]
                        for b in range(sizes[left]):
                            row = pair_at[key] + b * sizes[right]
                            outside[x + b] += dot(pairs, row, inside, y, sizes[right])
                            add_scaled(outside, y, inside[x + b], pairs, row, sizes[right])
            for key in met[:met_count]:
                pair_at[key] = _UNMET


@njit(cache=True, fastmath=True)
def likely_items(chart: Chart, sizes: np.ndarray, threshold: float) -> np.ndarray:
    """Which items have a posterior above the threshold."""
    places, inside, outside, _, alive_count = chart
    allowed = np.zeros(places.shape, np.bool_)
    for start in range(len(places)):
        for end in range(start + 1, len(places)):
            for layer in range(2 if alive_count[start, end] else 0):
                for symbol in range(len(sizes)):
                    at = places[start, end, layer, symbol]
                    if at >= 0:
                        allowed[start, end, layer, symbol] = dot(inside, at, outside, at, sizes[symbol]) > threshold
    return allowed
