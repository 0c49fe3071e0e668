"""Trees for a paper, as SVG or LaTeX: always from left to right, in black, with the rows that the author chooses."""

from collections.abc import Iterable, Sequence

from gumun.treebank.drawing import Drawable, has_only_phrases, svg, tikz
from gumun.treebank.drawing.arcs import place_arcs
from gumun.treebank.drawing.canvas import Canvas, Leaf
from gumun.treebank.drawing.phrases import leaves_of_phrase, place_phrases
from gumun.treebank.drawing.rows import cells_of, chosen_rows

Rows = str | Sequence[str] | None
_BETWEEN_TREES = 16


def svg_figure(sentences: Iterable[Drawable], rows: Rows = None) -> str:
    """One SVG file with the sentences below one another. `rows` is a list such as ["form", "xpos", "Gloss"]."""
    trees, width, height = [], 0.0, 0.0
    for sentence in sentences:
        canvas = Canvas(leaves := _leaves(sentence, rows), across=True)
        if sentence.tree and has_only_phrases(sentence):
            place_phrases(canvas, sentence.tree, ())
        else:
            place_arcs(canvas, leaves)
        _, top, own_width, own_height = canvas.box()
        trees.append(svg.group(canvas.parts(), height - top, sentence.text))
        width, height = max(width, own_width), height + own_height + _BETWEEN_TREES
    return svg.file(width, max(height - _BETWEEN_TREES, 0), trees)


def tikz_figure(sentences: Iterable[Drawable], rows: Rows = None) -> str:
    """A picture for each sentence, after a comment that names the packages for it."""
    pictures = []
    for sentence in sentences:
        leaves, tree = _leaves(sentence, rows), sentence.tree if has_only_phrases(sentence) else None
        package, picture = (
            ("forest", tikz.forest(tree, leaves)) if tree else ("tikz-dependency", tikz.dependency(leaves))
        )
        pictures.append(f"% \\usepackage{{kotex,{package}}}\n{picture}")
    return "\n".join(pictures)


def _leaves(sentence: Drawable, rows: Rows) -> list[Leaf]:
    words = zip(sentence.words, cells_of(sentence.words, chosen_rows(rows)), strict=True)
    leaves = [
        Leaf(first, morphemes=others, label="" if word.deprel == "_" else word.deprel, head=word.head)
        for word, (first, *others) in words
    ]
    return leaves_of_phrase(sentence.tree, leaves) if sentence.tree and has_only_phrases(sentence) else leaves


FIGURES = {"svg": svg_figure, "tikz": tikz_figure}
