"""Dependency arcs over the words of a canvas."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence

from gumun.treebank.drawing import svg
from gumun.treebank.drawing.canvas import Canvas, Leaf
from gumun.treebank.drawing.svg import SMALL_SIZE

# Arcs that lie closer than this are one grey band.
_LEAST_STEP = 4


def arcs_of(leaves: Sequence[Leaf]) -> list[tuple[int, int]]:
    """The places of each dependent and its head."""
    return [(index, leaf.head - 1) for index, leaf in enumerate(leaves) if leaf.head and leaf.head <= len(leaves)]


def place_arcs(canvas: Canvas, leaves: Sequence[Leaf]) -> None:
    levels = arc_levels(arcs := arcs_of(leaves))
    highest = max(levels.values(), default=0) + 1
    step = 20 if canvas.across else max(_LEAST_STEP, min(11, (canvas.room - 6) / highest))
    for dependent, head in arcs:
        end, away = canvas.anchors[dependent], 6 + step * levels[dependent]
        # An arc leaves its head off centre, clear of the arrow that arrives there.
        turn = 1 if dependent > head else -1
        start, bend = canvas.anchors[head] + 6 * turn, 5 * turn
        at = canvas.at
        route = f"M{at(start, 0)}L{at(start, away - 5)}Q{at(start, away)} {at(start + bend, away)}"
        route += f"L{at(end - bend, away)}Q{at(end, away)} {at(end, away - 5)}"
        _draw_arrow(canvas, route, start, end, away, leaves[dependent])
    top = 6 + step * highest
    for leaf, end in zip(leaves, canvas.anchors, strict=True):
        if leaf.head == 0:
            _draw_arrow(canvas, f"M{canvas.at(end, top)}", end, end, top, leaf)


def arc_levels(arcs: Sequence[tuple[int, int]]) -> dict[int, int]:
    """The height of each dependent's arc: above every shorter arc that it overlaps."""
    # The skyline so far: each height holds from its word to the next one's.
    words, heights = [0], [0]
    levels = {}
    for arc in sorted(arcs, key=lambda arc: abs(arc[0] - arc[1])):
        left, right = sorted(arc)
        under = heights[bisect_right(words, left) - 1 : bisect_left(words, right)] if left < right else []
        level = levels[arc[0]] = max(under, default=0) + 1
        if under:
            covered = slice(bisect_left(words, left), bisect_right(words, right))
            words[covered], heights[covered] = [left, right], [level, heights[covered.stop - 1]]
    return levels


def _draw_arrow(canvas: Canvas, route: str, start: float, end: float, away: float, leaf: Leaf) -> None:
    route += f"L{canvas.at(end, 6)}"
    tip = f"M{canvas.at(end, 0)}L{canvas.at(end - 3, 7)} {canvas.at(end + 3, 7)}"
    if "head" in leaf.errors:
        canvas.elements += [svg.line(route, svg.RED), svg.shape(tip, svg.RED)]
    else:
        canvas.routes.append(route)
        canvas.outlines.append(tip)
    if canvas.across and leaf.label:
        colour = leaf.colour("deprel", svg.INK)
        canvas.elements.append(svg.text((start + end) / 2, -away - 6, leaf.label, SMALL_SIZE, colour))
