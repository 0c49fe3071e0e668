"""Phrase trees, as the Penn, KAIST and Sejong treebanks have them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from gumun.treebank.morphemes import Morpheme


@dataclass(slots=True)
class Token:
    """An overt leaf: 프랑스/NPR+의/PAN."""

    morphemes: list[Morpheme]
    form: str = ""
    space_after: bool = True


@dataclass(slots=True)
class Empty:
    """An empty element: `*pro*`, `*op*`, `*?*`, `0`, or `*T*` with the index of its antecedent."""

    kind: str
    index: int | None = None


@dataclass(slots=True)
class Phrase:
    """NP-SBJ-1 has the category NP, the function tags (SBJ,) and the index 1.

    `penn` marks the root of a tree that is written with Penn's leaves, `(NN cat)`.
    """

    category: str
    children: list[Phrase | Token | Empty] = field(default_factory=list)
    functions: tuple[str, ...] = ()
    index: int | None = None
    penn: bool = field(default=False, compare=False, repr=False)

    def walk(self) -> Iterator[Phrase | Token | Empty]:
        """This phrase and everything below it, parents first and left to right."""
        stack: list[Phrase | Token | Empty] = [self]
        while stack:
            node = stack.pop()
            yield node
            if isinstance(node, Phrase):
                stack.extend(reversed(node.children))

    def tokens(self) -> list[Token]:
        tokens, stack = [], self.children[:]
        while stack:
            node = stack.pop()
            if type(node) is Phrase:
                stack += node.children
            elif type(node) is Token:
                tokens.append(node)
        return tokens[::-1]

    def phrases(self) -> list[Phrase]:
        """This phrase and those below it, level by level."""
        phrases = [self]
        for phrase in phrases:
            for child in phrase.children:
                if type(child) is Phrase:
                    phrases.append(child)
        return phrases

    def replace_tokens(self, replacements: Mapping[int, Sequence[Token]]) -> None:
        """Put others in the place of each token, which is given by its `id`, and drop the phrases left empty."""
        for phrase in reversed(self.phrases()):
            kept = [child for child in phrase.children if not isinstance(child, Phrase) or child.children]
            phrase.children = [new for child in kept for new in replacements.get(id(child), [child])]
