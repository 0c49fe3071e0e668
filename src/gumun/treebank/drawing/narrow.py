"""Drawings that fit a phone, however long the sentence: a word a row, with its morphemes below it."""

from collections.abc import Collection, Iterator, Sequence

from gumun.treebank.drawing import svg
from gumun.treebank.drawing.canvas import LINE, ROW, Canvas, Leaf
from gumun.treebank.drawing.phrases import phrase_name
from gumun.treebank.drawing.svg import FORM_SIZE, SMALL_SIZE
from gumun.treebank.phrase import Phrase

# A window of 400 pixels, less the margins of the page and a scroll bar.
WIDTH = 360
# The most of it that the arcs, or the indents of phrases, take.
TREE_WIDTH = 96


class NarrowCanvas(Canvas):
    def __init__(self, leaves: Sequence[Leaf] = ()) -> None:
        super().__init__([], across=False)
        self.room = TREE_WIDTH
        left = 10 + max((svg.text_width(leaf.label, SMALL_SIZE) for leaf in leaves), default=0)
        for leaf in leaves:
            self.anchors.append(self.length + ROW / 2)
            if leaf.label:
                self.write(4, leaf.label, SMALL_SIZE, leaf.colour("deprel", svg.INK))
            self.write_word(leaf, left, WIDTH - TREE_WIDTH - 4)

    def write(self, x: float, content: str, size: float, colour: str, word: int = 0) -> float:
        """On the current row. Returns where the next text may start."""
        self.elements.append(svg.text(x, self.length + ROW / 2 + 4, content, size, colour, "start", word=word))
        self.depth = max(self.depth, end := x + svg.text_width(content, size))
        return end + 6

    def write_word(self, leaf: Leaf, left: float, right: float) -> None:
        x = left
        for number, piece in enumerate(_wrapped(list(leaf.form), FORM_SIZE, right - left)):
            self.length += LINE * bool(number)
            x = self.write(left, piece, FORM_SIZE, leaf.colour("form", svg.INK), leaf.id)
        if leaf.upos:
            if x + svg.text_width(leaf.upos, SMALL_SIZE) > right:
                x, self.length = left, self.length + LINE
            self.write(x, leaf.upos, SMALL_SIZE, leaf.colour("upos", svg.BLUE))
        morphemes = ["+" * bool(number) + morpheme for number, morpheme in enumerate(leaf.morphemes)]
        for line in _wrapped(morphemes, SMALL_SIZE, right - left):
            self.length += LINE
            self.write(left, line, SMALL_SIZE, leaf.colour("morphemes", svg.GREY))
        self.length += ROW


def _wrapped(parts: Sequence[str], size: float, width: float) -> Iterator[str]:
    line = ""
    for part in parts:
        for piece in part if svg.text_width(part, size) > width else [part]:
            if line and svg.text_width(line + piece, size) > width:
                yield line
                line = ""
            line += piece
    if line:
        yield line


def outline(tree: Phrase, leaves: Sequence[Leaf], wrong: Collection[int]) -> Canvas:
    """A row for each phrase, with a line down past what it holds. Its name would not fit beside the words."""
    depths = {id(tree): 0}
    for phrase in tree.phrases():
        depths |= {id(child): depths[id(phrase)] + 1 for child in phrase.children}
    canvas, words, step = NarrowCanvas(), iter(leaves), min(12, 1.5 * TREE_WIDTH / max(1, *depths.values()))
    rows: dict[int, float] = {}
    for node in tree.walk():
        rows[id(node)], left = canvas.length + ROW / 2, depths[id(node)] * step
        if isinstance(node, Phrase) and node.children:
            canvas.write(left, phrase_name(node), SMALL_SIZE, svg.RED if id(node) in wrong else svg.INK)
            canvas.length += LINE + 2
        else:
            canvas.write_word(next(words), left, WIDTH - 4)
    for phrase in tree.phrases():
        if phrase.children:
            x = round(depths[id(phrase)] * step + 2)
            canvas.routes.append(f"M{x} {rows[id(phrase)] + 8:.0f}V{rows[id(phrase.children[-1])]:.0f}")
            canvas.routes += [f"M{x} {rows[id(child)]:.0f}h{max(step - 4, 2):.0f}" for child in phrase.children]
    return canvas
