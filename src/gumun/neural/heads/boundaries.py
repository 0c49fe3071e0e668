"""Where tokens and sentences end in running text.

This head works before there are words, so it has convolutions of its own and reads no encoding.
"""

import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn

from gumun.neural.layers import Convolution, lay_out, mean_cross_entropy, scatter
from gumun.neural.parts import IGNORED, Encoder, Encoding, Head, Vocabulary
from gumun.neural.spelling import Spelling, frequent
from gumun.text.hangul import is_syllable
from gumun.text.letters import Gap
from gumun.text.segmentation import Boundary
from gumun.treebank.sentence import Sentence

REACHES = (1, 1, 2, 4, 1)
_PIECE = 4096
_LINE_END_THRESHOLD = 0.02
# Training drops more full stops than writers do.
_UNPUNCTUATED_THRESHOLD = 0.7
# More syllables than this between two spaces are seldom one eojeol.
_LONGEST_EOJEOL, _UNSPACED_THRESHOLD = 10, 0.8
# A fourth class beside those of Boundary: a token ends here, and the space after it is missing.
_MISSING_SPACE = len(Boundary)
# Shares of the training sentences that are typed badly in each way.
_UNSPACED, _HALF_SPACED, _UNPUNCTUATED, _LOOSE_PUNCTUATION, _RUN_ON = 0.08, 0.08, 0.12, 0.03, 0.05


class Targets(NamedTuple):
    spelling: NDArray[np.int32]  # [characters, 6], without spaces
    spaced: NDArray[np.bool_]  # [characters], true before a space
    ends: NDArray[np.bool_]  # [characters], true at the end of a token
    closing: int  # how many characters the final punctuation has


class BoundaryHead(Head):
    kind = "boundaries"
    goal = ""  # dev is scored with its tokens given

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary:
        return {"characters": frequent((c for sentence in sentences for word in sentence.words for c in word.form), 2)}

    def __init__(
        self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, size: int, spacing_threshold: float
    ) -> None:
        super().__init__()
        self.weight, self.spacing_threshold = weight, spacing_threshold
        self.spelling = Spelling(vocabulary["characters"], size)
        self.convolutions = nn.ModuleList(Convolution(size, reach) for reach in REACHES)
        self.norm = nn.LayerNorm(size)
        self.output = nn.Linear(size, _MISSING_SPACE + 1)

    def prepare(self, sentence: Sentence) -> Targets:
        forms = ["".join(word.form.split()) or "_" for word in sentence.words]
        last_characters = np.cumsum([len(form) for form in forms]) - 1
        spaced, ends = np.zeros((2, last_characters[-1] + 1), np.bool_)
        ends[last_characters] = True
        spaced[last_characters] = [word.space_after for word in sentence.words]
        closed = len(forms) > 1 and all(unicodedata.category(c) == "Po" for c in forms[-1])
        spelling = self.spelling.spell("".join(forms), np.zeros(len(ends), np.int32))
        return Targets(spelling, spaced, ends, len(forms[-1]) if closed else 0)

    def forward(self, texts: Sequence[NDArray[np.int32]]) -> Tensor:
        """[characters of all texts, classes]"""
        slots, size = lay_out([len(text) for text in texts], gap=max(REACHES))
        spelling = self.tensor(scatter(np.concatenate(texts), slots, size))
        states, filled = self.spelling(spelling), spelling[:, :1] > 0
        if torch.is_autocast_enabled(states.device.type):
            states = states.to(torch.get_autocast_dtype(states.device.type))
        for convolution in self.convolutions:
            states = convolution(states, filled)
        return self.output(self.norm(states)).index_select(0, self.tensor(slots))

    def loss(self, encoding: Encoding, targets: Sequence[Targets]) -> Tensor:
        """The batch's sentences are typed out in paragraphs, with the slips that people make."""
        random = np.random.default_rng(int(torch.randint(1 << 31, (), device="cpu")))
        paragraphs, classes = [], []
        for group in np.array_split(np.arange(len(targets)), max(1, len(targets) // 6)):
            typed = [_mistype(targets[index], random) for index in group]
            paragraphs.append(np.concatenate([spelling for spelling, _ in typed]))
            classes.append(np.concatenate([boundaries for _, boundaries in typed]))
            classes[-1][-1] = IGNORED  # a paragraph always ends a sentence
        return mean_cross_entropy(self(paragraphs), self.tensor(np.concatenate(classes))) * 3

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        """The tokens are given by now."""

    def find_boundaries(self, texts: Sequence[tuple[str, NDArray[np.int64]]]) -> list[NDArray[np.int64]]:
        """A `BoundaryFinder`. Long texts go through in overlapping pieces, which changes nothing but the memory."""
        gaps = np.concatenate([gaps for _, gaps in texts])
        chances = np.concatenate(list(self._chances(texts)))
        ends = chances[:, Boundary.TOKEN] + chances[:, Boundary.SENTENCE] > 0.5
        # Compounds look like missing spaces, so it takes a high probability to split there.
        syllables = [is_syllable(letter) for text, _ in texts for letter in text]
        runs: NDArray[np.int64] = np.cumsum(gaps > Gap.NONE) - (gaps > Gap.NONE)
        unspaced = np.bincount(runs, weights=syllables)[runs] > _LONGEST_EOJEOL
        ends |= chances[:, Boundary.NONE] < 1 - np.where(unspaced, _UNSPACED_THRESHOLD, self.spacing_threshold)
        # A line may be wrapped anywhere, but its end is still a hint.
        closes = chances[:, Boundary.SENTENCE] > np.where(
            gaps == Gap.LINE, _LINE_END_THRESHOLD, np.where(syllables, _UNPUNCTUATED_THRESHOLD, 0.5)
        )
        boundaries = np.where(closes, Boundary.SENTENCE, ends * Boundary.TOKEN)
        return np.split(boundaries, np.cumsum([len(text) for text, _ in texts])[:-1])

    def _chances(self, texts: Sequence[tuple[str, NDArray[np.int64]]]) -> Iterator[NDArray[np.float32]]:
        pieces: list[NDArray[np.int32]] = []
        kept: list[bool] = []
        for number, (text, gaps) in enumerate(texts, 1):
            for start in range(0, len(text), _PIECE):
                stop = min(start + _PIECE, len(text))
                first, last = max(start - sum(REACHES), 0), min(stop + sum(REACHES), len(text))
                pieces.append(self.spelling.spell(text[first:last], np.minimum(gaps[first:last], Gap.SPACE)))
                kept += [False] * (start - first) + [True] * (stop - start) + [False] * (last - stop)
                if len(kept) >= _PIECE or (number, stop) == (len(texts), len(text)):
                    yield self(pieces).float().softmax(dim=1).cpu().numpy()[kept]
                    pieces, kept = [], []


def _mistype(target: Targets, random: np.random.Generator) -> tuple[NDArray[np.int32], NDArray[np.int64]]:
    spacing, punctuation, ending = random.random(3)
    unpunctuated = target.closing and punctuation < _UNPUNCTUATED
    length = len(target.ends) - (target.closing if unpunctuated else 0)
    spaced, classes = target.spaced[:length].copy(), target.ends[:length] * np.int64(Boundary.TOKEN)
    if spacing < _UNSPACED + _HALF_SPACED:
        lost = spaced & (random.random(length) < (1 if spacing < _UNSPACED else 0.4))
        spaced[lost], classes[lost] = False, _MISSING_SPACE
    elif spacing > 1 - _LOOSE_PUNCTUATION:
        spaced = target.ends[:length].copy()
    classes[-1] = Boundary.SENTENCE
    spaced[-1] = not (target.closing and not unpunctuated and (ending < _RUN_ON or spacing < _UNSPACED))
    spelling = target.spelling[:length].copy()
    spelling[:, -1] += spaced
    return spelling, classes
