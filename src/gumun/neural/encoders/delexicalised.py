"""Common tags and Korean function words of phrasal units → residual BiLSTMs. Japanese and Korean look alike to it."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from gumun.korean.morphemes import LEFT_OUT
from gumun.korean.tagsets import ENDINGS, PARTICLES
from gumun.neural.blocks.layers import BiLSTM, ChannelDropout
from gumun.neural.features.layout import mirrored_order, pad
from gumun.neural.features.vocabulary import Vocabulary, frequent, index_of
from gumun.neural.parts import Encoder, Encoding
from gumun.treebank.sentence import Sentence
from gumun.units.attributes import Unit, language_of, units_of
from gumun.units.candidates import find_candidates

_FUNCTIONAL = PARTICLES | ENDINGS | {"NNX", "VX"}
# What the grammar says of an arc, and the score that this starts with.
_BARRED, _FIRST, _SECOND, _MIDDLE, _LAST, _ONLY, _INTO_COMPOUND = range(7)
_STARTING_SCORES = (-4.0, 0.0, 0.0, 0.0, 0.0, 4.0, -3.0)
# The scores of the verdicts are multiplied by this, so that a short training can move them far enough.
_SCORE_SCALE = 4.0
_TAG_FEATURES = 4


class Features(NamedTuple):
    rows: NDArray[np.int32]  # [units, features]
    language: int
    verdicts: NDArray[np.int8] | None  # [units, 1 + units], with the root first


def _describe(unit: Unit, content_words: bool) -> list[str]:
    """The tags, then the words; an empty string for a word that is left out."""
    tags = [f"h{unit.head.tag}", f"f{unit.first.tag}", f"l{unit.last.tag}", f"c{unit.has_comma}"]
    words = [
        f"{place}{morpheme}" if morpheme.form != LEFT_OUT and (content_words or morpheme.tag in _FUNCTIONAL) else ""
        for place, morpheme in (("H", unit.head), ("F", unit.first), ("L", unit.last))
    ]
    return [*tags, *words, f"W{unit.function_words}", f"P{unit.last.tag} {unit.function_words.partition('+')[0]}"]


class DelexicalisedEncoder(Encoder):
    kind = "delexicalised"
    reads = ("morphemes",)

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        features = (
            feature
            for sentence in sentences
            for unit in units_of(sentence)
            for feature in _describe(unit, settings["content_words"])
            if feature
        )
        return {"features": frequent(features, 2), "languages": sorted(set(map(language_of, sentences)))}

    def __init__(
        self,
        vocabulary: Vocabulary,
        schemes: int,
        *,
        word_size: int,
        layers: int,
        dropout: float,
        lexical_dropout: float,
        content_words: bool,
        grammar: bool,
    ) -> None:
        super().__init__()
        self.word_size, self.character_size = word_size, 0
        self.lexical_dropout, self.content_words, self.grammar = lexical_dropout, content_words, grammar
        self.index, self.languages = index_of(vocabulary["features"], 1), index_of(vocabulary["languages"])
        # Row 0 of both tables stays zero. So a language that training never met is read as the first one, and a
        # language that fine-tuning adds starts out as the first one.
        self.features = nn.Embedding(len(self.index) + 1, word_size, padding_idx=0)
        self.language = nn.Embedding(len(self.languages), word_size, padding_idx=0)
        self.features.weight.data.mul_(0.02)
        nn.init.zeros_(self.language.weight)
        self.verdict_scores = nn.Parameter(torch.tensor(_STARTING_SCORES) / _SCORE_SCALE) if grammar else None
        self.norms = nn.ModuleList(nn.LayerNorm(word_size) for _ in range(layers + 2))
        self.lstms = nn.ModuleList(BiLSTM(word_size) for _ in range(layers))
        self.dropout = ChannelDropout(dropout)

    def prepare(self, sentence: Sentence) -> Features:
        units, verdicts = units_of(sentence), None
        if self.grammar:
            units, candidates, compounds = find_candidates(sentence, "adapted")
            verdicts = np.full((len(units), 1 + len(units)), _BARRED, np.int8)
            for index, heads in enumerate(candidates):
                row = verdicts[index, 1:]
                # A bunsetsu has no inside, so the other candidates are ranked as in Japanese.
                if heads[0] in compounds and index not in compounds and len(heads) > 1:
                    row[heads[0]], heads = _INTO_COMPOUND, heads[1:]
                row[heads] = _MIDDLE
                row[heads[1:2]], row[heads[-1]] = _SECOND, _LAST
                row[heads[0]] = _FIRST if len(heads) > 1 else _ONLY
        rows = [[self.index.get(feature, 0) for feature in _describe(unit, self.content_words)] for unit in units]
        return Features(np.array(rows, np.int32), self.languages.get(language_of(sentence), 0), verdicts)

    def forward(self, features: Sequence[Features], scheme: int) -> Encoding:
        padded = pad([sentence.rows for sentence in features], 0)  # [sentences, units, features]
        counts = np.array([len(sentence.rows) for sentence in features])
        rows, languages, order, mask = self.tensors(
            padded,
            [sentence.language for sentence in features],
            mirrored_order(counts, padded.shape[1]),
            np.arange(padded.shape[1]) < counts[:, None],
        )
        if self.training:
            kept = torch.rand(rows.shape, device=rows.device) >= self.lexical_dropout
            kept[..., :_TAG_FEATURES] = True
            rows = rows * kept
        words = self.norms[-2](self.features(rows).sum(dim=2) + self.language(languages)[:, None])
        for norm, lstm in zip(self.norms, self.lstms, strict=False):
            words = words + lstm(self.dropout(norm(words)), order)
        no_characters = words.new_zeros(0, 0), order[:0]
        return Encoding(self.norms[-1](words), mask, *no_characters, self._arc_bias(features))

    def _arc_bias(self, features: Sequence[Features]) -> Tensor | None:
        if self.verdict_scores is None:
            return None
        longest = max(len(sentence.rows) for sentence in features)
        verdicts = np.full((len(features), longest, 1 + longest), _BARRED, np.int64)
        for padded, sentence in zip(verdicts, features, strict=True):
            assert sentence.verdicts is not None
            padded[: len(sentence.rows), : 1 + len(sentence.rows)] = sentence.verdicts
        return _SCORE_SCALE * self.verdict_scores.index_select(0, self.tensor(verdicts.ravel())).view(verdicts.shape)
