"""Trees as LaTeX that an author can go on editing: arcs for tikz-dependency, and phrases for forest."""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise

from gumun.treebank.drawing.arcs import arc_levels, arcs_of
from gumun.treebank.drawing.canvas import Leaf, columns
from gumun.treebank.drawing.phrases import phrase_name
from gumun.treebank.phrase import Phrase

_ESCAPES = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "|": r"\textbar{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "±": r"$\pm$", "–": "--", "`": r"\textasciigrave{}"}
    # At the start of a row, these two would be read as part of the line break before it.
    | {"[": "{[}", "*": "{*}"}
)
# TeX would join -- into a dash, and '' into a quotation mark.
_LIGATURE = re.compile(r"([-'])(?=\1)")
_EX_A_LEVEL = 3.2
# Of a label as tikz-dependency sets it, against the pixels that a canvas leaves for it.
_POINTS_A_PIXEL = 0.6


def as_latex(text: str) -> str:
    return _LIGATURE.sub("\\1\0", text.replace("\0", "")).translate(_ESCAPES).replace("\0", "{}")


def _as_cell(text: str) -> str:
    """tikz-dependency parts its columns with the usual escape of an ampersand."""
    return as_latex(text).replace(r"\&", r"\symbol{38}")


def dependency(leaves: Sequence[Leaf]) -> str:
    middles, _ = columns(leaves)
    spare = [
        b - a - (one.width + other.width) / 2 for (a, one), (b, other) in pairwise(zip(middles, leaves, strict=True))
    ]
    gaps = [f" \\&[{gap * _POINTS_A_PIXEL:.0f}pt] " if gap >= 2 else r" \& " for gap in spare]
    first, *others = zip(*[map(_as_cell, [leaf.form, *leaf.morphemes]) for leaf in leaves], strict=True)
    rows = ["".join(cell + gap for cell, gap in zip(first, [*gaps, ""], strict=True))]
    rows += [r" \& ".join(f"\\footnotesize {cell}" if cell else "" for cell in row) for row in others]
    levels = arc_levels(arcs_of(leaves))
    edges = []
    for at, leaf in enumerate(leaves):
        label = as_latex(leaf.label)
        if leaf.head == 0:
            height = (max(levels.values(), default=0) + 1.3) * _EX_A_LEVEL
            edges.append(f"\\deproot[edge height={height:.1f}ex]{{{at + 1}}}{{{label}}}")
        elif at in levels:
            options = f"edge height={levels[at] * _EX_A_LEVEL:.1f}ex" + ("" if label else ", hide label")
            edges.append(f"\\depedge[{options}]{{{leaf.head}}}{{{at + 1}}}{{{label}}}")
    text = [r"\begin{deptext}[column sep=3pt]", *(f"  {row} \\\\" for row in rows), r"\end{deptext}"]
    body = "".join(f"  {line}\n" for line in (*text, *edges))
    return f"\\begin{{dependency}}[label style={{draw=none}}]\n{body}\\end{{dependency}}\n"


def forest(tree: Phrase, leaves: Sequence[Leaf]) -> str:
    """`leaves` has one for each token, empty element and empty phrase."""
    return f"\\begin{{forest}}\n{''.join(_branches(tree, iter(leaves), 1))}\n\\end{{forest}}\n"


def _branches(node: object, leaves: Iterator[Leaf], depth: int) -> Iterator[str]:
    indent = "  " * depth
    if not (isinstance(node, Phrase) and node.children):
        leaf = next(leaves)
        lines = [as_latex(leaf.form), *(f"\\footnotesize {as_latex(cell)}" for cell in leaf.morphemes if cell)]
        text = r"\\".join(lines)
        yield f"{indent}[{{{text}}}, align=center, base=top]"
        return
    yield f"{indent}[{{{as_latex(phrase_name(node))}}}"
    for child in node.children:
        yield "\n"
        yield from _branches(child, leaves, depth + 1)
    yield "]"
