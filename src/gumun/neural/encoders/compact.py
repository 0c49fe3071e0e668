"""Syllables and jamo → convolutions → each word's first and last syllable → residual BiLSTMs."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

from gumun.neural.features.layout import lay_out, mirrored_order, pad, scatter
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.features.words import Features, WordReader, learn_words
from gumun.neural.layers import BiLSTM, ChannelDropout, Convolution
from gumun.neural.parts import Encoder, Encoding
from gumun.neural.spelling import Spelling
from gumun.treebank.sentence import Sentence


class CompactEncoder(Encoder):
    kind = "compact"
    thread_safe = True

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        words = [word for sentence in sentences for word in sentence.words]
        return learn_words(words, settings["min_count"], settings["gold_tags"])

    def __init__(
        self,
        vocabulary: Vocabulary,
        schemes: int,
        *,
        spelling_size: int,
        character_size: int,
        convolutions: int,
        lexical_size: int,
        min_count: int,
        word_size: int,
        layers: int,
        dropout: float,
        lexical_dropout: float,
        gold_tags: bool,
    ) -> None:
        super().__init__()
        self.word_size, self.character_size = word_size, character_size
        self.lexical_dropout = lexical_dropout
        self.reader = WordReader(vocabulary, gold_tags)
        self.reads = self.reader.reads
        self.spelling = Spelling(self.reader.alphabet, spelling_size)
        self.pairs = nn.Embedding(self.reader.pair_rows, lexical_size)
        self.lexical = nn.Embedding(self.reader.lexical_rows, lexical_size)
        self.scheme = nn.Embedding(schemes, word_size)
        for table in (self.pairs, self.lexical, self.scheme):
            nn.init.normal_(table.weight, std=0.05)
        self.to_characters = nn.Linear(spelling_size + lexical_size, character_size)
        self.convolutions = nn.ModuleList(Convolution(character_size) for _ in range(convolutions))
        self.character_norm = nn.LayerNorm(character_size)
        self.to_words = nn.Linear(2 * character_size + self.reader.lexical_features * lexical_size, word_size)
        self.norms = nn.ModuleList(nn.LayerNorm(word_size) for _ in range(layers + 1))
        self.lstms = nn.ModuleList(BiLSTM(word_size) for _ in range(layers))
        self.character_dropout = ChannelDropout(dropout / 2)
        self.dropout = ChannelDropout(dropout)

    def prepare(self, sentence: Sentence) -> Features:
        return self.reader.read(sentence.words)

    def forward(self, features: Sequence[Features], scheme: int) -> Encoding:
        lengths = pad([sentence.lengths for sentence in features], 0)  # [sentences, words]
        word_of_character = self.tensor(np.repeat(np.arange(lengths.size), lengths.ravel()))
        # A word's features repeat one another, so hiding teaches little unless they sometimes all go at once.
        shown = self._hide(self.tensor(np.ones(lengths.shape, np.int64)))
        characters = self._encode_characters(features, shown.flatten()[word_of_character])
        ends = lengths.cumsum().reshape(lengths.shape)
        edges = self.tensor(np.stack([np.minimum(ends - lengths, ends - 1), ends - 1], axis=2))
        lexical = self._hide(self.tensor(pad([sentence.lexical for sentence in features], 0)) * shown[..., None])
        spelled = characters.index_select(0, edges.flatten()).view(*lengths.shape, -1)
        words = torch.cat([spelled, self.lexical(lexical).flatten(2).to(spelled.dtype)], dim=2)
        words = self.to_words(self.dropout(words))
        words = words + self.scheme.weight[scheme].to(words.dtype)

        order = self.tensor(mirrored_order((lengths > 0).sum(axis=1), lengths.shape[1]))
        for norm, lstm in zip(self.norms, self.lstms, strict=False):
            words = words + lstm(self.dropout(norm(words)), order)
        return Encoding(self.norms[-1](words), self.tensor(lengths > 0), characters, word_of_character)

    def _encode_characters(self, features: Sequence[Features], shown: Tensor) -> Tensor:
        """[characters of all forms, character_size]"""
        slots, size = lay_out([len(sentence.pairs) for sentence in features], gap=1)
        spelling = self.tensor(scatter(np.concatenate([sentence.spelling for sentence in features]), slots, size))
        pairs = self.tensor(scatter(np.concatenate([sentence.pairs for sentence in features]), slots, size))
        places = self.tensor(slots)
        pairs[places] *= shown
        states = torch.cat([self.spelling(spelling), self.pairs(self._hide(pairs))], dim=1)
        states = self.to_characters(self.character_dropout(states))
        filled = spelling[:, :1] > 0
        for convolution in self.convolutions:
            states = convolution(states, filled)
        return self.character_norm(states).index_select(0, places)

    def _hide(self, rows: Tensor) -> Tensor:
        if not self.training:
            return rows
        return rows * (torch.rand(rows.shape, device=rows.device) >= self.lexical_dropout)
