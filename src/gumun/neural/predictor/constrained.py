"""Decoding under the constraints that a treebank obeys.

The network decides in its own order, and the constraints hold in UD's. So each choice is turned before it is checked,
and a fault is traced back to the decisions that brought it about. Named entities narrow down each word's arcs.
"""

from bisect import bisect_left
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from itertools import compress, count, groupby, pairwise
from operator import ne
from typing import Any

from gumun.decoding.conflicts import Changes, Conflict, ConflictSearch, Option
from gumun.decoding.cycles import cycles_above
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.habits import TreebankHabits, probabilities_after
from gumun.neural.predictor.pieces import Pieces
from gumun.neural.predictor.rivals import Rivals, Rules
from gumun.treebank.editing.direction import Turning
from gumun.treebank.entities import Extent
from gumun.treebank.validity.checking import Checker, Fault
from gumun.treebank.validity.constraints import HEAD, LABEL, UPOS, Decision, may_agree
from gumun.treebank.validity.morpheme_upos import upos_by_morphemes
from gumun.treebank.validity.names import Names
from gumun.treebank.validity.plain import made_plain
from gumun.treebank.validity.tree import Tree

# The search checks at most so many analyses best first, and so many words in all. Then it takes so many greedy rounds.
CHECKS, CHECKED_WORDS, ROUNDS = 60, 1200, 30
# HEAD, DEPREL and the probability of each word of a batch.
Arcs = tuple[list[int], list[str], list[float]]


def decode_under_constraints(
    batch: Batch,
    learned: Arcs,
    pieces: Pieces,
    rules: Rules,
    habits: TreebankHabits,
    checker: Checker,
    named: Mapping[int, Sequence[Extent]],
) -> None:
    """The batch has the first analysis in UD's order, and `learned` has it in the network's.

    `named` has the entities that the arcs are to agree with, by the number of their sentence.
    """
    firsts, searches = batch.firsts, []
    # The sentences are checked as one forest, which spares the valid ones any work of their own.
    heads = [head and head + first for first, end in pairwise(firsts) for head in batch["head"][first:end]]
    deprels, *columns = [["", *batch[name]] for name in ("deprel", "upos", "lemma", "xpos", "feats", "misc")]
    upos, lemmas, xpos, feats, misc = columns
    forest = Tree([0, *heads], deprels, upos, lemmas, xpos, feats, misc, habits.lemma_and_feats)
    if checker.reads_morphemes and "upos" in pieces.batch.scores:
        _derive_upos(forest, batch, rules)
    faulty = groupby(checker.faults(forest), lambda fault: bisect_left(firsts, fault.word) - 1)
    by_sentence = {number: list(found) for number, found in faulty}
    for number in sorted(by_sentence.keys() | named.keys()):
        (first, end), found = firsts[number : number + 2], by_sentence.get(number, ())
        arcs = [0, *learned[0][first:end]], ["", *learned[1][first:end]]
        names = Names(named.get(number, ()), ["", *batch["xpos"][first:end]])
        if not (found or names.against(*arcs)):
            continue
        faults = [
            Fault(name, word - first, [(one - first, part) for one, part in grounds]) for name, word, grounds in found
        ]
        start = forest.part(first, end, *arcs)
        probabilities = [0.0, *learned[2][first:end]]
        rivals = Rivals(pieces, rules, first, start, probabilities, habits.root_label, names)
        for fault in faults:
            if (fault.word, UPOS) in fault.grounds:
                rivals.expect(fault.word)
        searches.append((first, start, rivals, probabilities, faults))
    while searches:  # each lets go of what it has scored
        first, start, rivals, probabilities, faults = searches.pop()
        forms = batch["form"][first : first + len(start.heads) - 1]
        _Search(start, forms, rivals, habits, checker, pieces.is_projective).write(batch, first, probabilities, faults)


def _derive_upos(forest: Tree, batch: Batch, rules: Rules) -> None:
    """The search starts from the UPOS that the best morphemes give, since a scheme that has it so leaves no other."""
    forest.by_morphemes = upos_by_morphemes(forest.lemmas, forest.xpos)
    for word in compress(count(), map(ne, forest.upos, forest.by_morphemes)):
        wanted = forest.by_morphemes[word]
        if not may_agree(forest.upos[word], wanted, forest.xpos[word]) and rules.upos(word - 1) is None:
            forest.upos[word] = batch["upos"][word - 1] = wanted


class _Search:
    """The arc of word n is the variable 2n, and its tags are 2n + 1."""

    def __init__(
        self, start: Tree, forms: list[str], rivals: Rivals, habits: TreebankHabits, checker: Checker, projective: bool
    ) -> None:
        self.start, self.forms, self.rivals, self.habits, self.checker = start, forms, rivals, habits, checker
        self.projective = projective
        # The last analysis that was turned: as learned, the turn itself, and in UD's order.
        self.last = self._turned(start)
        # The best tree so far: how many faults it has and how many arcs against names, its changes, and its `last`.
        self.best: tuple[tuple[int, int], Changes, tuple[Tree, Turning, Tree]] = (0, 0), {}, self.last

    def write(self, batch: Batch, first: int, probabilities: list[float], faults: list[Fault]) -> None:
        conflicts, of_names = self._traced(self._open(faults)), self._conflicts_with_names(self.start)
        if not (conflicts or of_names):
            return
        checks = min(CHECKS, CHECKED_WORDS // len(self.forms))
        self.best = (len(conflicts), len(of_names)), {}, self.last
        ConflictSearch(self._options, self._conflicts).solve(of_names + conflicts, checks, ROUNDS)
        (left, _), changes, (learned, turning, tree) = self.best
        for variable, value in changes.items():
            if variable % 2 == 0:
                probabilities[variable // 2] = value[2]
            elif value[2] is not None:
                batch["located_morphemes"][first + variable // 2 - 1] = value[2]
        probabilities = probabilities_after(learned.heads, probabilities, turning)
        if left:
            plain = made_plain(tree, self._faults, partial(self.rivals.plain_upos, tree))
            kept = zip(probabilities, tree.heads, plain.heads, strict=True)
            tree, probabilities = plain, [chance if old == new else 0.0 for chance, old, new in kept]
        found: dict[str, Sequence[Any]] = {"head": tree.heads, "deprel": tree.deprels, "probability": probabilities}
        for name, column in (found | {"upos": tree.upos, "lemma": tree.lemmas, "xpos": tree.xpos}).items():
            batch[name][first : first + len(self.forms)] = column[1:]

    def _options(self, variable: int) -> Iterator[Option]:
        return (self.rivals.tags if variable % 2 else self.rivals.arcs)(variable // 2)

    def _chosen(self, changes: Changes) -> Tree:
        start = self.start
        heads, deprels, upos = list(start.heads), list(start.deprels), list(start.upos)
        lemmas, xpos, wanted = start.lemmas, start.xpos, start.by_morphemes
        for variable, value in changes.items():
            word = variable // 2
            if variable % 2 == 0:
                heads[word], deprels[word], _ = value
                continue
            upos[word], morphemes, located = value
            if located is not None:
                if lemmas is start.lemmas:
                    lemmas, xpos, wanted = list(lemmas), list(xpos), list(wanted)
                lemmas[word], xpos[word] = morphemes
                wanted[word] = wanted[word] and upos_by_morphemes([lemmas[word]], [xpos[word]])[0]
        return Tree(heads, deprels, upos, lemmas, xpos, start.feats, start.misc, start.finals, wanted)

    def _turned(self, learned: Tree, turning: Turning | None = None) -> tuple[Tree, Turning, Tree]:
        if turning is None:
            turning = self.habits.turned(learned.heads, learned.deprels)
            if self.habits.reattach_punctuation:
                moved = [word for word, head in enumerate(learned.heads) if head != self.start.heads[word]]
                self.habits.reattach_marks(turning, self.forms, learned.upos[1:], but=moved)
        columns = learned.upos, learned.lemmas, learned.xpos, learned.feats, learned.misc
        return learned, turning, Tree(turning.heads, turning.deprels, *columns, learned.finals, learned.by_morphemes)

    def _faults(self, tree: Tree) -> list[Fault]:
        return self._open(self.checker.faults(tree))

    def _open(self, faults: list[Fault]) -> list[Fault]:
        """A parser that is given its tags does not answer for them."""
        if self.rivals.chooses_upos:
            return faults
        return [fault for fault in faults if any(part < UPOS for _, part in fault.grounds)]

    def _conflicts(self, changes: Changes) -> list[Conflict]:
        if conflicts := self._conflicts_of_shape(learned := self._chosen(changes), changes):
            return conflicts
        before, turning, _ = self.last
        is_alike = learned.heads == before.heads and learned.deprels == before.deprels
        self.last = self._turned(learned, turning if is_alike and not self.habits.reattach_punctuation else None)
        faults, of_names = self._faults(self.last[2]), self._conflicts_with_names(learned)
        if (counts := (len(faults), len(of_names))) < self.best[0]:
            self.best = counts, changes, self.last
        return of_names + self._traced(faults)

    def _conflicts_with_names(self, learned: Tree) -> list[Conflict]:
        """One change mostly ends each, since a word's rivals are only those arcs that the names allow."""
        words = self.rivals.names.against(learned.heads, learned.deprels)
        return [Conflict([(2 * word, HEAD), (2 * word, LABEL)]) for word in words]

    def _conflicts_of_shape(self, learned: Tree, changes: Changes) -> list[Conflict]:
        """Two roots, a cycle, or arcs that cross where the decoder lets none."""
        heads = learned.heads
        moved = [word for word in {variable // 2 for variable in changes} if heads[word] != self.start.heads[word]]
        if not moved:
            return []
        groups = list(cycles_above(heads, moved))
        if heads.count(0) > 2:
            groups.append([root := heads.index(0, 1), heads.index(0, root + 1)])
        if self.projective and not groups:
            groups = _crossing(heads, moved)
        # A greedy round moves the same words on, since the others made a tree.
        taken = set(moved)
        return [
            Conflict([(2 * word, HEAD) for word in words], [(2 * word, HEAD) for word in words if word in taken])
            for words in groups
        ]

    def _traced(self, faults: list[Fault]) -> list[Conflict]:
        conflicts = []
        for name, word, grounds in faults:
            causes = dict.fromkeys(cause for decision in grounds for cause in self._causes(*decision))
            parts = [(2 * one + part // 2, part % 2) for one, part in causes]
            # A mark can always get out of the way, and to move a word in its stead is apt to cross another. Tags
            # give way only for faults of their own.
            exits = (
                [(2 * word, HEAD)] if name.endswith("nonproj") else [p for p in parts if p[0] % 2 == parts[0][0] % 2]
            )
            conflicts.append(Conflict(parts, exits))
        return conflicts

    def _causes(self, word: int, part: int) -> list[Decision]:
        """A first conjunct has the arc of the last, for as long as the arcs between them stand."""
        turning = self.last[1]
        if part >= UPOS or word not in turning.moved:
            return [(word, part)]
        ends = (word,) if part == LABEL else (word, turning.heads[word])
        links = [link for end in ends for link in turning.links_of(end)]
        return [(turning.sources[word], part), *[(link, one) for link in links for one in (LABEL, HEAD)]]


def _crossing(heads: list[int], moved: list[int]) -> list[list[int]]:
    for word in moved:
        low, high = sorted((word, heads[word]))
        for other, head in enumerate(heads[1:], 1):
            inner, outer = (other, head) if low < other < high else (head, other)
            if low < inner < high and not low <= outer <= high:
                return [[word, other]]
    return []
