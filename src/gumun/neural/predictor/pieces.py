"""A network reads sentences without their asides, in pieces of a length that it can take, shortest first."""

import logging
from collections.abc import Callable, Collection
from itertools import groupby
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from gumun.neural.features.layout import places_from, places_within
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Integers
from gumun.text.segmentation import MAX_SENTENCE_WORDS
from gumun.treebank.columns import picker
from gumun.treebank.phrase import Phrase

log = logging.getLogger(__name__)
# What a network is not given. Of these it may write the head.
_WITHHELD = ("head", "start", "end")


class Pieces(NamedTuple):
    """What the network read, with its scores."""

    batch: Batch
    places: Integers  # for each of its words, the place in the whole batch
    rows: Integers  # and the way back, which leads a hidden word beyond the last

    @property
    def is_projective(self) -> bool:
        return bool(self.batch.scores["head"][0].decoder.projective)


def decode_in_pieces(
    batch: Batch, forms: list[str], hidden: Collection[int], decode: Callable[[Batch], Batch]
) -> Pieces:
    """Fill the batch with what `decode` makes of these forms. The words at the `hidden` places keep what they have."""
    firsts = np.array(batch.firsts)
    shown = np.delete(np.arange(firsts[-1]), list(hidden)) if hidden else np.arange(firsts[-1])
    starts = np.flatnonzero(places_within(np.diff(shown.searchsorted(firsts))) % MAX_SENTENCE_WORDS == 0)
    owners, sizes = firsts.searchsorted(shown[starts], "right") - 1, np.diff(starts, append=len(shown))
    by_size = sizes.argsort(kind="stable")
    sizes = sizes[by_size]
    order = shown[places_from(starts[by_size], sizes)]

    pick = picker(order.tolist())
    given = {name: pick(column) for name, column in (batch.values | {"form": forms}).items() if name not in _WITHHELD}
    comments = [batch.comments[owner] for owner in owners[by_size].tolist()]
    pieces = decode(Batch([0, *sizes.cumsum().tolist()], comments, **given))

    if parsed := pieces["head"][0] is not None:
        heads = np.array(pieces["head"])
        governors = order[np.array(pieces.firsts[:-1]).repeat(sizes) + heads - 1]
        pieces["head"] = np.where(heads > 0, governors - firsts[owners[by_size]].repeat(sizes) + 1, 0).tolist()
    # A hidden word's own value is found after all that were read.
    places = np.arange(firsts[-1]) + len(order)
    places[order] = np.arange(len(order))
    put_back = picker(places.tolist())
    for name in (batch.values.keys() | pieces.values.keys()) - {"form", *_WITHHELD} | ({"head"} if parsed else set()):
        batch[name] = put_back(pieces[name] + batch[name] if hidden else pieces[name])
    for number in sorted(set(owners[1:][owners[1:] == owners[:-1]].tolist())):
        _join_arcs(batch, *batch.firsts[number : number + 2])
    if any(pieces.trees):
        in_order = zip(owners.tolist(), (pieces.trees[at] for at in by_size.argsort().tolist()), strict=True)
        for owner, own in groupby(in_order, itemgetter(0)):
            batch.trees[owner] = _join_phrases([tree for _, tree in own if tree])
    return Pieces(pieces, order, places)


def _join_arcs(batch: Batch, first: int, end: int) -> None:
    """The root of the first piece governs the roots of the others, by arcs to which the network gave no chance."""
    log.warning(
        "A sentence of %d words was split at the limit of %d, and its pieces joined.", end - first, MAX_SENTENCE_WORDS
    )
    roots = [at for at in range(first, end) if batch["head"][at] == 0]
    for at in roots[1:]:
        batch["head"][at], batch["deprel"][at], batch["probability"][at] = roots[0] - first + 1, "dep", 0.0


def _join_phrases(trees: list[Phrase]) -> Phrase | None:
    return Phrase(trees[0].category, list(trees), penn=trees[0].penn) if len(trees) > 1 else next(iter(trees), None)
