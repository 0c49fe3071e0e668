"""From a sentence to the morphemes that a grammar parses, and from the parse back to a sentence with a tree."""

from collections.abc import Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from gumun.classical.constituency.nodes import Node, bare_label, empty_morpheme, unannotated
from gumun.treebank.formats.phrase_files import sentence_of
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.notation.surface import spell_token
from gumun.treebank.phrase import Empty, Phrase, Token
from gumun.treebank.sentence import Sentence
from gumun.treebank.spans import PENN_COMMENT


class Leaf(NamedTuple):
    """A morpheme and the index of its word; an empty element has none."""

    morpheme: Morpheme
    word: int | None


def list_leaves(sentence: Sentence, empties: Sequence[tuple[int, str]]) -> list[Leaf]:
    """The morphemes, with each empty element before the word of its index. An unanalysed word is one morpheme."""
    placed = [(gap, 0, Leaf(empty_morpheme(kind), None)) for gap, kind in empties]
    for index, word in enumerate(sentence.words):
        placed += [(index, 1, Leaf(morpheme, index)) for morpheme in word.morphemes or [Morpheme(word.form, "_")]]
    return [leaf for *_, leaf in sorted(placed, key=lambda item: item[:2])]


def token_edges(leaves: Sequence[Leaf]) -> list[bool]:
    """For each boundary between leaves, and the two ends, whether it lies outside every word."""
    inner = [a.word is None or a.word != b.word for a, b in pairwise(leaves)]
    return [True, *inner, True]


def with_tree(sentence: Sentence, leaves: Sequence[Leaf], parse: Node, edges: Sequence[bool]) -> Sentence:
    """A copy of the sentence with the parse as its tree, less any bracket that is not on `edges`.

    A word that a bracket cuts becomes several words, as in PKT, so that leaves and words match one to one.
    """
    position = 0
    pieces: list[tuple[int, Token]] = []

    def convert(node: Node) -> list[Phrase | Leaf]:
        nonlocal position
        start = position
        if not node.children:
            position += 1
            return [Leaf(leaves[start].morpheme._replace(tag=bare_label(node.label)), leaves[start].word)]
        below: list[Phrase | Leaf] = []
        for child in node.children:
            below += convert(child)
        if not (edges[start] and edges[position]):
            return below
        phrase = unannotated(node.label)
        for word, run in groupby(below, lambda item: item.word if isinstance(item, Leaf) else None):
            if word is None:
                phrase.children += [item if isinstance(item, Phrase) else Empty(item.morpheme.form) for item in run]
            else:
                token = Token([leaf.morpheme for leaf in run if isinstance(leaf, Leaf)])
                pieces.append((word, token))
                phrase.children.append(token)
        return [phrase]

    (tree,) = convert(parse.children[0])
    assert isinstance(tree, Phrase)
    word_of = {id(token): word for word, token in pieces}
    tokens = tree.tokens()
    for index, run in groupby(tokens, lambda token: word_of[id(token)]):
        _spell(list(run), sentence.words[index].form, sentence.words[index].space_after)
    parsed = sentence.copy()
    parsed.tree, tree.penn = tree, PENN_COMMENT in sentence.comments
    if len(tokens) > len(sentence.words):
        whole, parsed.words, parsed.multiword_tokens = parsed.words, sentence_of(tree, tokens, sentence.place).words, []
        for word, token in zip(parsed.words, tokens, strict=True):
            source = whole[word_of[id(token)]]
            if token.form == source.form:
                word.upos, word.start, word.end = source.upos, source.start, source.end
            else:
                word.start, word.end = token.morphemes[0].start, token.morphemes[-1].end
            word.morphemes = token.morphemes
    return parsed


def _spell(pieces: Sequence[Token], written: str, space_after: bool) -> None:
    """Divides a word's form among its pieces. After a cut inside a syllable (사|ㄴ in 산) each is spelled anew."""
    rest: str | None = written
    for piece in pieces[:-1]:
        piece.form, piece.space_after = spell_token(piece), False
        rest = rest[len(piece.form) :] if rest and rest.startswith(piece.form) else None
    pieces[-1].form, pieces[-1].space_after = rest or spell_token(pieces[-1]), space_after
