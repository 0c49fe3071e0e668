"""Sentences drawn as SVG: arcs if the words have heads, else the phrase tree, else the tagged words alone.

A sentence runs across the page if it fits. A longer one runs down it, a word a row, so that no arc leaves the screen.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from importlib import resources
from itertools import accumulate
from typing import NamedTuple, TextIO

from gumun.errors import InputError
from gumun.reports import svg
from gumun.treebank.phrase import Empty, Phrase, Token
from gumun.treebank.sentence import Sentence, Word

# For a word's ID, what is wrong with it: any of form, upos, morphemes, head and deprel.
Errors = Mapping[int, Collection[str]]

PAGE_WIDTH = 1000
FORM_SIZE, SMALL_SIZE = 15, 12
ROW, LINE, GAP = 22, 16, 14


class _Leaf(NamedTuple):
    """The texts that stand for one word."""

    form: str
    upos: str = ""
    morphemes: Sequence[str] = ()
    label: str = ""
    errors: Collection[str] = ()

    def colour(self, part: str, usual: str) -> str:
        return svg.RED if part in self.errors else usual

    @property
    def width(self) -> float:
        small = (svg.text_width(part, SMALL_SIZE) for part in (self.upos, *self.morphemes))
        label = svg.text_width(self.label, SMALL_SIZE) + GAP
        return max(svg.text_width(self.form, FORM_SIZE), label, *small) + GAP


class _Canvas:
    """The words, and room for a tree that is placed by distance along the sentence and away from it."""

    def __init__(self, leaves: Sequence[_Leaf], across: bool) -> None:
        self.across = across
        self.elements: list[str] = []
        self.anchors: list[float] = []
        self.length = self.depth = self.reach = 0.0
        if across:
            self._write_columns(leaves)
        else:
            self._write_rows(leaves)

    def _write_columns(self, leaves: Sequence[_Leaf]) -> None:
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

    def _write_rows(self, leaves: Sequence[_Leaf]) -> None:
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


def draw_tree(sentence: Sentence, *, errors: Errors | None = None, across: bool | None = None) -> str:
    """The sentence as SVG, with `errors` marked in red. `across` overrides the choice of direction."""
    if sentence.tree and all(word.head is None for word in sentence.words):
        return draw_phrases(sentence, across=across)
    leaves = [_leaf(word, (errors or {}).get(word.id, ())) for word in sentence.words]
    canvas = _Canvas(leaves, _fits(leaves) if across is None else across)
    _draw_arcs(canvas, sentence.words, leaves)
    return canvas.finish(sentence.text)


def draw_phrases(sentence: Sentence, *, wrong: Iterable[Phrase] = (), across: bool | None = None) -> str:
    """The sentence's phrase tree as SVG, even if its words have heads, with the `wrong` phrases marked in red."""
    if sentence.tree is None:
        raise InputError(sentence.place, "this sentence has no phrase tree to draw")
    leaves = _leaves_of_phrase(sentence.tree, [_leaf(word)._replace(label="") for word in sentence.words])
    canvas = _Canvas(leaves, _fits(leaves) if across is None else across)
    _draw_phrases(canvas, sentence.tree, set(map(id, wrong)))
    return canvas.finish(sentence.text)


def fits_across(sentence: Sentence) -> bool:
    return _fits([_leaf(word) for word in sentence.words])


def _fits(leaves: Sequence[_Leaf]) -> bool:
    return sum(leaf.width for leaf in leaves) <= PAGE_WIDTH


def _leaf(word: Word, errors: Collection[str] = ()) -> _Leaf:
    label = "" if word.deprel == "_" else word.deprel
    if word.probability is not None:
        label = f"{label} {word.probability:.2f}".strip()
    return _Leaf(word.form, "" if word.upos == "_" else word.upos, list(map(str, word.morphemes)), label, errors)


def _draw_arcs(canvas: _Canvas, words: Sequence[Word], leaves: Sequence[_Leaf]) -> None:
    arcs = [(index, word.head - 1) for index, word in enumerate(words) if word.head and word.head <= len(words)]
    levels = _arc_levels(arcs, len(words))
    step = 20 if canvas.across else 11
    for dependent, head in arcs:
        end, away = canvas.anchors[dependent], 6 + step * levels[dependent]
        # An arc leaves its head off centre, clear of the arrow that arrives there.
        turn = 1 if dependent > head else -1
        start, bend = canvas.anchors[head] + 6 * turn, 5 * turn
        at = canvas.at
        route = f"M{at(start, 0)}L{at(start, away - 5)}Q{at(start, away)} {at(start + bend, away)}"
        route += f"L{at(end - bend, away)}Q{at(end, away)} {at(end, away - 5)}"
        _draw_arrow(canvas, route, end, leaves[dependent])
        # The label stands by the dependent, whose column is wide enough for it.
        if canvas.across and (leaf := leaves[dependent]).label:
            x, anchor = end - 3 * turn, "end" if turn > 0 else "start"
            canvas.elements.append(
                svg.text(x, -away - 4, leaf.label, SMALL_SIZE, leaf.colour("deprel", svg.INK), anchor)
            )
    top = 6 + step * (max(levels.values(), default=0) + 1)
    for word, leaf, end in zip(words, leaves, canvas.anchors, strict=True):
        if word.head == 0:
            _draw_arrow(canvas, f"M{canvas.at(end, top)}", end, leaf)
            if canvas.across and leaf.label:
                canvas.elements.append(svg.text(end, -top - 4, leaf.label, SMALL_SIZE, leaf.colour("deprel", svg.INK)))


def _arc_levels(arcs: Sequence[tuple[int, int]], length: int) -> dict[int, int]:
    """The height of each dependent's arc: above every shorter arc that it overlaps."""
    over_gap = [0] * length
    levels = {}
    for arc in sorted(arcs, key=lambda arc: abs(arc[0] - arc[1])):
        left, right = sorted(arc)
        level = levels[arc[0]] = max(over_gap[left:right], default=0) + 1
        over_gap[left:right] = [level] * (right - left)
    return levels


def _draw_arrow(canvas: _Canvas, route: str, end: float, leaf: _Leaf) -> None:
    colour = leaf.colour("head", svg.GREY)
    canvas.elements.append(svg.line(f"{route}L{canvas.at(end, 6)}", colour))
    canvas.elements.append(svg.shape(f"M{canvas.at(end, 0)}L{canvas.at(end - 3, 7)} {canvas.at(end + 3, 7)}", colour))


def _leaves_of_phrase(tree: Phrase, words: Sequence[_Leaf]) -> list[_Leaf]:
    """The words, with the empty elements put between them."""
    overt = iter(words)
    leaves = []
    for node in tree.walk():
        if isinstance(node, Token):
            leaves.append(next(overt, None) or _Leaf(node.form, morphemes=list(map(str, node.morphemes))))
        elif isinstance(node, Empty):
            leaves.append(_Leaf(node.kind if node.index is None else f"{node.kind}-{node.index}"))
        elif not node.children:
            leaves.append(_Leaf(""))
    return leaves


def _draw_phrases(canvas: _Canvas, tree: Phrase, wrong: Collection[int]) -> None:
    nodes = list(tree.walk())
    ends = [node for node in nodes if not (isinstance(node, Phrase) and node.children)]
    along = {id(node): anchor for node, anchor in zip(ends, canvas.anchors, strict=True)}
    height = {id(node): 0 for node in ends}
    phrases = [node for node in reversed(nodes) if isinstance(node, Phrase) and node.children]
    room = [0.0] * (len(phrases) + 1)
    for phrase in phrases:
        along[id(phrase)] = (along[id(phrase.children[0])] + along[id(phrase.children[-1])]) / 2
        level = height[id(phrase)] = 1 + max(height[id(child)] for child in phrase.children)
        room[level] = max(room[level], LINE if canvas.across else svg.text_width(_name(phrase), SMALL_SIZE) + 4)
    # A level's labels lie between its near and its far edge.
    far = [0.0, *accumulate(GAP + size for size in room[1:])]
    for phrase in phrases:
        middle, level = along[id(phrase)], height[id(phrase)]
        near = far[level] - room[level]
        route = ""
        for child in phrase.children:
            end = along[id(child)]
            route += f"M{canvas.at(middle, near)}L{canvas.at(middle, near - GAP / 2)} {canvas.at(end, near - GAP / 2)}"
            route += f" {canvas.at(end, far[height[id(child)]])}"
        x, y = (middle, -near - 4) if canvas.across else (-near - room[level] / 2, middle + 4)
        colour = svg.RED if id(phrase) in wrong else svg.INK
        canvas.elements += [svg.line(route), svg.text(x, y, _name(phrase), SMALL_SIZE, colour)]
    canvas.reach = far[height[id(tree)]]


def _name(phrase: Phrase) -> str:
    return "-".join([phrase.category, *phrase.functions, *([] if phrase.index is None else [str(phrase.index)])])


def scrolling(drawing: str) -> str:
    """HTML that keeps a drawing at its own size in a narrow window."""
    return f'<div style="overflow-x:auto"><div style="width:max-content">{drawing}</div></div>'


def write_tree_page(sentences: Iterable[Sentence], stream: TextIO) -> None:
    """Write a self-contained page, a sentence at a time, each under its text and its comments."""
    style = (resources.files("gumun.reports") / "templates" / "page.css").read_text("utf-8")
    stream.write(
        '<!DOCTYPE html>\n<html lang="ko"><head><meta charset="utf-8">'
        '<meta name="viewport" content="width=device-width,initial-scale=1">'
        f'<title>gumun</title><style>{style}</style></head><body class="trees">\n'
    )
    for sentence in sentences:
        notes = [comment[1:].strip() for comment in sentence.comments if comment[1:].split("=")[0].strip() != "text"]
        stream.write(
            f"<figure><figcaption>{svg.as_text(sentence.text)}<small>{svg.as_text(' · '.join(notes))}</small>"
            f"</figcaption>{scrolling(draw_tree(sentence))}</figure>\n"
        )
    stream.write("</body></html>\n")
