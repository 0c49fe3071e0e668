"""Head-final and UD order for conj, flat and fixed.

Korean puts the head last: in 사과와 배를 the case is on 배를, and Chun et al. (2018, section 5) attach 사과와 to it.
UD makes the first word the head.
"""

from gumun.treebank.editing.direction import REORDERED, turn_head_first, turn_head_last
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Sentence


def to_ud_order(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """A copy in which conj, flat and fixed point from left to right. Any tree gives a tree.

    The chain 사과와 > 배와 > 감을 becomes 사과와 with two conjuncts, each of which keeps its own dependents.
    The dependents of a name or a fixed expression belong to all of it, and so move to its first word.
    """
    tree = TreeEditor(sentence.copy(), explain=explain)
    turn_head_first(tree, REORDERED)
    return tree.sentence


def to_head_final(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """A copy in which conj, flat and fixed point from right to left.

    `to_ud_order` undoes it, but for a dependent that hangs inside a name from its last word.
    """
    tree = TreeEditor(sentence.copy(), explain=explain)
    turn_head_last(tree)
    return tree.sentence
