"""A valid tree in linear time, for when a search has found none: the words at fault give up their labels."""

from collections.abc import Callable, Collection
from dataclasses import replace

from gumun.treebank.validity.checking import Fault
from gumun.treebank.validity.constraints import LABEL
from gumun.treebank.validity.tree import Tree

# A word that gives up its label can put another at fault. After so many rounds, all words give up theirs.
_ROUNDS = 4


def made_plain(tree: Tree, faults_of: Callable[[Tree], list[Fault]], plain_upos: Callable[[int], str]) -> Tree:
    """`plain_upos` gives a UPOS that a word may have as a `dep`, or as a `punct`."""
    for _ in range(_ROUNDS):
        if not (faults := faults_of(tree)):
            return tree
        words = {fault.word for fault in faults}
        words |= {word for fault in faults for word, part in fault.grounds[:3] if part == LABEL}
        tree = _with_plain(tree, words, plain_upos)
    return _with_plain(tree, range(1, len(tree.heads)), plain_upos) if faults_of(tree) else tree


def _with_plain(tree: Tree, words: Collection[int], plain_upos: Callable[[int], str]) -> Tree:
    """A mark that hangs from its neighbour and governs no word crosses nothing."""
    heads, deprels, upos = list(tree.heads), list(tree.deprels), list(tree.upos)
    for word in words:
        upos[word] = plain_upos(word)
        if heads[word]:
            deprels[word] = "punct" if upos[word] == "PUNCT" else "dep"
    marks = {word for word in words if deprels[word] == "punct" and heads[word]}
    waiting = list(tree.dependents(0))
    while waiting:  # from the root down, so that a mark's own head is settled first
        if heads[word := waiting.pop()] in marks:
            heads[word] = heads[heads[word]]
        waiting += tree.dependents(word)
    first_word = next(word for word in range(1, len(heads)) if word not in marks)
    for mark in marks:
        heads[mark] = mark + 1 if mark < first_word else mark - 1
    return replace(tree, heads=heads, deprels=deprels, upos=upos)
