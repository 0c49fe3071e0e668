"""The cheapest choice of a value for each variable that has no conflict, by best-first search.

It starts from each variable's best value and branches only on the parts of a conflict. The branches share no choice
(Lawler 1972): the first changes the conflict's first part, the second keeps that and changes the second, and so on.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from heapq import heappop, heappush, merge
from itertools import count
from math import inf
from operator import itemgetter
from typing import Any, NamedTuple

Value = tuple[Any, ...]
# A cost, and the value that has it. None only tells that no later value is cheaper, which puts off costly scoring.
Option = tuple[float, Value | None]
Part = tuple[int, int]  # a variable, and a place in its value
Changes = Mapping[int, Value]  # the variables that do not have their first value


class Conflict(NamedTuple):
    parts: Sequence[Part]
    # Those of them by which a greedy search should leave it, if others are apt to bring it back.
    exits: Sequence[Part] = ()


# A variable, a place in its value, an item, and whether the value must have that item there or must not.
_Demand = tuple[int, int, Any, bool]


class _Node(NamedTuple):
    cost: float
    ranks: dict[int, int]
    demands: dict[int, tuple[_Demand, ...]]


def cheapest_first(groups: Iterable[tuple[float, Callable[[], Iterable[Option]]]]) -> Iterator[Option]:
    """Merge groups of sorted options. Each comes with a bound, in rising order, and is made once that is reached."""
    options: Iterator[Option] = iter(())
    for bound, make in groups:
        waiting: list[Option] = []
        for option in options:
            if option[0] > bound:
                waiting.append(option)
                break
            yield option
        yield bound, None
        options = merge(waiting, options, make(), key=itemgetter(0)) if waiting else iter(make())
    yield from options


class ConflictSearch:
    """`options` gives a variable's options, cheapest first, from a value that costs nothing.

    `conflicts` gives those of a choice. While all the parts of a conflict keep their items, it must remain.
    """

    def __init__(
        self, options: Callable[[int], Iterator[Option]], conflicts: Callable[[Changes], Sequence[Conflict]]
    ) -> None:
        self._options, self._conflicts = options, conflicts
        self._streams: dict[int, tuple[list[Option], Iterator[Option]]] = {}
        self._order = count()

    def solve(self, conflicts: Sequence[Conflict], checks: int, rounds: int) -> Changes | None:
        """From the conflicts of the first values to a choice that has none, if one is found.

        It is the cheapest if `checks` suffice. Then each of the `rounds` leaves every conflict in its cheapest way.
        """
        queue: list[Any] = []
        node = _Node(0.0, {}, {})
        best = node, conflicts
        # Conflicts that share no variable each cost at least their own way out, so these together may be the answer.
        if len(apart := _apart([conflict.parts for conflict in conflicts])) > 1:
            if not (left := self._conflicts(changes := self._changes(found := self._leave(node, apart)))):
                return changes
            best = (found, left) if len(left) < len(conflicts) else best
        for _ in range(checks):
            self._branch(queue, node, min([one.parts for one in conflicts], key=len), disjoint=True)
            if (cheapest := self._pop(queue)) is None:
                break
            node, conflicts = cheapest, self._conflicts(changes := self._changes(cheapest))
            if not conflicts:
                return changes
            best = (node, conflicts) if len(conflicts) < len(best[1]) else best
        return self._descend(best[0]._replace(demands={}), best[1], rounds)

    def _descend(self, node: _Node, conflicts: Sequence[Conflict], rounds: int) -> Changes | None:
        for _ in range(rounds):
            node, before = self._leave(node, _apart([one.exits or one.parts for one in conflicts])), node
            if node is before:
                break
            if not (conflicts := self._conflicts(changes := self._changes(node))):
                return changes
        return None

    def _leave(self, node: _Node, conflicts: Sequence[Sequence[Part]]) -> _Node:
        for conflict in conflicts:
            queue: list[Any] = []
            self._branch(queue, node, conflict, disjoint=False)
            node = self._pop(queue) or node
        return node

    def _option(self, variable: int, rank: int) -> Any:
        if variable not in self._streams:
            self._streams[variable] = [], self._options(variable)
        seen, rest = self._streams[variable]
        if rank == len(seen):
            if (option := next(rest, None)) is None:
                return None
            seen.append(option)
        return seen[rank]

    def _changes(self, node: _Node) -> Changes:
        return {variable: self._option(variable, rank)[1] for variable, rank in node.ranks.items()}

    def _branch(self, queue: list[Any], node: _Node, conflict: Sequence[Part], *, disjoint: bool) -> None:
        kept: tuple[_Demand, ...] = ()
        for variable, place in conflict:
            rank = node.ranks.get(variable, 0)
            cost, value = self._option(variable, rank)
            if (keeping := (variable, place, value[place], True)) not in node.demands.get(variable, ()):
                added = (*kept, (variable, place, value[place], False))
                heappush(queue, (node.cost, next(self._order), node.cost - cost, rank + 1, node, added))
                kept = (*kept, keeping) if disjoint else ()

    def _pop(self, queue: list[Any]) -> _Node | None:
        """The cheapest branch. Each moves one variable down its options, until one meets the demands."""
        while queue:
            _, _, others, rank, node, added = heappop(queue)
            variable, limit = added[-1][0], queue[0][0] if queue else inf
            while (option := self._option(variable, rank)) is not None:
                cost, value = others + option[0], option[1]
                if cost > limit:
                    heappush(queue, (cost, next(self._order), others, rank, node, added))
                    break
                if value is not None and _meets(variable, value, (*node.demands.get(variable, ()), *added)):
                    demands = dict(node.demands)
                    for demand in added:
                        demands[demand[0]] = (*demands.get(demand[0], ()), demand)
                    return _Node(cost, node.ranks | {variable: rank}, demands)
                rank += 1
        return None


def _meets(variable: int, value: Value, demands: Sequence[_Demand]) -> bool:
    return all((value[place] == item) == kept for own, place, item, kept in demands if own == variable)


def _apart(conflicts: Sequence[Sequence[Part]]) -> list[Sequence[Part]]:
    """Some that share no variable, the shortest first."""
    taken: set[int] = set()
    found = []
    for conflict in sorted(conflicts, key=len):
        if taken.isdisjoint(variables := [variable for variable, _ in conflict]):
            taken.update(variables)
            found.append(conflict)
    return found
