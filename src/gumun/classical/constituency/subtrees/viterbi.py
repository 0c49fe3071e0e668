"""Exact Viterbi parsing with rules of any length, by CKY over a trie of their right sides.

The trie reads a rule from its end. Korean phrases end in their heads, so the words rule out most states at once.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numba import int64

from gumun.runtime.compiling import njit


class Trie(NamedTuple):
    """Symbols are numbered phrases first, then tags, then terminals. State 0 is the start.

    A state's edges are sorted by symbol, and those from `tag_edges` on cover one word only.
    """

    phrases: int
    nonterminals: int
    edge_starts: np.ndarray
    tag_edges: np.ndarray
    edge_symbols: np.ndarray
    edge_targets: np.ndarray
    ending_starts: np.ndarray  # a state's rules are `ending_starts[state]` up to that of the next state
    parents: np.ndarray
    scores: np.ndarray
    side_starts: np.ndarray
    sides: np.ndarray


def build_trie(
    rules: Sequence[tuple[int, Sequence[int], float]], phrases: int, nonterminals: int
) -> tuple[Trie, list[int]]:
    """Takes rules as (parent, right side, log probability). Also returns the index in `rules` of each trie rule."""
    edges: dict[tuple[int, int], int] = {}
    endings = []
    for _, side, _ in rules:
        state = 0
        for symbol in reversed(side):
            state = edges.setdefault((state, symbol), len(edges) + 1)
        endings.append(state)
    order = np.argsort(endings, kind="stable").tolist()
    sources, symbols = np.array(list(edges)).T
    by_source, states = np.lexsort((symbols, sources)), np.arange(len(edges) + 2)
    edge_starts = np.searchsorted(sources[by_source], states)
    trie = Trie(
        phrases,
        nonterminals,
        edge_starts.astype(np.int32),
        (edge_starts + np.bincount(sources[symbols < phrases], minlength=len(states))).astype(np.int32),
        symbols[by_source].astype(np.int32),
        (by_source + 1).astype(np.int32),
        np.searchsorted(np.sort(endings), states).astype(np.int32),
        np.array([rules[number][0] for number in order], np.int32),
        np.array([rules[number][2] for number in order]),
        np.cumsum([0] + [len(rules[number][1]) for number in order]),
        np.array([symbol for number in order for symbol in rules[number][1]], np.int32),
    )
    return trie, order


@njit(cache=True)
def _follow(symbols: np.ndarray, targets: np.ndarray, low: int, high: int, symbol: int) -> int:
    """The state that the symbol's edge among these leads to, or 0."""
    while low < high:
        middle = (low + high) // 2
        if symbols[middle] == symbol:
            return targets[middle]
        low, high = (middle + 1, high) if symbols[middle] < symbol else (low, middle)
    return 0


@njit(cache=True)
def _cell(start: int, end: int) -> int:
    return end * (end - 1) // 2 + start


@njit(cache=True)
def best_derivation(trie: Trie, terminals: np.ndarray, edges: np.ndarray, goal: int) -> tuple[float, list[int]]:
    """The log probability and the rules of the best leftmost derivation, with phrases only between `edges`."""
    phrases, nonterminals, edge_starts, tag_edges, symbols, targets, ending_starts, parents, scores, _, _ = trie
    length, states = len(terminals), len(edge_starts) - 1
    best = np.full((_cell(length, length), nonterminals), -np.inf)
    chosen = np.empty(best.shape, np.int32)
    word_tags, tag_counts = np.empty((length, nonterminals), np.int64), np.zeros(length, np.int64)
    # The partly matched rules from each start to the current end. `bounds[start]` is their range in these arrays.
    item_states, item_scores, bounds = np.empty(states, np.int32), np.empty(states), np.zeros((length, 2), np.int64)
    reached, slot_of, agenda = np.empty(states), np.zeros(states, np.int32), np.empty(states, np.int32)
    queued = np.zeros(nonterminals, np.bool_)
    for end in range(1, length + 1):
        used = 0
        for start in range(end - 1, -1 if edges[end] else end - 2, -1):
            # `agenda[1:count]` lists the states that cover this span, and `reached` their best scores.
            count, cell, whole = 1, _cell(start, end), edges[start] and edges[end]
            for middle in range(start + 1, end if edges[start] else 0):
                if not edges[middle]:
                    continue
                left = best[_cell(start, middle)]
                for item in range(bounds[middle, 0], bounds[middle, 1]):
                    state = item_states[item]
                    for edge in range(edge_starts[state], tag_edges[state]):
                        if left[symbols[edge]] > -np.inf:
                            score = item_scores[item] + left[symbols[edge]]
                            count = _reach(targets[edge], score, slot_of, agenda, reached, count)
            if end - start > 1:
                left = best[_cell(start, start + 1)]
                for item in range(bounds[start + 1, 0], bounds[start + 1, 1]):
                    low, high = tag_edges[item_states[item]], edge_starts[item_states[item] + 1]
                    for at in range(tag_counts[start] + 1 if low < high else 0):
                        symbol = word_tags[start, at] if at < tag_counts[start] else terminals[start]
                        target = _follow(symbols, targets, low, high, symbol)
                        if target:
                            score = item_scores[item] + (left[symbol] if symbol < nonterminals else 0)
                            count = _reach(target, score, slot_of, agenda, reached, count)
            else:
                target = _follow(symbols, targets, 0, edge_starts[1], terminals[start])
                if target:
                    count = _reach(target, 0.0, slot_of, agenda, reached, count)
            # A symbol that covers the span starts a rule in its turn, which ends at once if it is unary.
            slot, here = 1, best[cell]
            while True:
                if slot < count:
                    state, score = int64(agenda[slot]), reached[slot]
                    slot += 1
                elif queued.any():
                    symbol = queued.argmax()
                    queued[symbol] = False
                    state, score = _follow(symbols, targets, 0, edge_starts[1], symbol), here[symbol]
                    if state:
                        count = _reach(state, score, slot_of, agenda, reached, count)
                    slot = count
                else:
                    break
                for rule in range(ending_starts[state], ending_starts[state + 1]):
                    if score + scores[rule] > here[parents[rule]] and (whole or parents[rule] >= phrases):
                        here[parents[rule]], chosen[cell, parents[rule]] = score + scores[rule], rule
                        queued[parents[rule]] = True
            for tag in range(phrases, nonterminals if end - start == 1 else 0):
                if here[tag] > -np.inf:
                    word_tags[start, tag_counts[start]] = tag
                    tag_counts[start] += 1
            if used + count > len(item_states):
                item_states = np.concatenate((item_states, item_states))
                item_scores = np.concatenate((item_scores, item_scores))
            bounds[start, 0] = used
            for slot in range(1, count):
                state = agenda[slot]
                slot_of[state] = 0
                if edge_starts[state] < edge_starts[state + 1]:
                    item_states[used], item_scores[used] = state, reached[slot]
                    used += 1
            bounds[start, 1] = used
    return best[_cell(0, length), goal], _trace(trie, terminals, best, chosen, goal)


@njit(forceinline=True, cache=True)
def _reach(state: int, score: float, slot_of: np.ndarray, agenda: np.ndarray, reached: np.ndarray, count: int) -> int:
    slot = slot_of[state]
    known = slot > 0
    slot = slot if known else count
    slot_of[state], agenda[slot] = slot, state
    reached[slot] = max(reached[slot], score) if known else score
    return count + (not known)


@njit(cache=True)
def _trace(trie: Trie, terminals: np.ndarray, best: np.ndarray, chosen: np.ndarray, goal: int) -> list[int]:
    """The chart keeps each item's rule but not its split points; they are found again for the few rules in use."""
    steps, pending = [], [(0, len(terminals), goal)]
    while pending and best[_cell(0, len(terminals)), goal] > -np.inf:
        start, end, symbol = pending.pop()
        rule = int64(chosen[_cell(start, end), symbol])
        steps.append(rule)
        side = trie.sides[trie.side_starts[rule] : trie.side_starts[rule + 1]]
        totals = np.full((len(side) + 1, end + 1), -np.inf)
        totals[0, start] = 0
        before = np.zeros(totals.shape, np.int64)
        for at in range(len(side)):
            for left in range(start, end):
                for right in range(left + 1, end + 1 if totals[at, left] > -np.inf else 0):
                    if side[at] < trie.nonterminals:
                        score = best[_cell(left, right), side[at]]
                    else:
                        score = 0.0 if right == left + 1 and terminals[left] == side[at] else -np.inf
                    if totals[at, left] + score > totals[at + 1, right]:
                        totals[at + 1, right], before[at + 1, right] = totals[at, left] + score, left
        for at in range(len(side), 0, -1):
            if side[at - 1] < trie.nonterminals:
                pending.append((before[at, end], end, int64(side[at - 1])))
            end = before[at, end]
    return steps
