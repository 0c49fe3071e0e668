"""A treebank in arrays, and the subtrees that fall out when some of its nodes are cut."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from numba import uint64

from gumun.classical.constituency.nodes import Node
from gumun.runtime.compiling import njit


class Links(NamedTuple):
    """For each node, parents first: its parent (-1 for a root), its place among the children, its label and rule."""

    parents: np.ndarray
    places: np.ndarray
    labels: np.ndarray
    rules: np.ndarray


class Forest:
    """A cut node ends the subtree above it and starts one of its own. Roots are always cut."""

    def __init__(self, trees: Sequence[Node]) -> None:
        labels: dict[str, int] = {}
        rules: dict[tuple[str | None, ...], int] = {}
        self.rules: list[Node] = []
        rows: list[tuple[int, int, int, int]] = []
        stack = [(tree, -1, 0) for tree in reversed(trees)]
        while stack:
            node, parent, place = stack.pop()
            label, children, terminal = node
            rule = rules.setdefault((label, terminal, *[child.label for child in children]), len(rules))
            if rule == len(self.rules):
                self.rules.append(node.rule())
            for index in range(len(children) - 1, -1, -1):
                stack.append((children[index], len(rows), index))
            rows.append((parent, place, labels.setdefault(label, len(labels)), rule))
        self.links = Links(*np.array(rows).T.copy())

    def height_one(self) -> Counter[Node]:
        return Counter(dict(zip(self.rules, np.bincount(self.links.rules).tolist(), strict=True)))

    def spinal_cuts(self, find_head: Callable[[Node], int]) -> np.ndarray:
        """Cut every child but the head, so that each subtree is the projection of one morpheme."""
        parents, places, _, rules = self.links
        heads = np.array([find_head(rule) if rule.children else 0 for rule in self.rules])
        return np.asarray((parents < 0) | (places != heads[rules[parents]]))

    def subtrees(self, cuts: np.ndarray) -> Counter[Node]:
        roots = np.flatnonzero(cuts)
        _, firsts, counts = np.unique(fingerprints(self.links, cuts)[roots], return_index=True, return_counts=True)
        rules, is_cut = self.links.rules.tolist(), cuts.tolist()
        # Sorted by their parents, the children of a node run from `starts[node]` to `starts[node + 1]`.
        by_parent = np.argsort(self.links.parents, kind="stable").tolist()
        starts = np.searchsorted(np.sort(self.links.parents), np.arange(len(cuts) + 1)).tolist()

        def grow(node: int) -> Node:
            rule = self.rules[rules[node]]
            sites = zip(rule.children, by_parent[starts[node] : starts[node + 1]], strict=True)
            children = [site if is_cut[child] else grow(child) for site, child in sites]
            return Node(rule.label, tuple(children), rule.terminal)

        return Counter({grow(root): count for root, count in zip(roots[firsts].tolist(), counts.tolist(), strict=True)})


@njit(cache=True)
def scramble(fingerprint: int, place: int) -> int:
    """SplitMix64's finaliser. With 64 bits, a million subtrees share a fingerprint once in 37 million runs."""
    value = uint64(fingerprint) + uint64(place + 1) * uint64(0x9E3779B97F4A7C15)
    value = (value ^ (value >> uint64(30))) * uint64(0xBF58476D1CE4E5B9)
    value = (value ^ (value >> uint64(27))) * uint64(0x94D049BB133111EB)
    return value ^ (value >> uint64(31))


@njit(cache=True)
def fingerprints(links: Links, cuts: np.ndarray) -> np.ndarray:
    """For each node, a hash of what hangs from it down to the cuts: a sum, so that one cut is quick to change."""
    found = np.zeros(len(cuts), np.uint64)
    for node in range(len(cuts) - 1, -1, -1):
        found[node] += scramble(uint64(links.rules[node]), -2)
        if not cuts[node]:
            found[links.parents[node]] += scramble(found[node], links.places[node])
    return found
