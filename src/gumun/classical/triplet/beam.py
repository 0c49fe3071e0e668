"""Beam search for the most probable projective tree whose heads all lie to the right."""

from collections.abc import Mapping, Sequence
from operator import itemgetter

# An arc that is no candidate is taken only when the arcs further right have cut off every candidate.
OUTSIDE_CANDIDATES = -1000.0


def best_heads(scores: Sequence[Mapping[int, float]], width: int) -> list[int]:
    """The index of the head of each unit but the last, from each one's log-probability for each candidate.

    The search runs from right to left. A unit can attach without a crossing only to the next unit and its ancestors,
    so of two analyses that leave the same ones open, the worse is dropped.
    """
    beam: list[tuple[float, tuple[int, ...], tuple[int, ...]]] = [(0.0, (len(scores),), ())]
    for index in range(len(scores) - 1, -1, -1):
        best: dict[tuple[int, ...], tuple[float, tuple[int, ...], tuple[int, ...]]] = {}
        for total, open_heads, heads in beam:
            for depth, head in enumerate(open_heads):
                score = total + scores[index].get(head, OUTSIDE_CANDIDATES)
                still_open = (index, *open_heads[depth:])
                if still_open not in best or score > best[still_open][0]:
                    best[still_open] = (score, still_open, (head, *heads))
        beam = sorted(best.values(), key=itemgetter(0), reverse=True)[:width]
    return list(beam[0][2])
