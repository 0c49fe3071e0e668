"""The unsplit grammar: trees binarised into rules of one shape, and derivations turned back into trees."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from gumun.classical.constituency.nodes import TOP, Node
from gumun.errors import GumunError

# Every rule has two children. Where it lacks one, it has this symbol, which never splits and derives nothing.
NOTHING, ROOT = 0, 1
PARTIAL_MARK = "@"
# The chart finds rules in a table with a cell for each pair of symbols.
MOST_SYMBOLS = 5000


class Rule(NamedTuple):
    """A chain of unary rules is one rule, with the labels in between as `via`."""

    parent: int
    left: int = NOTHING
    right: int = NOTHING
    via: tuple[str, ...] = ()
    terminal: str | None = None


class Derivations(NamedTuple):
    """Rows of (rule, left node, right node), children first. Each tree numbers its nodes from 1; 0 is nothing."""

    nodes: np.ndarray
    starts: np.ndarray


@dataclass
class RuleSet:
    symbols: dict[str, int] = field(default_factory=lambda: {"": NOTHING, TOP: ROOT})
    rules: dict[Rule, int] = field(default_factory=dict)

    def add_trees(self, trees: Iterable[Node]) -> Derivations:
        """Binarise to the right, so that a phrase grows from its head: VP → NP @VP, @VP → VV EFN."""
        rows: list[tuple[int, int, int]] = []
        starts = [0]

        def symbol(label: str) -> int:
            return self.symbols.setdefault(label, len(self.symbols))

        def emit(rule: Rule, left: int = 0, right: int = 0) -> tuple[int, int]:
            rows.append((self.rules.setdefault(rule, len(self.rules)), left, right))
            return rule.parent, len(rows) - starts[-1]

        def add(node: Node) -> tuple[int, int]:
            parent = symbol(node.label)
            if not node.children:
                return emit(Rule(parent, terminal=node.terminal))
            if len(node.children) == 1:
                child, via = node.children[0], []
                while len(child.children) == 1 and parent != ROOT:
                    via.append(child.label)
                    child = child.children[0]
                left, below = add(child)
                return emit(Rule(parent, left, via=tuple(via)), below)
            right, second = add(node.children[-1])
            for index in range(len(node.children) - 2, -1, -1):
                left, first = add(node.children[index])
                above = symbol(PARTIAL_MARK + node.label) if index else parent
                right, second = emit(Rule(above, left, right), first, second)
            return right, second

        for tree in trees:
            add(tree)
            starts.append(len(rows))
        return Derivations(np.array(rows, np.int32), np.array(starts))

    def table(self) -> np.ndarray:
        """A row of (parent, left, right) for each rule."""
        if len(self.symbols) > MOST_SYMBOLS:
            raise GumunError(f"a latent grammar has at most {MOST_SYMBOLS:,} symbols, not {len(self.symbols):,}")
        return np.array([rule[:3] for rule in self.rules], np.int64)


def unbinarise(steps: Sequence[int], labels: Sequence[str], rules: Sequence[Rule], terminals: Sequence[str]) -> Node:
    """The tree of a leftmost derivation. A step is a rule, or the complement (`~`) of a tag over the next terminal."""
    unused = list(terminals)
    built: list[Node] = []
    for step in reversed(steps):
        if step < 0:
            built.append(Node(labels[~step], (), unused.pop()))
            continue
        rule = rules[step]
        children: tuple[Node, ...] = (built.pop(),)
        if rule.right != NOTHING:
            right = built.pop()
            children += right.children if right.label.startswith(PARTIAL_MARK) else (right,)
        for label in reversed(rule.via):
            children = (Node(label, children),)
        built.append(Node(labels[rule.parent], children))
    return built[0]
