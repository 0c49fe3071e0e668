"""Head-final and UD order for conj, flat and fixed.

Korean puts the head last: in 사과와 배를 the case is on 배를, and Chun et al. (2018, section 5) attach 사과와 to it.
UD makes the first word the head. Both directions repeat one step, in which a word and its head change places.
"""

from gumun.conversion.editing import TreeEditor
from gumun.treebank.sentence import Sentence, Word

REORDERED = frozenset({"conj", "flat", "fixed"})


def to_ud_order(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """A copy in which conj, flat and fixed point from left to right. Any tree gives a tree.

    The chain 사과와 > 배와 > 감을 becomes 사과와 with two conjuncts, each of which keeps its own dependents.
    The dependents of a name or a fixed expression belong to all of it, and so move to its first word.
    """
    tree = TreeEditor(sentence.copy(), explain=explain)
    turn_head_first(tree, REORDERED)
    return tree.sentence


def turn_head_first(tree: TreeEditor, deprels: frozenset[str]) -> bool:
    """Make the arcs with these labels point from left to right, and tell whether any did not."""
    turned = False
    for word in tree.words:
        while (word.head or 0) > word.id and word.deprel.partition(":")[0] in deprels:
            _promote(tree, word, "ud-order")
            turned = True
    return turned


def to_head_final(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """A copy in which conj, flat and fixed point from right to left.

    `to_ud_order` undoes it, but for a dependent that hangs inside a name from its last word.
    """
    tree = TreeEditor(sentence.copy(), explain=explain)
    for word in reversed(tree.words):
        while 0 < (word.head or 0) < word.id and word.deprel.partition(":")[0] in REORDERED:
            _promote(tree, word, "head-final")
    return tree.sentence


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
