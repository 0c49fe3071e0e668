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
        self._links: dict[int, int] = {}  # the arcs to be turned, as they were
        self._dependents: dict[int, set[int]] = {}  # of the words on those arcs

    def head_first(self, labels: frozenset[str] = REORDERED) -> None:
        heads, deprels, turned = self.heads, self.deprels, self._prepare(labels)
        for word in sorted({*self._links, *self._links.values()}):
            while deprels[word] in turned and heads[word] > word:
                self._promote(word)

    def head_last(self) -> None:
        heads, deprels, turned = self.heads, self.deprels, self._prepare(REORDERED)
        for word in sorted({*self._links, *self._links.values()}, reverse=True):
            while deprels[word] in turned and 0 < heads[word] < word:
                self._promote(word)

    def links_of(self, word: int) -> list[int]:
        """The words whose arcs held this word's coordination or name together."""
        return self._groups.get(word, [])

    @cached_property
    def _groups(self) -> dict[int, list[int]]:
        groups: dict[int, list[int]] = {}
        for link, head in reversed(self._links.items()):
            groups[link] = groups.setdefault(head, [])
            groups[link].append(link)
        return groups

    def _prepare(self, labels: frozenset[str]) -> set[str]:
        heads, deprels = self.heads, self.deprels
        turned = {deprel for deprel in set(deprels) if deprel.partition(":")[0] in labels}
        self._links = {word: heads[word] for word, deprel in enumerate(deprels) if deprel in turned}
        if any(not deprel.startswith("conj") for deprel in turned):  # conjuncts keep their own dependents
            self._dependents = {word: set() for word in (*self._links, *self._links.values())}
            for word, head in enumerate(heads):
                if word and head in self._dependents:
                    self._dependents[head].add(word)
        return turned

    def _attach(self, word: int, head: int) -> None:
        if (old := self.heads[word]) in self._dependents:
            self._dependents[old].discard(word)
        if head in self._dependents:
            self._dependents[head].add(word)
        self.heads[word] = head
        self.moved.add(word)

    def _promote(self, word: int) -> None:
        head = self.heads[word]
        if not self.deprels[word].startswith("conj"):
            # What follows the whole expression changes sides, so that the other direction can give it back.
            last = max(word, head)
            following = [dependent for dependent in self._dependents[word] if dependent > last]
            for dependent in self._dependents[head] - {word}:
                self._attach(dependent, word)
            for dependent in following:
                self._attach(dependent, head)
        self._attach(word, self.heads[head])
        self._attach(head, word)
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
    for number in turning.moved:
        word = tree.words[number - 1]
        tree.attach(word, turning.heads[number], rule)
        tree.record(word, rule)
    tree.pass_labels({number: turning.sources[number] for number in turning.moved})
