"""Phrase trees as labelled spans, and back. Empty elements, and phrases that hold nothing else, have no span."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from gumun.treebank.phrase import Empty, Phrase, Token

# The comment that says why a sentence got a flat tree instead of a parse.
FLAT_COMMENT = "flat_tree"
# The comment of a sentence whose trees, gold or predicted, are written with Penn's leaves.
PENN_COMMENT = "# leaves = Penn"


class Span(NamedTuple):
    start: int
    end: int
    phrase: Phrase


def _positions(tree: Phrase, by_morpheme: bool) -> Iterator[tuple[int, int, Phrase | Empty]]:
    """Each phrase and empty element with its start and end, children first."""
    position = 0
    stack: list[tuple[Phrase | Token | Empty, int | None]] = [(tree, None)]
    while stack:
        node, start = stack.pop()
        if isinstance(node, Token):
            position += max(len(node.morphemes), 1) if by_morpheme else 1
        elif isinstance(node, Empty) or start is not None:
            yield position if start is None else start, position, node
        else:
            stack.append((node, position))
            stack.extend([(child, None) for child in reversed(node.children)])


def phrase_spans(tree: Phrase, *, by_morpheme: bool) -> list[Span]:
    """Children before parents, so the root is last. Positions count tokens or morphemes."""
    return [Span(a, b, node) for a, b, node in _positions(tree, by_morpheme) if a < b and isinstance(node, Phrase)]


def empty_elements(tree: Phrase, *, by_morpheme: bool) -> list[tuple[int, str]]:
    """The kind of each empty element, after the number of tokens or morphemes that come before it."""
    return [(start, node.kind) for start, _, node in _positions(tree, by_morpheme) if isinstance(node, Empty)]


def build_tree(spans: Iterable[Span], tokens: Sequence[Token]) -> Phrase:
    """Fill childless phrases over spans of tokens. Parents come first, left to right, and the first covers all."""
    top = Phrase("")
    stack, position = [Span(0, len(tokens) + 1, top)], 0

    def advance(to: int) -> None:
        nonlocal position
        while position < to:
            stack[-1].phrase.children.append(tokens[position])
            position += 1
            while stack[-1].end == position:
                stack.pop()

    for span in spans:
        advance(span.start)
        stack[-1].phrase.children.append(span.phrase)
        stack.append(span)
    advance(len(tokens))
    (root,) = top.children
    assert isinstance(root, Phrase)
    return root
