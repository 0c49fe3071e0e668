"""Cycles among the heads of a sentence."""

from collections.abc import Iterable, Iterator


def find_cycle(heads: list[int]) -> list[int]:
    """The nodes of a cycle, or none. `heads[0]` stands for the root and is not read."""
    return next(cycles_above(heads, range(1, len(heads))), [])


def cycles_above(heads: list[int], nodes: Iterable[int]) -> Iterator[list[int]]:
    reached_from = [0] * len(heads)
    for start in dict.fromkeys(nodes):
        node = start
        while node and not reached_from[node]:
            reached_from[node] = start
            node = heads[node]
        if node and reached_from[node] == start:
            cycle = [node]
            while heads[cycle[-1]] != node:
                cycle.append(heads[cycle[-1]])
            yield cycle
