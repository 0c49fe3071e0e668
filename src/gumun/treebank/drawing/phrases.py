"""A phrase tree over the words of a canvas."""

from collections.abc import Collection, Sequence
from itertools import accumulate

from gumun.treebank.drawing import svg
from gumun.treebank.drawing.canvas import GAP, LINE, Canvas, Leaf
from gumun.treebank.drawing.svg import SMALL_SIZE
from gumun.treebank.phrase import Empty, Phrase, Token


def leaves_of_phrase(tree: Phrase, words: Sequence[Leaf]) -> list[Leaf]:
    """The words, with the empty elements put between them."""
    overt = iter(words)
    leaves = []
    for node in tree.walk():
        if isinstance(node, Token):
            leaves.append(next(overt, None) or Leaf(node.form, morphemes=list(map(str, node.morphemes))))
        elif isinstance(node, Empty):
            leaves.append(Leaf(node.kind if node.index is None else f"{node.kind}-{node.index}"))
        elif not node.children:
            leaves.append(Leaf(""))
    # A phrase over one word has its name in that word's column.
    ends = [node for node in tree.walk() if not (isinstance(node, Phrase) and node.children)]
    at = {id(node): index for index, node in enumerate(ends)}
    for node in reversed(list(tree.walk())):
        if isinstance(node, Phrase) and len(node.children) == 1 and id(node.children[0]) in at:
            index = at[id(node)] = at[id(node.children[0])]
            room = max(leaves[index].room, svg.text_width(phrase_name(node), SMALL_SIZE))
            leaves[index] = leaves[index]._replace(room=room)
    return leaves


def place_phrases(canvas: Canvas, tree: Phrase, wrong: Collection[int]) -> None:
    nodes = list(tree.walk())
    ends = [node for node in nodes if not (isinstance(node, Phrase) and node.children)]
    along = {id(node): anchor for node, anchor in zip(ends, canvas.anchors, strict=True)}
    height = {id(node): 0 for node in ends}
    phrases = [node for node in reversed(nodes) if isinstance(node, Phrase) and node.children]
    room = [0.0] * (len(phrases) + 1)
    for phrase in phrases:
        along[id(phrase)] = (along[id(phrase.children[0])] + along[id(phrase.children[-1])]) / 2
        level = height[id(phrase)] = 1 + max(height[id(child)] for child in phrase.children)
        room[level] = max(room[level], LINE if canvas.across else svg.text_width(phrase_name(phrase), SMALL_SIZE) + 4)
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
        canvas.routes.append(route)
        canvas.elements.append(svg.text(x, y, phrase_name(phrase), SMALL_SIZE, colour))
    canvas.reach = far[height[id(tree)]]


def phrase_name(phrase: Phrase) -> str:
    return "-".join([phrase.category, *phrase.functions, *([] if phrase.index is None else [str(phrase.index)])])
