"""Where tokens and sentences end in running text.

This head works before there are words, so it has convolutions of its own and reads no encoding.
"""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from gumun.neural.blocks.layers import Convolution, mean_cross_entropy
from gumun.neural.blocks.spelling import Spelling
from gumun.neural.features.layout import IGNORED, lay_out, scatter
from gumun.neural.features.vocabulary import Vocabulary, frequent
from gumun.neural.parts import Encoder, Encoding, ScoringHead, as_floats
from gumun.neural.predictor.decoders import Floats, Integers
from gumun.neural.predictor.decoders.boundaries import MISSING_SPACE, REACHES, BoundaryDecoder
from gumun.text.draft import Boundary
from gumun.treebank.sentence import Sentence

# Shares of the training sentences that are typed badly in each way.
_UNSPACED, _HALF_SPACED, _UNPUNCTUATED, _LOOSE_PUNCTUATION, _RUN_ON = 0.08, 0.08, 0.12, 0.03, 0.05


class Targets(NamedTuple):
    spelling: NDArray[np.int32]  # [characters, 6], without spaces
    spaced: NDArray[np.bool_]  # [characters], true before a space
    ends: NDArray[np.bool_]  # [characters], true at the end of a token
    closing: int  # how many characters the final punctuation has
    unspaced: tuple[int, ...] = ()  # the characters after which the writer left out a space


class BoundaryHead(ScoringHead):
    kind = "boundaries"
    goal = ""  # dev is scored with its tokens given
    learns_from_taught = True
    reads_encoding = False

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        return {"characters": frequent((c for sentence in sentences for word in sentence.words for c in word.form), 2)}

    def __init__(
        self,
        vocabulary: Vocabulary,
        encoder: Encoder,
        *,
        weight: float,
        size: int,
        spacing_threshold: float,
        end_threshold: float = 0.7,
    ) -> None:
        super().__init__()
        self.weight = weight
        self.decoder = decoder = BoundaryDecoder(vocabulary, spacing_threshold, end_threshold)
        self.alphabet = decoder.alphabet
        self.spelling = Spelling(self.alphabet, size)
        self.convolutions = nn.ModuleList(Convolution(size, reach) for reach in REACHES)
        self.norm = nn.LayerNorm(size)
        self.output = nn.Linear(size, MISSING_SPACE + 1)

    def prepare(self, sentence: Sentence) -> Targets:
        forms = ["".join(word.form.split()) or "_" for word in sentence.words]
        last_characters = np.cumsum([len(form) for form in forms]) - 1
        spaced, ends = np.zeros((2, last_characters[-1] + 1), np.bool_)
        ends[last_characters] = True
        spaced[last_characters] = [word.space_after for word in sentence.words]
        closed = len(forms) > 1 and all(unicodedata.category(c) == "Po" for c in forms[-1])
        spelling = self.alphabet.spell("".join(forms), np.zeros(len(ends), np.int32))
        unspaced = last_characters[["CorrectSpaceAfter=Yes" in word.misc for word in sentence.words]].tolist()
        return Targets(spelling, spaced, ends, len(forms[-1]) if closed else 0, tuple(unspaced))

    def forward(self, spelling: Tensor) -> Tensor:
        """[slots, classes]"""
        states, filled = self.spelling(spelling), spelling[:, :1] > 0
        if torch.is_autocast_enabled(states.device.type):
            states = states.to(torch.get_autocast_dtype(states.device.type))
        for convolution in self.convolutions:
            states = convolution(states, filled)
        return self.output(self.norm(states))

    def loss(self, encoding: Encoding, targets: Sequence[Targets]) -> Tensor:
        """The batch's sentences are typed out in paragraphs, with the slips that people make."""
        random = np.random.default_rng(int(torch.randint(1 << 31, (), device="cpu")))
        paragraphs, classes = [], []
        for group in np.array_split(np.arange(len(targets)), max(1, len(targets) // 6)):
            typed = [_mistype(targets[index], random) for index in group]
            paragraphs.append(np.concatenate([spelling for spelling, _ in typed]))
            classes.append(np.concatenate([boundaries for _, boundaries in typed]))
            classes[-1][-1] = IGNORED  # a paragraph always ends a sentence
        slots, size = lay_out([len(paragraph) for paragraph in paragraphs], gap=max(REACHES))
        scores = self(self.tensor(scatter(np.concatenate(paragraphs), slots, size)))
        return mean_cross_entropy(scores, self.tensor(scatter(np.concatenate(classes), slots, size, IGNORED))) * 3

    @torch.inference_mode()
    def classify(self, spelling: Integers) -> Floats:
        return as_floats(self(self.tensor(spelling)).float().softmax(dim=1))


def _mistype(target: Targets, random: np.random.Generator) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    spacing, punctuation, ending = random.random(3)
    unpunctuated = target.closing and punctuation < _UNPUNCTUATED
    length = len(target.ends) - (target.closing if unpunctuated else 0)
    spaced, classes = target.spaced[:length].copy(), target.ends[:length] * np.int64(Boundary.TOKEN)
    classes[[at for at in target.unspaced if at < length]] = MISSING_SPACE
    if spacing < _UNSPACED + _HALF_SPACED:
        lost = spaced & (random.random(length) < (1 if spacing < _UNSPACED else 0.4))
        spaced[lost], classes[lost] = False, MISSING_SPACE
    elif spacing > 1 - _LOOSE_PUNCTUATION:
        spaced = target.ends[:length].copy()
    classes[-1] = Boundary.SENTENCE
    spaced[-1] = not (target.closing and not unpunctuated and (ending < _RUN_ON or spacing < _UNSPACED))
    spelling = target.spelling[:length].copy()
    spelling[:, -1] += spaced
    return spelling, classes
