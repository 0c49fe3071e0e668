"""The words of a drawing, in a row or a column, and the room for a tree beside them."""

import math
from collections import defaultdict
from collections.abc import Collection, Sequence
from typing import NamedTuple

from gumun.treebank.drawing import svg
from gumun.treebank.drawing.svg import FORM_SIZE, SMALL_SIZE

ROW, LINE, GAP, COLUMN_GAP = 22, 16, 14, 8


class Leaf(NamedTuple):
    """The texts that stand for one word."""

    form: str
    upos: str = ""
    morphemes: Sequence[str] = ()
    label: str = ""
    errors: Collection[str] = ()
    head: int | None = None
    probability: str = ""
    id: int = 0
    # The width of what stands above the word.
    room: float = 0

    def colour(self, part: str, usual: str) -> str:
        return svg.RED if part in self.errors else usual

    @property
    def width(self) -> float:
        small = (svg.text_width(part, SMALL_SIZE) for part in (self.upos, self.probability, *self.morphemes))
        return max(svg.text_width(self.form, FORM_SIZE), self.room, *small) + COLUMN_GAP


def columns(leaves: Sequence[Leaf]) -> tuple[list[float], float]:
    """The middle of each word in a row, and the row's length. Words stand close, but an arc must hold its label."""
    spans: dict[int, list[tuple[int, float]]] = defaultdict(list)
    for at, leaf in enumerate(leaves):
        if leaf.head and leaf.head - 1 != at:
            left, right = sorted((at, leaf.head - 1))
            spans[right].append((left, svg.text_width(leaf.label, SMALL_SIZE) + GAP))
    middles: list[float] = []
    end = 0.0
    for at, leaf in enumerate(leaves):
        half = max(leaf.width, svg.text_width(leaf.label, SMALL_SIZE) + GAP if leaf.head == 0 else 0) / 2
        middles.append(max([end + half, *(middles[left] + room for left, room in spans[at])]))
        end = middles[-1] + half
    return middles, end


class Canvas:
    """The words, and room for a tree that is placed by distance along the sentence and away from it."""

    def __init__(self, leaves: Sequence[Leaf], across: bool) -> None:
        self.across = across
        self.elements: list[str] = []
        # The grey lines and arrowheads, which each become one path.
        self.routes: list[str] = []
        self.outlines: list[str] = []
        self.anchors: list[float] = []
        self.length = self.depth = self.reach = 0.0
        # How far from the words the arcs may go.
        self.room = math.inf
        if across:
            self._write_columns(leaves)
        else:
            self._write_rows(leaves)

    def _write_columns(self, leaves: Sequence[Leaf]) -> None:
        self.anchors, self.length = columns(leaves)
        # An arc's probability stands at the tip of its arrow.
        top = LINE - 2 if any(leaf.probability for leaf in leaves) else 0
        for leaf, x in zip(leaves, self.anchors, strict=True):
            if leaf.probability:
                self.elements.append(svg.text(x, 13, leaf.probability, SMALL_SIZE, svg.GREY))
            self.elements.append(
                svg.text(x, top + 18, leaf.form, FORM_SIZE, leaf.colour("form", svg.INK), word=leaf.id)
            )
            below = [(leaf.upos, leaf.colour("upos", svg.BLUE))] if leaf.upos else []
            below += [(morpheme, leaf.colour("morphemes", svg.GREY)) for morpheme in leaf.morphemes]
            for row, (content, colour) in enumerate(below):
                self.elements.append(svg.text(x, top + 36 + row * LINE, content, SMALL_SIZE, colour))
            self.depth = max(self.depth, top + 28 + len(below) * LINE)

    def _write_rows(self, leaves: Sequence[Leaf]) -> None:
        self.anchors = [(row + 0.5) * ROW for row in range(len(leaves))]
        self.length, self.depth = len(leaves) * ROW, 4
        for part, size, usual, contents in (
            ("deprel", SMALL_SIZE, svg.INK, [leaf.label for leaf in leaves]),
            ("probability", SMALL_SIZE, svg.GREY, [leaf.probability for leaf in leaves]),
            ("form", FORM_SIZE, svg.INK, [leaf.form for leaf in leaves]),
            ("upos", SMALL_SIZE, svg.BLUE, [leaf.upos for leaf in leaves]),
            ("morphemes", SMALL_SIZE, svg.GREY, ["+".join(leaf.morphemes) for leaf in leaves]),
        ):
            for leaf, y, content in zip(leaves, self.anchors, contents, strict=True):
                if content:
                    colour, word = leaf.colour(part, usual), leaf.id if part == "form" else 0
                    self.elements.append(svg.text(self.depth, y + 4, content, size, colour, "start", word=word))
            self.depth += max((svg.text_width(content, size) + 6 for content in contents if content), default=0)

    def at(self, along: float, away: float) -> str:
        if away > self.reach:
            self.reach = away
        return f"{round(along)} {-round(away)}" if self.across else f"{-round(away)} {round(along)}"

    def box(self) -> tuple[float, float, float, float]:
        """Left, top, width and height."""
        start = -self.reach - (LINE + 4 if self.across else 4)
        extent = self.depth - start
        return (0, start, self.length, extent) if self.across else (start, 0, extent, self.length)

    def parts(self) -> list[str]:
        paths = [svg.line("".join(self.routes))] if self.routes else []
        paths += [svg.shape("Z".join(self.outlines), svg.GREY)] if self.outlines else []
        return paths + self.elements

    def finish(self, description: str) -> str:
        return svg.drawing(self.box(), self.parts(), description)
