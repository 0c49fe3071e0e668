"""Finding the faults of a tree, and the constraints that a treebank obeys."""

from collections.abc import Collection, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gumun.treebank.sentence import Sentence
from gumun.treebank.validity.constraints import CONSTRAINTS, Arc, Constraint, Grounds
from gumun.treebank.validity.morpheme_upos import upos_by_morphemes
from gumun.treebank.validity.tree import Tree, universal

NAMES = tuple(constraint.name for constraint in CONSTRAINTS)


class Fault(NamedTuple):
    name: str
    word: int
    grounds: Grounds


class Checker:
    def __init__(self, names: Collection[str]) -> None:
        self._constraints = [constraint for constraint in CONSTRAINTS if constraint.name in names]
        self.reads_morphemes = "upos-of-morphemes" in names
        self._suspicions = lru_cache(maxsize=1 << 16)(self._find_suspicions)

    def _find_suspicions(self, upos: str, deprel: str, head_deprel: str, by_morphemes: str) -> list[Constraint]:
        arc = Arc(upos, deprel, head_deprel, by_morphemes, universal(deprel), universal(head_deprel))
        return [constraint for constraint in self._constraints if constraint.suspects(arc)] if deprel else []

    def suspicions(self, tree: Tree) -> Iterator[list[Constraint]]:
        """For the root and each word, the constraints that it may break."""
        if not tree.by_morphemes:
            reads = self.reads_morphemes
            tree.by_morphemes = upos_by_morphemes(tree.lemmas, tree.xpos) if reads else [""] * len(tree.heads)
        above = map(tree.deprels.__getitem__, tree.heads)
        return map(self._suspicions, tree.upos, tree.deprels, above, tree.by_morphemes)

    def faults(self, tree: Tree) -> list[Fault]:
        return [
            Fault(constraint.name, word, grounds)
            for word, suspicions in enumerate(self.suspicions(tree))
            if suspicions
            for constraint in suspicions
            if (grounds := constraint.grounds(tree, word))
        ]


@lru_cache(maxsize=16)
def checker_of(names: tuple[str, ...] = NAMES) -> Checker:
    return Checker(names)


def find_faults(sentence: Sentence) -> list[Fault]:
    return checker_of().faults(Tree.of(sentence))


def obeyed_constraints(trees: Sequence[Tree], presumed: Collection[str] = NAMES) -> list[str]:
    """The names of those that these trees obey. One that no word puts to the test must be among the `presumed`."""
    words = sum(len(tree.heads) - 1 for tree in trees)
    blank = {name for name in ("upos", "lemmas", "xpos") if all(set(getattr(t, name)) <= {"", "_"} for t in trees)}
    allowance = {one.name: int(one.tolerance * words) for one in CONSTRAINTS if blank.isdisjoint(one.reads)}
    tested, checker = set(presumed), Checker(allowance)
    for tree in trees:
        if not tested.issuperset(allowance):
            tested.update(one.name for suspicions in checker.suspicions(tree) for one in suspicions)
        for name in [fault.name for fault in checker.faults(tree)]:
            if allowance.get(name):
                allowance[name] -= 1
            elif allowance.pop(name, None) is not None:
                checker = Checker(allowance)
    return [name for name in allowance if name in tested]
