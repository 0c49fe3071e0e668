"""The best dependency tree with exactly one root, crossing arcs allowed (Chu–Liu/Edmonds)."""

import numpy as np
from numpy.typing import NDArray

from gumun.decoding.cycles import find_cycle

Scores = NDArray[np.floating]
Heads = NDArray[np.intp]


def finite_scores(scores: Scores) -> NDArray[np.float64]:
    """A copy in which a forbidden arc (-inf) costs more than any tree without one, so that a tree always exists."""
    finite = np.isfinite(scores)
    lowest, highest = float(scores.min(where=finite, initial=0)), float(scores.max(where=finite, initial=0))
    return np.where(finite, scores.astype(np.float64), lowest - len(scores) * (highest - lowest) - 1)


def mst(scores: Scores) -> Heads:
    """`scores[dependent, head]` has the root at 0. Returns the head of each of the words 1 to n."""
    greedy = scores[1:].argmax(axis=1)
    if is_tree(greedy.tolist()):
        return greedy
    scores = finite_scores(scores)
    # Every tree has a root arc. If each costs more than any tree can gain, the best tree has just one.
    scores[:, 0] -= len(scores) * np.ptp(scores) + 1
    np.fill_diagonal(scores, -np.inf)
    return _contract(scores)[1:]


def is_tree(heads: list[int]) -> bool:
    return heads.count(0) == 1 and not find_cycle([0, *heads])


def _contract(scores: NDArray[np.float64]) -> Heads:
    """Merge each cycle into its first node, in place, then undo the merges from the last to the first."""
    nodes = np.arange(len(scores))
    heads = scores.argmax(axis=1)
    merges = []
    while found := find_cycle(heads.tolist()):
        cycle, merged = np.array(found), found[0]
        gains = scores[cycle] - scores[cycle, heads[cycle]][:, None]  # what each member gains by another head
        breaker, governor = gains.argmax(axis=0), scores[:, cycle].argmax(axis=1)
        merges.append((cycle, heads[cycle], breaker, governor))
        scores[:, merged] = scores[nodes, cycle[governor]]
        scores[merged] = gains[breaker, nodes]
        scores[merged, cycle] = scores[:, cycle[1:]] = -np.inf
        heads[(heads[:, None] == cycle).any(axis=1)] = merged
        heads[cycle] = 0  # the merged members hang from the root, where they form no cycle
        heads[merged] = scores[merged].argmax()
    for cycle, cycle_heads, breaker, governor in reversed(merges):
        outer_head = heads[cycle[0]]
        dependents = heads == cycle[0]
        heads[dependents] = cycle[governor[dependents]]
        heads[cycle] = cycle_heads
        heads[cycle[breaker[outer_head]]] = outer_head
    return heads
