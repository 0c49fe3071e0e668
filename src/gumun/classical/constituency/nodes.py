"""Trees as the grammars see them: one terminal for each morpheme, under its tag."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from gumun.treebank.morphemes import Morpheme
from gumun.treebank.phrase import Empty, Phrase, Token

TOP = "<top>"
# PKT has both a phrase and a tag named VV, so the label of a tag starts with a mark.
TAG_MARK = "/"
# An empty element is a terminal whose tag is this mark and its kind.
EMPTY_MARK = "∅"


class Node(NamedTuple):
    """A phrase with its children, or a tag with its terminal. In a subtree, a node with neither is left open."""

    label: str
    children: tuple[Node, ...] = ()
    terminal: str | None = None

    def walk(self) -> Iterator[Node]:
        """Parents first and left to right."""
        stack = [self]
        while stack:
            node = stack.pop()
            yield node
            stack.extend(reversed(node.children))

    def frontier(self) -> list[Node]:
        return [node for node in self.walk() if not node.children]

    def rule(self) -> Node:
        """The subtree of height one."""
        return Node(self.label, tuple([Node(child.label) for child in self.children])) if self.children else self

    def __str__(self) -> str:
        name = self.label.removeprefix(TAG_MARK)
        if self.children:
            return f"({name} {' '.join(map(str, self.children))})"
        return name if self.terminal is None else f"({name} {self.terminal})"


def is_tag(label: str) -> bool:
    return label.startswith(TAG_MARK)


def empty_morpheme(kind: str) -> Morpheme:
    return Morpheme(kind, EMPTY_MARK + kind)


def bare_label(label: str) -> str:
    """NP-SBJ^S → NP, and /VV → VV."""
    return label[1:] if is_tag(label) else unannotated(label).category


def unannotated(label: str) -> Phrase:
    """The childless phrase that a label stands for, without its parent annotation."""
    category, *functions = label.partition("^")[0].split("-")
    return Phrase(category, [], tuple(functions))


def read_off(
    tree: Phrase,
    terminal: Callable[[Morpheme], str],
    *,
    function_tags: bool = False,
    parent_annotation: bool = False,
    keeps: Callable[[str], bool] = lambda kind: False,
) -> Node:
    """The tree under `TOP`, without the empty elements that `keeps` refuses and the phrases that they leave bare."""

    def convert(node: Phrase | Token | Empty, parent: str) -> list[Node]:
        if not isinstance(node, Phrase):
            morphemes = node.morphemes if isinstance(node, Token) else [empty_morpheme(node.kind)] * keeps(node.kind)
            return [Node(TAG_MARK + morpheme.tag, (), terminal(morpheme)) for morpheme in morphemes]
        label = "-".join([node.category, *node.functions]) if function_tags else node.category
        children: list[Node] = []
        for child in node.children:
            children += convert(child, label)
        return [Node(f"{label}^{parent}" if parent_annotation else label, tuple(children))] if children else []

    return Node(TOP, tuple(convert(tree, TOP)))
