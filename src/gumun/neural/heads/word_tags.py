"""FEATS and XPOS, as one choice a word among the values of the treebank."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, ClassVar

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.blocks.layers import ChannelDropout
from gumun.neural.features.layout import IGNORED, pad
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.parts import Encoder, Encoding, ScoringHead
from gumun.neural.predictor.decoders.tags import TagDecoder, part_table, parts_of
from gumun.treebank.sentence import Sentence

_BLANK_BY_CHOICE = "# blank_feats = annotated"


def mark_blank_feats(sentences: Sequence[Sentence]) -> list[Sentence]:
    """A sentence without FEATS teaches that its words have none, but only if others of its file have some."""
    annotated = {sentence.place.source for sentence in sentences if _has(sentence, "feats")}
    return [
        replace(sentence, comments=[*sentence.comments, _BLANK_BY_CHOICE])
        if sentence.place.source in annotated and not _has(sentence, "feats")
        else sentence
        for sentence in sentences
    ]


def _has(sentence: Sentence, column: str) -> bool:
    return any(getattr(word, column) != "_" for word in sentence.words)


class WordTagHead(ScoringHead):
    """A value scores for itself and for each of its parts, so a rare one learns from those that share them."""

    writes: ClassVar[tuple[str]]

    @classmethod
    def gold_values(cls, sentence: Sentence) -> list[str]:
        """None at all for a sentence that is not annotated in this column."""
        return [getattr(word, *cls.writes) for word in sentence.words] if _has(sentence, *cls.writes) else []

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        values = {value for sentence in sentences for value in cls.gold_values(sentence)}
        parts = {part for value in values for part in parts_of(value)}
        return {"values": sorted(values), "parts": sorted(parts)} if values else None

    def __init__(self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, size: int, dropout: float) -> None:
        super().__init__()
        self.weight = weight
        self.values = vocabulary["values"]
        self.index, self.decoder = index_of(self.values), TagDecoder(*self.writes, self.values)
        self.part_table = nn.Buffer(torch.from_numpy(part_table(vocabulary)), persistent=False)
        self.hidden = nn.Linear(encoder.word_size + encoder.character_size, size)
        self.output = nn.Linear(size, len(self.values))
        self.parts = nn.Linear(size, len(vocabulary["parts"]))
        self.dropout = ChannelDropout(dropout)

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        targets = [self.index.get(value, IGNORED) for value in self.gold_values(sentence)]
        return np.array(targets or [IGNORED] * len(sentence.words), np.int32)

    def forward(self, encoding: Encoding) -> Tensor:
        """[sentences, words, values]"""
        # A suffix inside the word, such as that of the tense, shows best in the states of its characters.
        owners = encoding.word_of_character[:, None].expand_as(encoding.characters)
        pooled = encoding.characters.new_zeros(encoding.mask.numel(), owners.shape[1])
        pooled = pooled.scatter_reduce(0, owners, encoding.characters, "amax", include_self=False)
        words = torch.cat([encoding.words, pooled.unflatten(0, encoding.mask.shape).to(encoding.words.dtype)], dim=2)
        states = self.dropout(functional.relu(self.hidden(self.dropout(words))))
        return self.output(states) + functional.linear(self.parts(states), self.part_table)

    def loss(self, encoding: Encoding, targets: Sequence[NDArray[np.int32]]) -> Tensor:
        return self.cross_entropy(self(encoding), pad(targets))


class XposHead(WordTagHead):
    kind = "xpos"
    goal = "XPOS"
    writes = ("xpos",)


class FeatsHead(WordTagHead):
    kind = "feats"
    goal = "UFeats"
    writes = ("feats",)

    @classmethod
    def gold_values(cls, sentence: Sentence) -> list[str]:
        return ["_"] * len(sentence.words) if _BLANK_BY_CHOICE in sentence.comments else super().gold_values(sentence)
