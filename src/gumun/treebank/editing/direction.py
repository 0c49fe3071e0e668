"""Turns conj, flat and fixed around. Both directions repeat one step, in which a word and its head change places."""

from functools import cached_property

from gumun.treebank.editing.tree_editor import TreeEditor

REORDERED = frozenset({"conj", "flat", "fixed"})


class Turning:
    """Turns the arcs in these lists, which have the root at 0. A parser does so for every other sentence."""

    def __init__(self, heads: list[int], deprels: list[str]) -> None:
        self.heads, self.deprels = heads, deprels
        # For each word, the one whose label it has now.
        self.sources = list(range(len(heads)))
        self.moved: set[int] = set()
        # The words that have changed places with each other, by any one of them.
        self._groups: dict[int, list[int]] = {}

    def head_first(self, labels: frozenset[str] = REORDERED) -> None:
        heads, deprels = self.heads, self.deprels
        turned = {deprel for deprel in set(deprels) if deprel.partition(":")[0] in labels}
        for word in range(1, len(heads)) if turned else ():
            while deprels[word] in turned and heads[word] > word:
                self._promote(word)

    def head_last(self) -> None:
        for word in reversed(range(len(self.heads))):
            while 0 < self.heads[word] < word and self.deprels[word].partition(":")[0] in REORDERED:
                self._promote(word)

    def links_of(self, word: int) -> list[int]:
        """The words whose arcs were turned in this word's coordination or name."""
        return sorted(self._groups.get(word, ()))[:-1]

    @cached_property
    def _dependents(self) -> list[set[int]]:
        found: list[set[int]] = [set() for _ in self.heads]
        for word, head in enumerate(self.heads[1:], 1):
            found[head].add(word)
        return found

    def _attach(self, word: int, head: int) -> None:
        if "_dependents" in vars(self):  # conjuncts do without them
            self._dependents[self.heads[word]].discard(word)
            self._dependents[head].add(word)
        self.heads[word] = head
        self.moved.add(word)

    def _promote(self, word: int) -> None:
        head = self.heads[word]
        if not self.deprels[word].startswith("conj"):
            # What follows the whole expression changes sides, so that the other direction can give it back.
            following = [dependent for dependent in self._dependents[word] if dependent > max(word, head)]
            for dependent in self._dependents[head] - {word}:
                self._attach(dependent, word)
            for dependent in following:
                self._attach(dependent, head)
        self._attach(word, self.heads[head])
        self._attach(head, word)
        small, large = sorted([self._groups.setdefault(one, [one]) for one in (word, head)], key=len)
        if small is not large:
            large += small
            self._groups.update(dict.fromkeys(small, large))
        self.deprels[word], self.deprels[head] = self.deprels[head], self.deprels[word]
        self.sources[word], self.sources[head] = self.sources[head], self.sources[word]


def turn_head_first(tree: TreeEditor, deprels: frozenset[str]) -> bool:
    """Make the arcs with these labels point from left to right, and tell whether any did not."""
    turning = _turning(tree)
    turning.head_first(deprels)
    _apply(turning, tree, "ud-order")
    return bool(turning.moved)


def turn_head_last(tree: TreeEditor) -> None:
    turning = _turning(tree)
    turning.head_last()
    _apply(turning, tree, "head-final")


def _turning(tree: TreeEditor) -> Turning:
    return Turning([0, *[word.head or 0 for word in tree.words]], ["", *[word.deprel for word in tree.words]])


def _apply(turning: Turning, tree: TreeEditor, rule: str) -> None:
    probabilities = [None, *[word.probability for word in tree.words]]
    for number in turning.moved:
        word = tree.words[number - 1]
        tree.attach(word, turning.heads[number], rule)
        tree.record(word, rule)
        word.deprel, word.probability = turning.deprels[number], probabilities[turning.sources[number]]
