"""What else the network would have made of a word, cheapest first. A cost is the log-probability that it gives up."""

import math
from bisect import bisect
from collections.abc import Callable, Collection, Iterator
from functools import partial
from heapq import merge
from itertools import chain, islice
from operator import itemgetter
from typing import Any, NamedTuple

from gumun.decoding.conflicts import Option, cheapest_first
from gumun.neural.predictor.decoders import Floats
from gumun.neural.predictor.pieces import Pieces
from gumun.treebank.validity.constraints import may_agree
from gumun.treebank.validity.morpheme_upos import upos_by_morphemes
from gumun.treebank.validity.names import Names
from gumun.treebank.validity.tree import Tree
from gumun.treebank.word import Located

# A word may take its likeliest heads and its two neighbours, of which one always suits a mark.
HEADS = 8
# A mark's head follows from the words' arcs, and UPOS from the morphemes, so the network's faith in them partly
# counts the same evidence twice. These shares of their costs were chosen on the dev sets.
MARK_WEIGHT, UPOS_WEIGHT = 0.05, 0.25
# An arc that the network did not score gives way before any that it did, unless it ties a particle or a bracket.
_UNSCORED_COST = 0.01
# What it costs to go against a rule, such as the one that makes an emoticon a SYM.
_OVERRULING_COST = 25.0


class ArcValue(NamedTuple):
    head: int
    deprel: str
    probability: float


class TagValue(NamedTuple):
    upos: str
    morphemes: tuple[str, str]  # LEMMA and XPOS
    located: Located | None = None  # None keeps those of the first analysis


class Rules(NamedTuple):
    """What the steps after the network have settled about a word, by its place in the batch."""

    # The UPOS that its shape allows, or None for any.
    upos: Callable[[int], Collection[str] | None]
    keeps_morphemes: Callable[[int], bool]
    keeps_head: Callable[[int], bool]


class Rivals:
    """For the words of one sentence. `tree` is its first analysis, in the order that the network learned."""

    def __init__(
        self,
        pieces: Pieces,
        rules: Rules,
        first: int,
        tree: Tree,
        probabilities: list[float],
        root_label: str,
        names: Names,
    ) -> None:
        self.names = names
        self._pieces, self._rules, self._before = pieces, rules, first - 1
        self._tree, self._probabilities, self._root_label = tree, probabilities, root_label
        self._root = tree.heads.index(0, 1)
        self._words: dict[int, list[int]] = {}

    def arcs(self, word: int) -> Iterator[Option]:
        tree = self._tree
        yield 0.0, ArcValue(tree.heads[word], tree.deprels[word], self._probabilities[word])
        piece, place = self._find(word)
        others = self._unscored_arcs(word) if piece < 0 else cheapest_first(self._heads(word, piece, place))
        yield from ((cost, arc) for cost, arc in others if arc is None or self.names.allow(word, *arc[:2]))

    def tags(self, word: int) -> Iterator[Option]:
        tree = self._tree
        first = TagValue(tree.upos[word], (tree.lemmas[word], tree.xpos[word]))
        yield 0.0, first
        if self.chooses_upos:
            yield from cheapest_first(self._analyses(word, first))

    def expect(self, word: int) -> None:
        """The word's other morphemes may be asked for."""
        (piece, place), found = self._find(word), self._pieces.batch.scores.get("lemma")
        if found and piece >= 0:
            analyses, start = found[piece]
            analyses.expected.append(start + place)

    @property
    def chooses_upos(self) -> bool:
        return "upos" in self._pieces.batch.scores

    def plain_upos(self, tree: Tree, word: int) -> str:
        """One that needs no particular label."""
        upos, wanted = tree.upos[word], tree.by_morphemes[word]
        if not self.chooses_upos:
            return upos
        if wanted:
            return upos if upos not in ("AUX", "PART") and may_agree(upos, wanted, tree.xpos[word]) else wanted
        return upos if upos != "AUX" else next((tag for _, tag in self._upos_costs(word) if tag != "AUX"), upos)

    def _find(self, word: int) -> tuple[int, int]:
        """The word's piece and its place there. An aside has the piece -1."""
        row, firsts = int(self._pieces.rows[self._before + word]), self._pieces.batch.firsts
        piece = bisect(firsts, row) - 1
        return (piece, row - firsts[piece]) if row < firsts[-1] else (-1, 0)

    def _words_of(self, piece: int) -> list[int]:
        """The word that each of its heads stands for. The root of a later piece hangs from that of the first."""
        if piece not in self._words:
            first, end = self._pieces.batch.firsts[piece : piece + 2]
            words = [place - self._before for place in self._pieces.places[first:end].tolist()]
            self._words[piece] = [0 if self._root in words else self._root, *words]
        return self._words[piece]

    def _heads(self, word: int, piece: int, place: int) -> Iterator[tuple[float, Callable[[], Iterator[Option]]]]:
        scores, words = self._pieces.batch.scores["head"][piece], self._words_of(piece)
        row, chosen = scores.of_heads(place), words.index(self._tree.heads[word])
        logs, likeliest = row.tolist(), (-row).argsort(kind="stable")[:HEADS].tolist()
        is_mark = self._tree.deprels[word] == "punct"
        weight = MARK_WEIGHT if is_mark else 1.0

        def labelled(head: int, cost: float) -> Iterator[Option]:
            if is_mark and head != chosen:
                chance, labels = math.exp(logs[head]), iter([(0.0, "punct")])
            elif head:
                chance, labels = math.exp(logs[head]), _by_cost(scores.of_labels(place, head), scores.labels)
            elif words[0]:
                chance, labels = 0.0, iter([(0.0, "dep"), (0.0, "punct")])
            else:
                chance, labels = math.exp(logs[head]), iter([(0.0, self._root_label)])
            return ((cost + more, ArcValue(words[head], label, chance)) for more, label in labels)

        yield 0.0, partial(labelled, chosen, 0.0)
        neighbours = {place, place + 2}.intersection(range(1, len(words))).difference(likeliest)
        for head in [*likeliest, *sorted(neighbours, key=logs.__getitem__, reverse=True)]:
            if head != chosen and logs[head] > -math.inf and (head or not is_mark):
                # A likelier head than the decoder's own would not have given a tree, so it gains nothing.
                yield (cost := weight * max(0.0, logs[chosen] - logs[head])), partial(labelled, head, cost)

    def _unscored_arcs(self, word: int) -> Iterator[Option]:
        """An aside climbs, as from an auxiliary to its verb, or else goes to a neighbour."""
        tree = self._tree
        near = [other for other in (word - 1, word + 1) if 0 < other < len(tree.heads)]
        heads = dict.fromkeys(chain(islice(tree.path_up(tree.heads[word]), HEADS), near, [self._root]))
        step = _OVERRULING_COST if self._rules.keeps_head(self._before + word) else _UNSCORED_COST
        labels = {"dep": _OVERRULING_COST, "punct": _OVERRULING_COST, tree.deprels[word]: 0.0}
        yield from sorted(
            (rank * step + cost, ArcValue(head, label, self._probabilities[head]))
            for rank, head in enumerate(heads)
            for label, cost in labels.items()
        )

    def _upos_costs(self, word: int) -> list[tuple[float, str]]:
        (piece, place), own = self._find(word), self._tree.upos[word]
        tags, scores = self._pieces.batch.scores["upos"][max(piece, 0)]
        found = scores[place].tolist() if piece >= 0 else [0.0] * len(tags)
        best, allowed = found[tags.index(own)] if own in tags else max(found), self._rules.upos(self._before + word)
        return sorted(
            (
                UPOS_WEIGHT * max(0.0, best - score) + _OVERRULING_COST * (allowed is not None and tag not in allowed),
                tag,
            )
            for tag, score in zip(tags, found, strict=True)
        )

    def _analyses(self, word: int, first: TagValue) -> Iterator[tuple[float, Callable[[], Iterator[Option]]]]:
        tags, agrees = self._upos_costs(word), bool(self._tree.by_morphemes[word])

        def tagged(cost: float, lemma: str, xpos: str, located: Any = None) -> Iterator[Option]:
            (wanted,) = upos_by_morphemes([lemma], [xpos]) if agrees else [""]
            for more, tag in tags:
                if may_agree(tag, wanted, xpos):
                    yield cost + more, TagValue(tag, (lemma, xpos), located)

        yield 0.0, partial(tagged, 0.0, *first.morphemes)
        (piece, place), found = self._find(word), self._pieces.batch.scores.get("lemma")
        if found and piece >= 0 and not self._rules.keeps_morphemes(self._before + word):
            analyses, start = found[piece]
            if (bound := float(analyses.least_costs[start + place])) < math.inf:
                others = partial(analyses.of, start + place)
                yield bound, lambda: merge(*[tagged(*other) for other in others()], key=itemgetter(0))


def _by_cost(scores: Floats, names: list[str]) -> Iterator[tuple[float, str]]:
    order, found = (-scores).argsort(kind="stable").tolist(), scores.tolist()
    return ((found[order[0]] - found[number], names[number]) for number in order)
