"""From a filled chart to one derivation, as the steps that `rules.unbinarise` reads (Chung et al. §4.2, note 3)."""

import numpy as np
from numba import int64

from gumun.classical.constituency.latent.chart import HIGH, LOW, Chart, RuleIndex, pass_down
from gumun.classical.constituency.latent.grammar import Grammar
from gumun.classical.constituency.latent.vectors import clear, dot
from gumun.runtime.compiling import njit


@njit(cache=True)
def viterbi(grammar: Grammar, index: RuleIndex, chart: Chart) -> list[int]:
    """The likeliest derivation with substates. The chart must hold best scores, not sums."""
    rules, sizes, _, offsets, weights = grammar
    by_children, starts, roots = index
    places, inside, _, alive, alive_count = chart
    length, symbols = len(places) - 1, len(sizes)
    most, chosen = -1.0, (0, 0)
    for top in alive[0, length, : alive_count[0, length]]:
        for b in range(sizes[top] if roots[top] >= 0 else 0):
            score = weights[offsets[roots[top]] + b] * inside[places[0, length, HIGH, top] + b]
            if score > most:
                most, chosen = score, (int64(top), b)
    steps, pending = [roots[chosen[0]]], [(0, length, chosen[0], chosen[1])]
    while pending:
        start, end, symbol, a = pending.pop()
        low = places[start, end, LOW]
        most, choice = inside[low[symbol] + a] if low[symbol] >= 0 else -1.0, (-1, 0, 0, 0)
        for child in range(symbols):
            for rule in by_children[starts[child * symbols] : starts[child * symbols + 1]]:
                for b in range(sizes[child] if rules[rule, 0] == symbol and low[child] >= 0 else 0):
                    score = weights[offsets[rule] + a * sizes[child] + b] * inside[low[child] + b]
                    if score > most:
                        most, choice = score, (rule, 0, b, 0)
        if choice[0] >= 0:
            steps.append(choice[0])
            symbol, a = rules[choice[0], 1], choice[2]
        if end - start == 1:
            steps.append(~symbol)
            continue
        most = -1.0
        for middle in range(start + 1, end):
            for left in alive[start, middle, : alive_count[start, middle]]:
                for right in alive[middle, end, : alive_count[middle, end]]:
                    x, y = places[start, middle, HIGH, left], places[middle, end, HIGH, right]
                    for at in range(starts[left * symbols + right], starts[left * symbols + right + 1]):
                        rule = by_children[at]
                        for b in range(sizes[left] if rules[rule, 0] == symbol else 0):
                            row = offsets[rule] + (a * sizes[left] + b) * sizes[right]
                            for c in range(sizes[right]):
                                score = weights[row + c] * inside[x + b] * inside[y + c]
                                if score > most:
                                    most, choice = score, (rule, middle, b, c)
        rule, middle, b, c = choice
        steps.append(rule)
        pending.append((middle, end, rules[rule, 2], c))
        pending.append((start, middle, rules[rule, 1], b))
    return steps


@njit(cache=True, fastmath=True)
def max_sum(grammar: Grammar, index: RuleIndex, chart: Chart) -> list[int]:
    """The tree with the greatest sum of rule posteriors, substates summed out (Petrov and Klein 2007).

    Having no unary rule counts as a rule, so that every tree of the sentence is a sum of equally many terms.
    """
    rules, sizes = grammar.rules, grammar.sizes
    by_children, starts, roots = index
    places, inside, outside, alive, alive_count = chart
    length, symbols = len(places) - 1, len(sizes)
    # An item's best sum, rule and split point stand at the place of its first substate. Below zero is no derivation.
    sums, choices, middles = np.full(len(inside), -1.0), np.full(len(inside), -1), np.zeros(len(inside), np.int64)
    passed = np.empty(sizes.max() ** 2)
    for width in range(1, length + 1):
        for start in range(length - width + 1):
            end = start + width
            low, high = places[start, end, LOW], places[start, end, HIGH]
            if not alive_count[start, end]:
                continue
            for at in range(len(by_children) if width > 1 else 0):
                rule = by_children[at]
                item, left, right = low[rules[rule, 0]], rules[rule, 1], rules[rule, 2]
                if item < 0 or not right:
                    continue
                ready = False
                for middle in range(start + 1, end):
                    x, y = places[start, middle, HIGH, left], places[middle, end, HIGH, right]
                    # A posterior is at most 1, so most split points are out of the running before it is computed.
                    if x < 0 or y < 0 or sums[x] < 0 or sums[y] < 0 or sums[x] + sums[y] + 1 < sums[item]:
                        continue
                    if not ready:
                        clear(passed, 0, sizes[left] * sizes[right])
                        pass_down(grammar, rule, outside, item, passed, 0)
                        ready = True
                    score = sums[x] + sums[y]
                    for b in range(sizes[left]):
                        score += inside[x + b] * dot(passed, b * sizes[right], inside, y, sizes[right])
                    if score > sums[item]:
                        sums[item], choices[item], middles[item] = score, rule, middle
            for symbol in range(symbols):
                below, above = low[symbol], high[symbol]
                if below < 0:
                    continue
                if width == 1 and dot(inside, below, outside, below, sizes[symbol]) > 0:
                    sums[below] = dot(inside, below, outside, below, sizes[symbol])
                if sums[below] < 0:
                    continue
                if above >= 0:
                    score = sums[below] + dot(inside, below, outside, above, sizes[symbol])
                    if score > sums[above]:
                        sums[above], choices[above] = score, -1
                for rule in by_children[starts[symbol * symbols] : starts[symbol * symbols + 1]]:
                    above = high[rules[rule, 0]]
                    if above >= 0:
                        clear(passed, 0, sizes[symbol])
                        pass_down(grammar, rule, outside, above, passed, 0)
                        score = sums[below] + dot(inside, below, passed, 0, sizes[symbol])
                        if score > sums[above]:
                            sums[above], choices[above] = score, rule
    most, top = -1.0, 0
    for symbol in alive[0, length, : alive_count[0, length]]:
        item = places[0, length, HIGH, symbol]
        score = sums[item] + dot(inside, item, outside, item, sizes[symbol])
        if roots[symbol] >= 0 and score > most:
            most, top = score, symbol
    steps, pending = [roots[top]], [(0, length, top)]
    while pending:
        start, end, symbol = pending.pop()
        rule = choices[places[start, end, HIGH, symbol]]
        if rule >= 0:
            steps.append(rule)
            symbol = rules[rule, 1]
        item = places[start, end, LOW, symbol]
        steps.append(choices[item] if end - start > 1 else ~symbol)
        if end - start > 1:
            pending.append((middles[item], end, rules[choices[item], 2]))
            pending.append((start, middles[item], rules[choices[item], 1]))
    return steps
