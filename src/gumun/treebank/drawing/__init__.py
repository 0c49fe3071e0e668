"""Sentences drawn as SVG: arcs if the words have heads, else the phrase tree, else the tagged words alone.

A sentence runs across the page if it fits. A longer one runs down it, a word a row, so that no arc leaves the screen.
"""

from collections.abc import Collection, Iterable, Mapping, Sequence
from typing import Protocol

from gumun.errors import InputError, Place
from gumun.treebank.drawing.arcs import place_arcs
from gumun.treebank.drawing.canvas import Canvas, Leaf, columns
from gumun.treebank.drawing.narrow import NarrowCanvas, outline
from gumun.treebank.drawing.phrases import leaves_of_phrase, place_phrases
from gumun.treebank.phrase import Phrase
from gumun.treebank.word import Word

# For a word's ID, what is wrong with it: any of form, upos, morphemes, head and deprel.
Errors = Mapping[int, Collection[str]]

# The widest drawing that runs across the page: some twenty words, which shrink to fit a window of 1,400 pixels.
PAGE_WIDTH = 1500


class Drawable(Protocol):
    """What a drawing reads of a `Sentence`. A sentence draws itself in Jupyter, so the import runs the other way."""

    tree: Phrase | None
    place: Place

    @property
    def words(self) -> Sequence[Word]: ...

    @property
    def text(self) -> str: ...


def draw_tree(sentence: Drawable, *, errors: Errors | None = None, across: bool | None = None) -> str:
    """The sentence as SVG, with `errors` marked in red. `across` overrides the choice of direction."""
    if has_only_phrases(sentence):
        return draw_phrases(sentence, across=across)
    leaves = _leaves(sentence, errors)
    canvas = Canvas(leaves, _fits(leaves) if across is None else across)
    place_arcs(canvas, leaves)
    return canvas.finish(sentence.text)


def draw_phrases(sentence: Drawable, *, wrong: Iterable[Phrase] = (), across: bool | None = None) -> str:
    """The sentence's phrase tree as SVG, even if its words have heads, with the `wrong` phrases marked in red."""
    if sentence.tree is None:
        raise InputError(sentence.place, "this sentence has no phrase tree to draw")
    leaves = _leaves_below(sentence.tree, sentence)
    canvas = Canvas(leaves, _fits(leaves) if across is None else across)
    place_phrases(canvas, sentence.tree, set(map(id, wrong)))
    return canvas.finish(sentence.text)


def draw_narrow_tree(sentence: Drawable, *, errors: Errors | None = None) -> str:
    """As `draw_tree`, within the width of a phone."""
    if has_only_phrases(sentence):
        return draw_narrow_phrases(sentence)
    place_arcs(canvas := NarrowCanvas(leaves := _leaves(sentence, errors)), leaves)
    return canvas.finish(sentence.text)


def draw_narrow_phrases(sentence: Drawable, *, wrong: Iterable[Phrase] = ()) -> str:
    assert sentence.tree is not None
    return outline(sentence.tree, _leaves_below(sentence.tree, sentence), set(map(id, wrong))).finish(sentence.text)


def has_only_phrases(sentence: Drawable) -> bool:
    return sentence.tree is not None and all(word.head is None for word in sentence.words)


def fits_across(sentence: Drawable) -> bool:
    return _fits([_leaf(word) for word in sentence.words])


def _fits(leaves: Sequence[Leaf]) -> bool:
    return columns(leaves)[1] <= PAGE_WIDTH


def _leaves(sentence: Drawable, errors: Errors | None) -> list[Leaf]:
    return [_leaf(word, (errors or {}).get(word.id, ())) for word in sentence.words]


def _leaves_below(tree: Phrase, sentence: Drawable) -> list[Leaf]:
    return leaves_of_phrase(
        tree, [_leaf(word)._replace(label="", head=None, probability="") for word in sentence.words]
    )


def _leaf(word: Word, errors: Collection[str] = ()) -> Leaf:
    label = "" if word.deprel == "_" else word.deprel
    probability = "" if word.probability is None else f"{word.probability:.2f}"
    upos = "" if word.upos == "_" else word.upos
    return Leaf(word.form, upos, list(map(str, word.morphemes)), label, errors, word.head, probability, word.id)


def scrolling(drawing: str) -> str:
    """HTML that lets a drawing scroll in a narrow window."""
    return f'<div style="overflow-x:auto">{drawing}</div>'
