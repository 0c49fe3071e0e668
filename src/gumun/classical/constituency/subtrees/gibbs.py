"""Gibbs sampling of subtrees under a Dirichlet process for each label (Chung et al. §6.2; Post and Gildea 2009)."""

from collections import Counter

import numpy as np
from numba import int64

from gumun.classical.constituency.subtrees.forest import Forest, Links, fingerprints, scramble
from gumun.runtime.compiling import njit

BASE_MEASURES = ("multiset", "sequence")


def rule_log_probabilities(forest: Forest, base_measure: str) -> np.ndarray:
    """Relative frequencies. Under `multiset` a rule has the mass of all the orders of its children together."""
    order = sorted if base_measure == "multiset" else list
    classes = [(rule.label, rule.terminal, *order([child.label for child in rule.children])) for rule in forest.rules]
    class_counts: Counter[tuple[str | None, ...]] = Counter()
    label_counts: Counter[str | None] = Counter()
    for name, count in zip(classes, np.bincount(forest.links.rules).tolist(), strict=True):
        class_counts[name] += count
        label_counts[name[0]] += count
    return np.log([class_counts[name] / label_counts[name[0]] for name in classes])


@njit(cache=True)
def sample(
    links: Links,
    cuts: np.ndarray,
    rule_scores: np.ndarray,
    concentration: float,
    stop: float,
    passes: int,
    random: np.random.Generator,
) -> None:
    """Redraw, for each node in turn, whether it is cut.

    The base measure of a subtree of k rules is the product of their probabilities and stop * (1 - stop) ** (k - 1).
    """
    parents, places, labels, rules = links
    prints = fingerprints(links, cuts)
    bases = rule_scores[rules] + np.log(1 - stop)
    counts = {prints[0]: 0}
    label_counts = np.zeros(labels.max() + 1, np.int64)
    for node in range(len(cuts) - 1, -1, -1):
        if cuts[node]:
            counts[prints[node]] = counts.get(prints[node], 0) + 1
            label_counts[labels[node]] += 1
        else:
            bases[parents[node]] += bases[node]
    prior = concentration * stop / (1 - stop)
    path, changed = np.empty(len(cuts), np.int64), np.empty(len(cuts), np.uint64)
    for _ in range(passes):
        for node in range(len(cuts)):
            if parents[node] < 0:
                continue
            # The fingerprints that the nodes up to the subtree's root would have if this one changed.
            cut, root, depth = int64(cuts[node]), parents[node], 0
            part = scramble(prints[node], places[node])
            path[0], changed[0] = root, prints[root] + part if cut else prints[root] - part
            while not cuts[root]:
                difference = scramble(changed[depth], places[root]) - scramble(prints[root], places[root])
                root, depth = parents[root], depth + 1
                path[depth], changed[depth] = root, prints[root] + difference
            whole, upper = (changed[depth], prints[root]) if cut else (prints[root], changed[depth])
            lower, upper_base = prints[node], bases[root] - (1 - cut) * bases[node]
            # Counts without the subtrees in question; the lower one is drawn after the upper.
            twins = int64(upper == lower)
            joined = counts.get(whole, 0) - (1 - cut) + prior * np.exp(upper_base + bases[node])
            apart = counts.get(upper, 0) - cut * (1 + twins) + prior * np.exp(upper_base)
            apart *= counts.get(lower, 0) - cut * (1 + twins) + twins + prior * np.exp(bases[node])
            apart /= label_counts[labels[node]] - cut + concentration
            if (random.random() * (joined + apart) < apart) == cuts[node]:
                continue
            step = 1 - 2 * cut
            for key, change in ((upper, step), (lower, step), (whole, -step)):
                counts[key] = counts.get(key, 0) + change
                if not counts[key]:
                    del counts[key]
            label_counts[labels[node]] += step
            cuts[node] = not cut
            for at in range(depth + 1):
                prints[path[at]] = changed[at]
                bases[path[at]] -= step * bases[node]
