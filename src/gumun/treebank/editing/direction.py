"""Turns conj, flat and fixed around. Both directions repeat one step, in which a word and its head change places."""

from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Word

REORDERED = frozenset({"conj", "flat", "fixed"})


def turn_head_first(tree: TreeEditor, deprels: frozenset[str]) -> bool:
    """Make the arcs with these labels point from left to right, and tell whether any did not."""
    turned = False
    for word in tree.words:
        while (word.head or 0) > word.id and word.deprel.partition(":")[0] in deprels:
            _promote(tree, word, "ud-order")
            turned = True
    return turned


def turn_head_last(tree: TreeEditor) -> None:
    for word in reversed(tree.words):
        while 0 < (word.head or 0) < word.id and word.deprel.partition(":")[0] in REORDERED:
            _promote(tree, word, "head-final")


def _promote(tree: TreeEditor, word: Word, rule: str) -> None:
    head = tree.head_of(word)
    if not word.deprel.startswith("conj"):
        # What follows the whole expression changes sides, so that the other direction can give it back.
        following = [dependent for dependent in tree.dependents(word) if dependent.id > max(word.id, head.id)]
        for dependent in tree.dependents(head):
            if dependent is not word:
                tree.attach(dependent, word.id, rule)
        for dependent in following:
            tree.attach(dependent, head.id, rule)
    tree.swap_with_head(word, word.deprel, rule)
