"""Head-final and UD order for conj, flat and fixed.

Korean puts the head last: in 사과와 배를 the case is on 배를, and Chun et al. (2018, section 5) attach 사과와 to it.
UD makes the first word the head. Both directions repeat one step, in which a word and its head change places.
"""

from gumun.treebank.sentence import Sentence, Word

REORDERED = frozenset({"conj", "flat", "fixed"})


def to_ud_order(sentence: Sentence) -> Sentence:
    """A copy in which conj, flat and fixed point from left to right. Any tree gives a tree.

    The chain 사과와 > 배와 > 감을 becomes 사과와 with two conjuncts, each of which keeps its own dependents. The dependents of
    a name or a fixed expression belong to all of it, and so move to its first word.
    """
    tree = _Tree(sentence)
    for word in tree.words:
        while _is_reordered(word) and (word.head or 0) > word.id:
            tree.promote(word)
    return tree.sentence


def to_head_final(sentence: Sentence) -> Sentence:
    """A copy in which conj, flat and fixed point from right to left.

    `to_ud_order` undoes it, but for a dependent that hangs inside a name from its last word.
    """
    tree = _Tree(sentence)
    for word in reversed(tree.words):
        while _is_reordered(word) and (word.head or 0) < word.id:
            tree.promote(word)
    return tree.sentence


def _is_reordered(word: Word) -> bool:
    return bool(word.head) and word.deprel.partition(":")[0] in REORDERED


class _Tree:
    """A copy of a sentence that knows each word's dependents."""

    def __init__(self, sentence: Sentence) -> None:
        self.sentence = sentence.copy()
        self.words = self.sentence.words
        self.dependents: list[set[int]] = [set() for _ in range(len(self.words) + 1)]
        for word in self.words:
            self.dependents[word.head or 0].add(word.id)

    def attach(self, word: Word, head: int) -> None:
        self.dependents[word.head or 0].discard(word.id)
        self.dependents[head].add(word.id)
        word.head = head

    def promote(self, word: Word) -> None:
        """Put a word in its head's place, with the head below it."""
        head = self.words[(word.head or 0) - 1]
        self.attach(word, head.head or 0)
        if not word.deprel.startswith("conj"):
            # What follows the whole expression changes sides, so that the other direction can give it back.
            last = max(word.id, head.id)
            following = [dependent for dependent in self.dependents[word.id] if dependent > last]
            for dependent in list(self.dependents[head.id]):
                self.attach(self.words[dependent - 1], word.id)
            for dependent in following:
                self.attach(self.words[dependent - 1], head.id)
        self.attach(head, word.id)
        word.deprel, head.deprel = head.deprel, word.deprel
        word.probability, head.probability = head.probability, word.probability
