"""Counted subtrees as a grammar that parses."""

import math
from collections import Counter
from collections.abc import Sequence
from typing import Any, Self

import numpy as np

from gumun.classical.constituency.nodes import TOP, Node, is_tag
from gumun.classical.constituency.subtrees.viterbi import best_derivation, build_trie


class SubtreeGrammar:
    """A subtree parses as one rule from its root to its frontier. Of those that share both, the likeliest wins."""

    def __init__(self, counts: Counter[Node]) -> None:
        self.counts = counts
        totals: Counter[str] = Counter()
        for subtree, count in counts.items():
            totals[subtree.label] += count
        labels = sorted(totals, key=lambda label: (is_tag(label), label))
        self._labels = {label: number for number, label in enumerate(labels)}
        self._terminals: dict[str, int] = {}
        flattened: dict[tuple[int, tuple[int, ...]], tuple[Node, float]] = {}
        for subtree, count in counts.most_common():
            side = tuple([self._symbol(leaf) for leaf in subtree.frontier()])
            score = math.log(count / totals[subtree.label])
            flattened.setdefault((self._labels[subtree.label], side), (subtree, score))
        rules = [(parent, side, score) for (parent, side), (_, score) in flattened.items()]
        self._trie, order = build_trie(rules, sum(not is_tag(label) for label in labels), len(labels))
        subtrees = [subtree for subtree, _ in flattened.values()]
        self._subtrees = [subtrees[number] for number in order]

    def _symbol(self, leaf: Node) -> int:
        if leaf.terminal is None:
            return self._labels[leaf.label]
        return self._terminals.setdefault(leaf.terminal, len(self._labels) + len(self._terminals))

    def parse(self, terminals: Sequence[str], edges: np.ndarray) -> tuple[float, Node | None]:
        """The log probability of the best derivation, and its tree."""
        symbols = np.array([self._terminals.get(terminal, -1) for terminal in terminals])
        score, steps = best_derivation(self._trie, symbols, edges, self._labels[TOP])
        built: list[Node] = []

        def substitute(node: Node) -> Node:
            if node.children:
                return Node(node.label, tuple(map(substitute, node.children)))
            return built.pop() if node.terminal is None else node

        for step in reversed(steps):
            built.append(substitute(self._subtrees[step]))
        return score, built[0] if built else None

    def record(self) -> list[Any]:
        return [[count, subtree] for subtree, count in self.counts.items()]

    @classmethod
    def from_record(cls, record: Sequence[Any]) -> Self:
        def node(label: str, children: Sequence[Any], terminal: str | None) -> Node:
            return Node(str(label), tuple([node(*child) for child in children]), terminal)

        counts = Counter({node(*subtree): count for count, subtree in record})
        if min(counts.values()) <= 0 or not any(subtree.label == TOP for subtree in counts):
            raise ValueError("the subtrees need positive counts and a root")
        return cls(counts)
