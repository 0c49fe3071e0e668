"""Words that act as one in the tree."""

from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Word


def is_below(tree: TreeEditor, word: Word, other: Word) -> bool:
    while word.id and word is not other:
        word = tree.head_of(word)
    return word is other


def absorb(tree: TreeEditor, word: Word, other: Word, rule: str) -> None:
    """Make `other` a leaf below `word`, which takes over its dependents, and its arc if it was the higher."""
    if is_below(tree, word, other):
        tree.attach(word, other.head or 0, rule)
        word.deprel = other.deprel
    for dependent in tree.dependents(other):
        tree.attach(dependent, word.id, rule)
    tree.attach(other, word.id, rule)


def reattach(tree: TreeEditor, word: Word, head: Word, rule: str) -> None:
    """Attach a word, unless that would make a cycle or a second root."""
    if word.head and head.id and not is_below(tree, head, word):
        tree.attach(word, head.id, rule)
