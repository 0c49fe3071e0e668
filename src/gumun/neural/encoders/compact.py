"""Syllables and jamo → convolutions → each word's first and last syllable → residual BiLSTMs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from gumun.neural.layers import BiLSTM, ChannelDropout, Convolution, lay_out, mirrored_order, pad, scatter
from gumun.neural.parts import Encoder, Encoding, Vocabulary, index_of
from gumun.neural.spelling import Spelling, frequent
from gumun.treebank.sentence import Sentence, Word


class Features(NamedTuple):
    spelling: NDArray[np.int32]  # [characters, 6]
    pairs: NDArray[np.int32]  # [characters]
    lexical: NDArray[np.int32]  # [words, lexical features]
    lengths: NDArray[np.int32]  # [words]


def _pairs(form: str) -> list[str]:
    """Each character with the next one in its word; the last stands alone."""
    return [form[start : start + 2] for start in range(len(form))]


def _lexical(word: Word, gold_tags: bool) -> list[str]:
    """An eojeol starts with its stem and ends with its particles, so affixes stand in for morphemes."""
    form = word.form
    features = [f"={form}", f"<{form[:2]}", f"<{form[:3]}", f">{form[-2:]}", f">{form[-3:]}"]
    if gold_tags:
        tags = word.xpos.split("+")
        features += [f"u{word.upos}", f"f{tags[0]}", f"l{tags[-1]}", f"x{word.xpos}"]
    return features


class CompactEncoder(Encoder):
    kind = "compact"
    thread_safe = True

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        words = [word for sentence in sentences for word in sentence.words]
        min_count, gold_tags = settings["min_count"], settings["gold_tags"]
        return {
            "characters": frequent((character for word in words for character in word.form), 2),
            "pairs": frequent((pair for word in words for pair in _pairs(word.form)), min_count),
            "lexical": frequent((feature for word in words for feature in _lexical(word, gold_tags)), min_count),
        }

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
        self.gold_tags, self.lexical_dropout = gold_tags, lexical_dropout
        self.reads = ("upos", "morphemes") if gold_tags else ()
        # Row 0 of each table stands for what is unknown or hidden.
        self.pair_index = index_of(vocabulary["pairs"], 1)
        self.lexical_index = index_of(vocabulary["lexical"], 1)
        self.spelling = Spelling(vocabulary["characters"], spelling_size)
        self.pairs = nn.Embedding(len(self.pair_index) + 1, lexical_size)
        self.lexical = nn.Embedding(len(self.lexical_index) + 1, lexical_size)
        self.scheme = nn.Embedding(schemes, word_size)
        for table in (self.pairs, self.lexical, self.scheme):
            nn.init.normal_(table.weight, std=0.05)
        self.to_characters = nn.Linear(spelling_size + lexical_size, character_size)
        self.convolutions = nn.ModuleList(Convolution(character_size) for _ in range(convolutions))
        self.character_norm = nn.LayerNorm(character_size)
        lexical_features = len(_lexical(Word(1, "가"), gold_tags))
        self.to_words = nn.Linear(2 * character_size + lexical_features * lexical_size, word_size)
        self.norms = nn.ModuleList(nn.LayerNorm(word_size) for _ in range(layers + 1))
        self.lstms = nn.ModuleList(BiLSTM(word_size) for _ in range(layers))
        self.character_dropout = ChannelDropout(dropout / 2)
        self.dropout = ChannelDropout(dropout)

    def prepare(self, sentence: Sentence) -> Features:
        forms = [word.form for word in sentence.words]
        lengths = np.array([len(form) for form in forms], np.int32)
        ends = lengths.cumsum()
        marks = np.zeros(ends[-1], np.int32)
        marks[ends - lengths] += 1
        marks[ends - 1] += 2
        pairs = [self.pair_index.get(pair, 0) for form in forms for pair in _pairs(form)]
        lexical = [[self.lexical_index.get(f, 0) for f in _lexical(word, self.gold_tags)] for word in sentence.words]
        spelling = self.spelling.spell("".join(forms), marks)
        return Features(spelling, np.array(pairs, np.int32), np.array(lexical, np.int32), lengths)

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
