"""The universal part of speech of each word."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from torch import Tensor, nn

from gumun.neural.blocks.layers import ChannelDropout
from gumun.neural.features.layout import IGNORED, pad
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.parts import Encoder, Encoding, ScoringHead
from gumun.neural.predictor.decoders.tags import TagDecoder
from gumun.treebank.sentence import Sentence


class UposHead(ScoringHead):
    kind = "upos"
    goal = "UPOS"
    writes = ("upos",)

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        tags = sorted({word.upos for sentence in sentences for word in sentence.words} - {"_"})
        return {"tags": tags} if tags else None

    def __init__(self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, dropout: float) -> None:
        super().__init__()
        self.weight = weight
        self.tags = vocabulary["tags"]
        self.index, self.decoder = index_of(self.tags), TagDecoder("upos", self.tags)
        self.dropout = ChannelDropout(dropout)
        self.output = nn.Linear(encoder.word_size, len(self.tags))

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        return np.array([self.index.get(word.upos, IGNORED) for word in sentence.words], np.int32)

    def forward(self, encoding: Encoding) -> Tensor:
        """[sentences, words, tags]"""
        return self.output(self.dropout(encoding.words))

    def loss(self, encoding: Encoding, targets: Sequence[NDArray[np.int32]]) -> Tensor:
        return self.cross_entropy(self(encoding), pad(targets))
