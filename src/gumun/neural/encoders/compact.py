"""Syllables and jamo → convolutions → each word's first and last syllable → residual BiLSTMs."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.blocks.layers import BiLSTM, ChannelDropout, Convolution
from gumun.neural.blocks.spelling import Spelling
from gumun.neural.features.clues import CLUES, find_clues
from gumun.neural.features.layout import lay_out, mirrored_order, pad, scatter
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.features.words import Features, WordReader, learn_words
from gumun.neural.parts import Encoder, Encoding
from gumun.treebank.sentence import Sentence


class Batch(NamedTuple):
    """What `_lay_out_batch` gives. The characters lie in slots, with an empty one between sentences."""

    spelling: Tensor  # [slots, 6]
    pairs: Tensor  # [slots]
    filled: Tensor  # [slots, 1]
    word_of_slot: Tensor  # [slots]
    slots: Tensor  # [characters]
    word_of_character: Tensor  # [characters]
    edges: Tensor  # [sentences * words * 2], each word's first and last character
    lexical: Tensor  # [sentences, words, features]
    mask: Tensor  # [sentences, words]
    mirrored: Tensor  # [sentences * words]
    clues: Tensor | None = None  # [slots, CLUES], with a lexicon


def _lay_out_batch(features: Sequence[Features], lexicon: Lexicon | None) -> list[NDArray[Any]]:
    lengths = pad([sentence.lengths for sentence in features], 0)  # [sentences, words]
    word_of_character, ends = np.arange(lengths.size).repeat(lengths.ravel()), lengths.cumsum()
    slots, size = lay_out([len(sentence.pairs) for sentence in features], gap=1)
    spelling = scatter(np.concatenate([sentence.spelling for sentence in features]), slots, size)
    arrays: list[NDArray[Any]] = [
        spelling,
        scatter(np.concatenate([sentence.pairs for sentence in features]), slots, size),
        (spelling[:, :1] > 0).astype(np.float32),
        scatter(word_of_character, slots, size),
        slots,
        word_of_character,
        np.stack([np.minimum(ends - lengths.ravel(), ends - 1), ends - 1], axis=1).ravel(),
        pad([sentence.lexical for sentence in features], 0),
        lengths > 0,
        mirrored_order((lengths > 0).sum(axis=1), lengths.shape[1]),
    ]
    if lexicon:  # here and not in `prepare`, since a whole batch takes little longer than a sentence
        arrays.append(clues := np.zeros((size, CLUES), np.uint8))
        clues[slots] = find_clues(lexicon, np.concatenate([one.codes for one in features]), lengths[lengths > 0])
    return arrays


class CompactEncoder(Encoder):
    kind = "compact"
    thread_safe = True

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        words = (word for sentence in sentences for word in sentence.words)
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
        reads_scheme: bool = True,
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
        self.reads_scheme = reads_scheme
        if not reads_scheme:
            nn.init.zeros_(self.scheme.requires_grad_(False).weight)
        self.to_characters = nn.Linear(spelling_size + lexical_size, character_size)
        self.convolutions = nn.ModuleList(Convolution(character_size) for _ in range(convolutions))
        self.character_norm = nn.LayerNorm(character_size)
        self.to_words = nn.Linear(2 * character_size + self.reader.lexical_features * lexical_size, word_size)
        self.norms = nn.ModuleList(nn.LayerNorm(word_size) for _ in range(layers + 1))
        self.lstms = nn.ModuleList(BiLSTM(word_size) for _ in range(layers))
        self.character_dropout = ChannelDropout(dropout / 2)
        self.dropout = ChannelDropout(dropout)
        self.lexicon: Lexicon | None = None
        self.clues: nn.Parameter | None = None

    def use_lexicon(self, lexicon: Lexicon) -> None:
        # From zero, so that a trained model that gets a lexicon starts as good as it was.
        self.lexicon, self.clues = lexicon, nn.Parameter(torch.zeros(self.character_size, CLUES))

    def prepare(self, sentence: Sentence) -> Features:
        return self.reader.read(sentence.words)

    def forward(self, features: Sequence[Features], scheme: int) -> Encoding:
        batch = Batch(*self.tensors(*_lay_out_batch(features, self.lexicon)))
        pairs, lexical = batch.pairs, batch.lexical
        if self.training:
            # A word's features repeat one another, so hiding teaches little unless they sometimes all go at once.
            shown = self._hide(torch.ones_like(batch.mask, dtype=torch.int64))
            pairs, lexical = pairs * shown.take(batch.word_of_slot), lexical * shown[..., None]
        states = torch.cat([self.spelling(batch.spelling), self.pairs(self._hide(pairs))], dim=1)
        states = self.to_characters(self.character_dropout(states))
        if (clues := batch.clues) is not None and self.clues is not None:
            if self.training:  # apart from the rest, since the lexicon matters most for a word that is otherwise new
                clues = clues * self._hide(torch.ones_like(batch.mask)).take(batch.word_of_slot)[:, None]
            states = states + functional.linear(clues.to(states.dtype), self.clues)
        for convolution in self.convolutions:
            states = convolution(states, batch.filled)
        characters = self.character_norm(states).index_select(0, batch.slots)

        spelled = characters.index_select(0, batch.edges).view(*batch.mask.shape, -1)
        words = torch.cat([spelled, self.lexical(self._hide(lexical)).flatten(2).to(spelled.dtype)], dim=2)
        words = self.to_words(self.dropout(words))
        words = words + self.scheme.weight[scheme].to(words.dtype)
        *norms, last_norm = self.norms
        for norm, lstm in zip(norms, self.lstms, strict=True):
            words = words + lstm(self.dropout(norm(words)), batch.mirrored)
        return Encoding(last_norm(words), batch.mask, characters, batch.word_of_character)

    def _hide(self, rows: Tensor) -> Tensor:
        if not self.training:
            return rows
        return rows * (torch.rand(rows.shape, device=rows.device) >= self.lexical_dropout)
