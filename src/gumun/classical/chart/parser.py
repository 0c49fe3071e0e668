"""The governor-final chart algorithm (section 3), with local ambiguity packing (section 5)."""

from collections import defaultdict
from collections.abc import Hashable
from functools import cache
from pathlib import Path

from gumun.classical.chart.features import Node
from gumun.classical.chart.forest import Edge, Forest, Phase, State
from gumun.classical.chart.grammar import DEFAULT_GRAMMAR, Rule, read_grammar
from gumun.classical.chart.lexicon import DEFAULT_LEXICON, read_lexicon
from gumun.classical.chart.terminals import terminals_of
from gumun.errors import GumunError
from gumun.treebank.sentence import Sentence

MAX_MORPHEMES = 200
MAX_UNPACKED_EDGES = 200_000
MAX_PACKED_EDGES = 2_000_000
# The most new unifications in a sentence. Only a grammar whose features record whole derivations comes near it.
MAX_NEW_PAIRS = 100_000


class TooLargeError(GumunError):
    """The sentence is past one of the parser's limits."""


def check_length(size: int, unit: str = "morphemes") -> None:
    if size > MAX_MORPHEMES:
        raise TooLargeError(
            f"the sentence has {size:,} {unit}, and the chart parser takes at most {MAX_MORPHEMES} morphemes, "
            "because its work grows with the cube of the length; give one sentence at a time"
        )


class ChartParser:
    """Without `unification`, only the categories of a rule count. Without `packing`, each tree is an edge."""

    def __init__(
        self,
        grammar: str | Path | None = None,
        lexicon: str | Path | None = None,
        *,
        unification: bool = True,
        packing: bool = True,
    ) -> None:
        self.grammar = read_grammar(grammar or DEFAULT_GRAMMAR)
        self.lexicon = read_lexicon(self.grammar, lexicon or DEFAULT_LEXICON)
        self.unification = unification
        self.packing = packing
        self._states: dict[Hashable, State] = {}
        # A pair of states is unified once, however many pairs of edges have them.
        self._combined: dict[tuple[State, State], tuple[Rule, State] | None] = {}
        self._lexical_state = cache(self._state)

    def parse(self, sentence: Sentence) -> Forest:
        """All projective analyses of a sentence whose words have tagged morphemes."""
        if not sentence.words:
            raise GumunError("there is no word to parse")
        check_length(sum(len(word.morphemes) for word in sentence.words))
        terminals = terminals_of(sentence)
        entries = [self.lexicon.look_up(terminals, at) for at in range(len(terminals))]
        openings = frozenset(at for at, entry in enumerate(entries) if entry.category in self.grammar.opening)
        states = []
        for at, entry in enumerate(entries):
            leans = terminals[at].word == terminals[at - 1].word or entry.category in self.grammar.bound
            phase = Phase.STRANDED if at > 0 and (leans or at - 1 in openings) else Phase.OPEN
            states.append(self._lexical_state(entry.category, phase, entry.features))
        try:
            forest = Forest(sentence, terminals, self._fill(states, packing=True), openings, self.unification)
        except RecursionError:
            raise TooLargeError("the grammar builds feature structures that are nested too deeply") from None
        if self.packing:
            return forest
        # The packed forest tells at once how large the unpacked one would be.
        if (needed := sum(forest.tree_counts.values())) > MAX_UNPACKED_EDGES:
            raise TooLargeError(
                f"without packing this sentence needs {needed:,} edges, and the limit is {MAX_UNPACKED_EDGES:,}; "
                f"with packing it needs {forest.edge_count:,}"
            )
        return Forest(sentence, terminals, self._fill(states, packing=False), openings, self.unification)

    def _fill(self, states: list[State], packing: bool) -> list[list[Edge]]:
        pools: list[list[Edge]] = []
        # The inactive pool, by where an edge ends and by its state.
        inactive: list[dict[State, list[Edge]]] = [{}]
        made, most_pairs = 0, len(self._combined) + MAX_NEW_PAIRS
        for at, lexical_state in enumerate(states):
            active = [Edge(at, at + 1, lexical_state)]
            packed: dict[tuple[int, State], Edge] = {}
            for governor in active:  # a queue: new edges join its end
                for state, dependents in inactive[governor.start].items():
                    if not (combined := self._combine(governor.state, state)):
                        continue
                    rule, result = combined
                    made += len(dependents)
                    for dependent in dependents:
                        edge = packed.get((dependent.start, result)) if packing else None
                        if edge is None:
                            edge = packed[dependent.start, result] = Edge(dependent.start, at + 1, result)
                            active.append(edge)
                        edge.derivations.append((dependent, governor, rule))
                if made > MAX_PACKED_EDGES or len(self._combined) > most_pairs:
                    raise TooLargeError(
                        f"even with packing this sentence needs more than {MAX_PACKED_EDGES:,} edges or "
                        f"{MAX_NEW_PAIRS:,} unifications: too few of its constructions have the same features"
                    )
            pools.append(active)
            inactive.append(defaultdict(list))
            for edge in active:
                inactive[-1][edge.state].append(edge)
        return pools

    def _combine(self, governor: State, dependent: State) -> tuple[Rule, State] | None:
        pair = governor, dependent
        if pair not in self._combined:
            self._combined[pair] = self._first_rule(governor, dependent)
        return self._combined[pair]

    def _first_rule(self, governor: State, dependent: State) -> tuple[Rule, State] | None:
        """Only the first rule that fits applies, so a tree has one derivation. Unfilled arguments are no obstacle."""
        if governor.phase is Phase.CLOSED or dependent.phase is Phase.STRANDED:
            return None
        needs_host = governor.phase is Phase.STRANDED
        for rule in self.grammar.rules:
            fits = governor.category in rule.governors and dependent.category in rule.dependents
            if fits and rule.is_join == needs_host:
                features = rule.apply(governor.features, dependent.features) if self.unification else Node()
                if features is None:
                    continue
                if rule.transparent:
                    return rule, self._state(dependent.category, Phase.CLOSED, features)
                return rule, self._state(governor.category, Phase.OPEN, features)
        return None

    def _state(self, category: str, phase: Phase, features: Node) -> State:
        # The paper packs by category alone. Equal features are needed too, or packing would change the parses.
        state = State(category, phase, features if self.unification else Node())
        return self._states.setdefault((category, phase, state.features.signature()), state)
