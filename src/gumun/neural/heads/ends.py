"""Sentence ends that no mark shows, as in 병원까지 거리는 | 커피 맛도 좋다.

The boundary head sees a few syllables to each side. This one sees whole sentences, for a second pass of the encoder.
"""

import random
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray
from torch import Tensor, nn

from gumun.errors import GumunError
from gumun.neural.blocks.layers import ChannelDropout
from gumun.neural.features.layout import IGNORED, pad
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.parts import Encoder, Encoding, ScoringHead
from gumun.neural.predictor.decoders.ends import EndDecoder
from gumun.treebank.sentence import Sentence, Word

_END = "SentenceEnd=Yes"
# The share of run-ons that go on to one more sentence without a mark.
_ANOTHER = 0.2


class EndHead(ScoringHead):
    kind = "ends"

    def __init__(
        self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, dropout: float, threshold: float
    ) -> None:
        super().__init__()
        if encoder.reads:
            raise GumunError("the head ends works before there are tags, so it needs an encoder that reads none")
        self.weight, self.decoder = weight, EndDecoder(threshold)
        self.dropout = ChannelDropout(dropout)
        self.output = nn.Linear(encoder.word_size, 2)

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        return np.array([*(word.misc == _END for word in sentence.words[:-1]), IGNORED], np.int32)

    def forward(self, encoding: Encoding) -> Tensor:
        """[sentences, words, (goes on, ends)]"""
        return self.output(self.dropout(encoding.words))

    def loss(self, encoding: Encoding, targets: Sequence[NDArray[np.int32]]) -> Tensor:
        return self.cross_entropy(self(encoding), pad(targets))


def run_ons(sentences: Sequence[Sentence], seed: int, pairings: int = 1) -> Iterator[Sentence]:
    """Each sentence that has no closing mark, with another after it. They have only their forms and their ends."""
    draw = random.Random(seed)
    unmarked = [sentence for sentence in sentences if sentence.words[-1].form[-1].isalnum()]
    for first in unmarked * pairings:
        parts = [first, *([draw.choice(unmarked)] if draw.random() < _ANOTHER else []), draw.choice(sentences)]
        words = [(word.form, word is part.words[-1]) for part in parts for word in part.words]
        yield Sentence([Word(at, form, misc=_END if last else "_") for at, (form, last) in enumerate(words, 1)])
