"""Named entities, from a tag for each character: a name ends before its particle, and 한미 holds two."""

from collections.abc import Mapping, Sequence
from itertools import accumulate
from typing import Any, ClassVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.blocks.layers import ChannelDropout, Convolution
from gumun.neural.features.layout import IGNORED, LENGTH_STEP
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.parts import Encoder, Encoding, ScoringHead
from gumun.neural.predictor.decoders.entities import EntityDecoder, tag_set, tags_of
from gumun.system import Metric
from gumun.treebank.entities import is_labelled
from gumun.treebank.sentence import Sentence

# The tag of each character. All are IGNORED in a sentence that nobody has labelled with entities.
Targets = NDArray[np.int32]


class EntityHead(ScoringHead):
    kind = "entities"
    metrics: ClassVar[tuple[Metric, ...]] = ("entities",)
    goal = "EntityF1"
    writes = EntityDecoder.writes
    learns_from_taught = True

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        labels = {extent.label for sentence in sentences for extent in sentence.extents}
        return {"labels": tag_set(sorted(labels))} if labels else None

    def __init__(
        self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, size: int, convolutions: int, dropout: float
    ) -> None:
        super().__init__()
        self.weight = weight
        self.index, self.decoder = index_of(vocabulary["labels"]), EntityDecoder(vocabulary)
        self.from_character = nn.Linear(encoder.character_size, size)
        self.from_word = nn.Linear(encoder.word_size, size)
        # They let a character see what the next word's context says, so that two words agree on where a name ends.
        self.convolutions = nn.ModuleList(Convolution(size) for _ in range(convolutions))
        self.norm = nn.LayerNorm(size)
        self.output = nn.Linear(size, len(self.index))
        self.dropout = ChannelDropout(dropout)
        # Most characters are outside. A new head that had to learn that first would shake a trained encoder.
        nn.init.constant_(self.output.bias[:1], 5.0)

    def prepare(self, sentence: Sentence) -> Targets:
        origins = [0, *accumulate([len(word.form) for word in sentence.words])]
        targets = np.full(origins[-1], 0 if is_labelled(sentence.words) else IGNORED, np.int32)
        for label, first, start, last, end in sentence.extents:
            start, end = origins[first] + start, origins[last] + end
            targets[start:end] = [self.index.get(tag, IGNORED) for tag in tags_of(label, end - start)]
        return targets

    def has_targets(self, targets: Sequence[Targets]) -> bool:
        return any((one != IGNORED).any() for one in targets)

    def forward(self, encoding: Encoding) -> Tensor:
        """[characters, tags]"""
        (sentences, width), owners = encoding.mask.shape, encoding.word_of_character
        # The characters lie in slots, with an empty one between sentences.
        slots = torch.arange(len(owners), device=owners.device) + owners // width
        size = ((len(owners) + sentences) // LENGTH_STEP + 1) * LENGTH_STEP

        def spread(rows: Tensor) -> Tensor:
            return rows.new_zeros(size, *rows.shape[1:]).index_copy(0, slots, rows)

        context = self.from_word(self.dropout(encoding.words)).flatten(0, 1).index_select(0, spread(owners))
        states = functional.relu(self.from_character(self.dropout(spread(encoding.characters))) + context)
        filled = spread(states.new_ones(len(owners), 1))
        for convolution in self.convolutions:
            states = convolution(states, filled)
        return self.output(self.norm(states)).index_select(0, slots)

    def loss(self, encoding: Encoding, targets: Sequence[Targets]) -> Tensor:
        """By word, so that this task weighs as much as the others."""
        scores, gold = self(encoding), np.concatenate(targets).astype(np.int64)
        return self.cross_entropy(scores, gold) * (int(np.count_nonzero(gold != IGNORED)) / encoding.mask.sum())
