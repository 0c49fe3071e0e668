"""A finished chart: its edges, the number of trees that they pack, and those trees from the best down."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import cached_property
from heapq import heapify, heappop, heappush
from itertools import count, repeat
from typing import NamedTuple

from gumun.classical.chart.features import Node
from gumun.classical.chart.grammar import Rule
from gumun.classical.chart.terminals import Terminal
from gumun.treebank.sentence import Sentence

# `scores[dependent][governor]`, over morphemes.
ArcScores = Sequence[Sequence[float]]


class Phase(Enum):
    # A bound morpheme without its host, which can be nobody's dependent: the (i) of Table 2.
    STRANDED = auto()
    OPEN = auto()
    # It ends in a morpheme that governs nothing but its host, such as a comma.
    CLOSED = auto()


@dataclass(frozen=True, eq=False, slots=True)
class State:
    """All that a rule can see of a construction. The parser makes each once, so equal states are one object."""

    category: str
    phase: Phase
    features: Node


@dataclass(eq=False, slots=True)
class Edge:
    """The constructions over morphemes `start` to `end - 1`, governed by the last. A lexical edge has no derivation."""

    start: int
    end: int
    state: State
    # Dependent, governor and rule: the paper's packed edges with their LLink and RLink.
    derivations: list[tuple["Edge", "Edge", Rule]] = field(default_factory=list)


class Arc(NamedTuple):
    governor: int
    rule: Rule


class Tree(NamedTuple):
    """One analysis of an edge, by morpheme: each one's arc, and its state once it has all its dependents."""

    score: float
    arcs: dict[int, Arc]
    states: dict[int, State]


@dataclass
class Forest:
    sentence: Sentence
    terminals: list[Terminal]
    # For each morpheme, the edges that it governs, in the order in which they entered the active pool.
    pools: list[list[Edge]]
    # The morphemes that lean on the word after them, such as an opening quote.
    openings: frozenset[int]
    unified: bool

    @property
    def roots(self) -> list[Edge]:
        return [edge for edge in self.pools[-1] if edge.start == 0]

    @property
    def edge_count(self) -> int:
        """Lexical edges and packed edges, as Table 4 counts them."""
        return sum(len(edge.derivations) or 1 for pool in self.pools for edge in pool)

    def bottom_up(self) -> Iterator[Edge]:
        for pool in self.pools:
            yield from sorted(pool, key=lambda edge: -edge.start)

    @cached_property
    def tree_counts(self) -> dict[Edge, int]:
        counts: dict[Edge, int] = {}
        for edge in self.bottom_up():
            counts[edge] = (
                sum([counts[dependent] * counts[governor] for dependent, governor, _ in edge.derivations]) or 1
            )
        return counts

    def count(self) -> int:
        """The number of parses, counted without building them."""
        return sum(self.tree_counts[root] for root in self.roots)

    def starts_phrase(self, morpheme: int) -> bool:
        """False for a morpheme that is joined to the one before it."""
        return self.pools[morpheme][0].state.phase is not Phase.STRANDED


class _Choice(NamedTuple):
    """A derivation, and the ranks of the analyses of its two halves. The cheapest sorts first."""

    cost: float
    derivation: int
    dependent_rank: int
    governor_rank: int


class Ranking:
    """Lazy k-best lists over a forest: algorithm 3 of Huang and Chiang, "Better k-best parsing"."""

    def __init__(self, forest: Forest, scores: ArcScores) -> None:
        self._forest = forest
        self._scores = scores
        self._found: dict[Edge, list[_Choice]] = {}
        self._waiting: dict[Edge, list[_Choice]] = {}
        self._expanded: dict[Edge, int] = {}
        self._least_cost: dict[Edge, float] = {}
        for edge in forest.bottom_up():
            self._least_cost[edge] = min(self._first_costs(edge), default=0.0)

    def trees(self) -> Iterator[Tree]:
        """Every parse, best first; the work for each is done when it is asked for."""
        roots = self._forest.roots
        heap = [(self._least_cost[root], index, 0) for index, root in enumerate(roots)]
        heapify(heap)
        while heap:
            _, index, rank = heappop(heap)
            yield self._tree(roots[index], rank)
            if following := self._choice(roots[index], rank + 1):
                heappush(heap, (following.cost, index, rank + 1))

    def pieces(self) -> list[Tree]:
        """The fewest constructions that cover the sentence, cut inside a word only where nothing else will do."""
        forest = self._forest
        best: list[tuple[tuple[int, int, float], list[Edge]]] = [((0, 0, 0.0), [])]
        for pool in forest.pools:
            options = []
            for edge in pool:
                (cuts, pieces, cost), edges = best[edge.start]
                price = cuts + (not forest.starts_phrase(edge.start)), pieces + 1, cost + self._least_cost[edge]
                options.append((price, [*edges, edge]))
            best.append(min(options, key=lambda option: option[0]))
        return [self._tree(edge, 0) for edge in best[-1][1]]

    def _first_costs(self, edge: Edge) -> list[float]:
        least, scores, last = self._least_cost, self._scores, edge.end - 1
        return [least[left] + least[right] - scores[left.end - 1][last] for left, right, _ in edge.derivations]

    def _choice(self, edge: Edge, rank: int) -> _Choice | None:
        if not edge.derivations:
            return None if rank else _Choice(0.0, 0, 0, 0)
        if edge not in self._found:
            self._found[edge], self._expanded[edge] = [], 0
            self._waiting[edge] = sorted(map(_Choice, self._first_costs(edge), count(), repeat(0), repeat(0)))
        found, waiting = self._found[edge], self._waiting[edge]
        while len(found) <= rank:
            if self._expanded[edge] < len(found):
                self._expanded[edge] += 1
                self._offer_successors(edge, found[-1])
            if not waiting:
                return None
            found.append(heappop(waiting))
        return found[rank]

    def _offer_successors(self, edge: Edge, choice: _Choice) -> None:
        _, derivation, i, j = choice
        dependent, governor, _ = edge.derivations[derivation]
        # The dependent's rank rises only while the governor's is 0, so that no pair is offered twice.
        for ranks in [(i, j + 1), (i + 1, j)] if j == 0 else [(i, j + 1)]:
            left, right = self._choice(dependent, ranks[0]), self._choice(governor, ranks[1])
            if left and right:
                cost = left.cost + right.cost - self._scores[dependent.end - 1][edge.end - 1]
                heappush(self._waiting[edge], _Choice(cost, derivation, *ranks))

    def _tree(self, top: Edge, top_rank: int) -> Tree:
        arcs, states = {}, {top.end - 1: top.state}
        pending = [(top, top_rank)]
        while pending:
            edge, rank = pending.pop()
            if edge.derivations and (choice := self._choice(edge, rank)):
                dependent, governor, rule = edge.derivations[choice.derivation]
                arcs[dependent.end - 1], states[dependent.end - 1] = Arc(edge.end - 1, rule), dependent.state
                pending += [(dependent, choice.dependent_rank), (governor, choice.governor_rank)]
        return Tree(sum(self._scores[morpheme][arc.governor] for morpheme, arc in arcs.items()), arcs, states)
