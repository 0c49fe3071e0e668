"""The words of a drawing, in a row or a column, and the room for a tree beside them."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

from gumun.treebank.drawing import svg

FORM_SIZE, SMALL_SIZE = 15, 12
ROW, LINE, GAP = 22, 16, 14


class Leaf(NamedTuple):
    """The texts that stand for one word."""

    form: str
    upos: str = ""
    morphemes: Sequence[str] = ()
    label: str = ""
    errors: Collection[str] = ()
    head: int | None = None

    def colour(self, part: str, usual: str) -> str:
        return svg.RED if part in self.errors else usual

    @property
    def width(self) -> float:
        small = (svg.text_width(part, SMALL_SIZE) for part in (self.upos, *self.morphemes))
        label = svg.text_width(self.label, SMALL_SIZE) + GAP
        return max(svg.text_width(self.form, FORM_SIZE), label, *small) + GAP


class Canvas:
    """The words, and room for a tree that is placed by distance along the sentence and away from it."""

    def __init__(self, leaves: Sequence[Leaf], across: bool) -> None:
        self.across = across
        self.elements: list[str] = []
        self.anchors: list[float] = []
        self.length = self.depth = self.reach = 0.0
        if across:
            self._write_columns(leaves)
        else:
            self._write_rows(leaves)

    def _write_columns(self, leaves: Sequence[Leaf]) -> None:
        for leaf in leaves:
            x = self.length + leaf.width / 2
            self.elements.append(svg.text(x, 18, leaf.form, FORM_SIZE, leaf.colour("form", svg.INK)))
            below = [(leaf.upos, leaf.colour("upos", svg.BLUE))] if leaf.upos else []
            below += [(morpheme, leaf.colour("morphemes", svg.GREY)) for morpheme in leaf.morphemes]
            for row, (content, colour) in enumerate(below):
                self.elements.append(svg.text(x, 36 + row * LINE, content, SMALL_SIZE, colour))
            self.anchors.append(x)
            self.length += leaf.width
            self.depth = max(self.depth, 28 + len(below) * LINE)

    def _write_rows(self, leaves: Sequence[Leaf]) -> None:
        self.anchors = [(row + 0.5) * ROW for row in range(len(leaves))]
        self.length, self.depth = len(leaves) * ROW, 4
        for part, size, usual, contents in (
            ("deprel", SMALL_SIZE, svg.INK, [leaf.label for leaf in leaves]),
            ("form", FORM_SIZE, svg.INK, [leaf.form for leaf in leaves]),
            ("upos", SMALL_SIZE, svg.BLUE, [leaf.upos for leaf in leaves]),
            ("morphemes", SMALL_SIZE, svg.GREY, ["+".join(leaf.morphemes) for leaf in leaves]),
        ):
            for leaf, y, content in zip(leaves, self.anchors, contents, strict=True):
                if content:
                    self.elements.append(svg.text(self.depth, y + 4, content, size, leaf.colour(part, usual), "start"))
            self.depth += max((svg.text_width(content, size) + 6 for content in contents if content), default=0)

    def at(self, along: float, away: float) -> str:
        self.reach = max(self.reach, away)
        return f"{along:.0f} {-away:.0f}" if self.across else f"{-away:.0f} {along:.0f}"

    def finish(self, description: str) -> str:
        start = -self.reach - (LINE + 2 if self.across else 4)
        extent = self.depth - start
        box = (0, start, self.length, extent) if self.across else (start, 0, extent, self.length)
        return svg.drawing(box, self.elements, description)
