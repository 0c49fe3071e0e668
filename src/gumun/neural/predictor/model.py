"""One scheme of a trained model, as the predictor sees it on any engine."""

from collections.abc import Callable, Collection, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from gumun.neural.features.layout import cut_into_batches
from gumun.neural.features.spacing import SpacingTable
from gumun.neural.predictor.batch import BATCH_WORDS, Batch
from gumun.neural.predictor.calibration import Calibration
from gumun.neural.predictor.decoders import Decoder
from gumun.neural.predictor.decoders.arcs import ArcDecoder
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder
from gumun.neural.predictor.decoders.spans import SpanDecoder
from gumun.neural.predictor.decoders.tags import TagDecoder
from gumun.neural.predictor.habits import TreebankHabits
from gumun.neural.predictor.marks import Marks
from gumun.system import columns_in
from gumun.treebank.validity.checking import Checker, checker_of

Item = TypeVar("Item")
Result = TypeVar("Result")
Kind = TypeVar("Kind", bound=Decoder)


class Engine(Protocol):
    # The gold columns that the encoder reads beside the forms.
    reads: Collection[str]
    # How many batches are scored before their columns are written.
    batches_together: int
    # How many words of padding cost as much as one more batch does, if that is known.
    most_padding: int | None

    def encode(self, batch: Batch, *, keep: bool = False) -> Any:
        """What the scorers of the heads take. `keep` hints that the same sentences will come once more."""

    def remembering(self) -> AbstractContextManager[None]:
        """A block in which the same sentences will come for each of several schemes."""

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """Work that encodes or scores runs through this, in the state and the threads that the engine needs."""


class ModelHead(NamedTuple):
    scorer: Any
    decoder: Decoder
    # What runs in the decoder's place, for a head that has an `annotate` of its own.
    adapter: Decoder | None = None


@dataclass
class Model:
    engine: Engine
    heads: Sequence[ModelHead]
    habits: TreebankHabits
    calibration: Calibration
    spacing: SpacingTable | None = None
    scheme: str = ""

    def find(self, kind: type[Kind], column: str | None = None) -> tuple[Any, Kind] | None:
        """The scorer and the decoder of the first head of this kind, or of the first that writes the column."""
        for scorer, decoder, _ in self.heads:
            if isinstance(decoder, kind) and column in (None, *decoder.writes):
                return scorer, decoder
        return None

    @cached_property
    def _decoders(self) -> list[tuple[Any, Decoder]]:
        return [(head.scorer, head.adapter or head.decoder) for head in self.heads]

    @cached_property
    def writes(self) -> set[str]:
        return {column for _, decoder in self._decoders for column in decoder.writes} | self.habits.writes

    @cached_property
    def reads(self) -> tuple[str, ...]:
        copied = [name for _, one in self._decoders for name in one.reads if not columns_in([name]) <= self.writes]
        return tuple(dict.fromkeys([*self.engine.reads, *copied]))

    @cached_property
    def marks(self) -> Marks | None:
        """None unless the model finds the morphemes, whose vocabulary tells which marks it has learned."""
        if self.reads or not (morphemes := self.find(MorphemeDecoder, "lemma")):
            return None
        upos, arcs = self.find(TagDecoder, "upos"), self.find(ArcDecoder)
        # A phrase tree has to cover every token, and other labels than UD's have none for an aside.
        hides = not self.find(SpanDecoder) and (not arcs or "punct" in arcs[1].labels)
        sets_upos = upos is not None and "PUNCT" in upos[1].values
        return Marks(morphemes[1].search.morphemes, morphemes[1].tags, sets_upos, hides)

    @cached_property
    def checker(self) -> Checker | None:
        """None without constraints, or where a plug-in writes the trees or changes them."""
        arcs = [decoder for _, decoder in self._decoders if "head" in decoder.writes or "deprel" in decoder.writes]
        if not (self.habits.constraints and arcs and isinstance(arcs[-1], ArcDecoder)):
            return None
        has_punct = "punct" in arcs[-1].labels  # a model with other labels than UD's could not give it to a mark
        return checker_of(tuple(name for name in self.habits.constraints if has_punct or name != "upos-rel-punct"))

    def decode(self, sentences: Batch) -> Batch:
        """With the columns that the network predicts. The sentences come shortest first."""
        batches = list(cut_into_batches(sentences.counts, BATCH_WORDS, self.engine.most_padding))
        size = self.engine.batches_together
        groups = [batches[start : start + size] for start in range(0, len(batches), size)]
        return Batch.joined(self.engine.map(lambda group: self._decode_together(sentences, group), groups))

    def _decode_together(self, sentences: Batch, batches: Sequence[slice]) -> Batch:
        chosen = []
        for batch in map(sentences.part, batches):
            encoding = self.engine.encode(batch)
            chosen.append([decoder.choose(scorer, encoding, batch) for scorer, decoder in self._decoders])
        together = sentences.part(slice(batches[0].start, batches[-1].stop))
        for (scorer, decoder), arrays in zip(self._decoders, zip(*chosen, strict=True), strict=True):
            whole = arrays[0] if len(arrays) == 1 else map(np.concatenate, zip(*arrays, strict=True))
            decoder.write(scorer, together, *whole)
        return together
