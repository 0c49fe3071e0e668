"""The network of a head that gives each character a label."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.blocks.layers import ChannelDropout
from gumun.neural.features.layout import IGNORED, LENGTH_STEP, scatter
from gumun.neural.parts import Encoder, Encoding, ScoringHead, as_floats
from gumun.neural.predictor.decoders import Floats, Integers

# Above this many words, a label that occurs once is taken for a slip of annotation.
LARGE_TREEBANK = 20_000


class CharacterHead(ScoringHead):
    """`prepare` gives the index of each character's label."""

    def __init__(self, labels: int, encoder: Encoder, weight: float, size: int, dropout: float) -> None:
        super().__init__()
        self.weight = weight
        self.from_character = nn.Linear(encoder.character_size, size)
        self.from_word = nn.Linear(encoder.word_size, size)
        self.hidden = nn.Linear(size, size)
        self.output = nn.Linear(size, labels)
        self.dropout = ChannelDropout(dropout)

    def forward(self, encoding: Encoding) -> Tensor:
        """[characters rounded up to LENGTH_STEP, labels]"""
        spare = -len(encoding.characters) % LENGTH_STEP
        characters = functional.pad(encoding.characters, (0, 0, 0, spare))
        context = self.from_word(self.dropout(encoding.words)).flatten(0, 1)
        context = context.index_select(0, functional.pad(encoding.word_of_character, (0, spare)))
        states = functional.relu(self.from_character(self.dropout(characters)) + context)
        return self.output(self.dropout(states + functional.relu(self.hidden(states))))

    def loss(self, encoding: Encoding, targets: Sequence[NDArray[np.int32]]) -> Tensor:
        scores, labels = self(encoding), np.concatenate(targets)
        gold = scatter(labels, np.arange(len(labels)), len(scores), IGNORED)
        # By word, so that this task weighs as much as the others.
        return self.cross_entropy(scores, gold) / (encoding.mask.sum() / len(labels))

    def states(self, encoding: Encoding) -> list[Floats]:
        """The scores of all labels, since one product is quickest on torch."""
        return [as_floats(self(encoding)[: len(encoding.characters)])]

    def label_scores(self, states: Sequence[Floats], labels: Integers) -> Floats:
        return states[0].take(labels, axis=1)
