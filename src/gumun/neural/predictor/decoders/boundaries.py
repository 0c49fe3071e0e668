"""From the class probabilities of each letter to the ends of tokens and sentences."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from gumun.korean.hangul import FIRST_SYLLABLE, LAST_SYLLABLE
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.layout import lay_out, scatter
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.decoders import Decoder, Floats, Integers
from gumun.text.draft import Boundary
from gumun.text.letters import Gap, code_points
from gumun.text.segmentation import LONGEST_EOJEOL

# How far apart the letters are that each convolution reads.
REACHES = (1, 1, 2, 4, 1)
_PIECE = 2048
_LINE_END_THRESHOLD = 0.02
# For a missing space, in a stretch that is too long to be one eojeol.
_UNSPACED_THRESHOLD = 0.8
# From spellings [slots, 6] to probabilities [slots, classes].
Classifier = Callable[[Integers], Floats]


class BoundaryDecoder(Decoder):
    """`scorer.classify` works before there are tokens, so it reads no encoding, and no column is filled."""

    def __init__(self, vocabulary: Vocabulary, spacing_threshold: float, end_threshold: float) -> None:
        self.alphabet = Alphabet(vocabulary["characters"])
        self.spacing_threshold, self.end_threshold = spacing_threshold, end_threshold

    def find(self, scorer: Any, texts: Sequence[tuple[str, Integers]]) -> list[Integers]:
        """With its scorer, a `BoundaryFinder`."""
        letters, lengths = "".join([text for text, _ in texts]), [len(text) for text, _ in texts]
        gaps = np.concatenate([gaps for _, gaps in texts])
        slots, size = lay_out(lengths, gap=max(REACHES), step=16)
        spelling = scatter(self.alphabet.spell(letters, np.minimum(gaps, Gap.SPACE)), slots, size)
        chances = _in_pieces(scorer.classify, spelling)[slots]
        ends = chances[:, Boundary.TOKEN] + chances[:, Boundary.SENTENCE] > 0.5
        # Compounds look like missing spaces, so it takes a high probability to split there.
        codes = code_points(letters)
        syllables = (codes >= FIRST_SYLLABLE) & (codes <= LAST_SYLLABLE)
        runs: Integers = np.cumsum(gaps > Gap.NONE) - (gaps > Gap.NONE)
        unspaced = np.bincount(runs, weights=syllables)[runs] > LONGEST_EOJEOL
        ends |= chances[:, Boundary.NONE] < 1 - np.where(unspaced, _UNSPACED_THRESHOLD, self.spacing_threshold)
        # A line may be wrapped anywhere, but its end is still a hint.
        closes = chances[:, Boundary.SENTENCE] > np.where(
            gaps == Gap.LINE, _LINE_END_THRESHOLD, np.where(syllables, self.end_threshold, 0.5)
        )
        return np.split(np.where(closes, Boundary.SENTENCE, ends * Boundary.TOKEN), np.cumsum(lengths)[:-1])


def _in_pieces(classify: Classifier, spelling: Integers) -> Floats:
    """The pieces overlap by all that a letter can see, so they change nothing but the memory."""
    pieces = []
    for start in range(0, len(spelling), _PIECE):
        first = max(start - sum(REACHES), 0)
        pieces.append(classify(spelling[first : start + _PIECE + sum(REACHES)])[start - first :][:_PIECE])
    return np.concatenate(pieces)
