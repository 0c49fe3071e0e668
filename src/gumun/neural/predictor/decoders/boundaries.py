"""From the class probabilities of each letter to the ends of tokens and sentences."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.korean.hangul import FIRST_SYLLABLE, LAST_SYLLABLE
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.layout import lay_out, scatter
from gumun.neural.features.spacing import MARGIN, SpacingTable
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.decoders import Decoder, Floats, Integers
from gumun.text.draft import Boundary
from gumun.text.letters import Gap, code_points
from gumun.text.segmentation import LONGEST_EOJEOL

# How far apart the letters are that each convolution reads.
REACHES = (1, 1, 2, 4, 1)
# A fourth class beside those of Boundary: a token ends here, and the space after it is missing.
MISSING_SPACE = len(Boundary)
_PIECE = 2048
_LINE_END_THRESHOLD = 0.02
# Without a spacing table: for a missing space, in a stretch that is too long to be one eojeol.
_UNSPACED_THRESHOLD = 0.8
# How many spaces the network must expect a stretch to lack: for the table to be asked, and for it to decide alone.
_DOUBT, _UNSPACED = 0.7, 2.5
# The log odds that the two must reach together in careful text.
_SURE = 11
# From spellings [slots, 6] to probabilities [slots, classes].
Classifier = Callable[[Integers], Floats]


class BoundaryDecoder(Decoder):
    """`scorer.classify` works before there are tokens, so it reads no encoding, and no column is filled."""

    def __init__(self, vocabulary: Vocabulary, spacing_threshold: float, end_threshold: float) -> None:
        self.alphabet = Alphabet(vocabulary["characters"])
        self.spacing_threshold, self.end_threshold = spacing_threshold, end_threshold

    def chances(self, scorer: Any, letters: str, gaps: Integers, slots: Integers, size: int) -> Floats:
        """[letters, classes]"""
        spelling = scatter(self.alphabet.spell(letters, np.minimum(gaps, Gap.SPACE)), slots, size)
        return _in_pieces(scorer.classify, spelling)[slots]

    def find(self, scorer: Any, spacing: SpacingTable | None, texts: Sequence[tuple[str, Integers]]) -> list[Integers]:
        """With its scorer and the model's spacing table, a `BoundaryFinder`."""
        letters, lengths = "".join([text for text, _ in texts]), [len(text) for text, _ in texts]
        gaps = np.concatenate([gaps for _, gaps in texts])
        slots, size = lay_out(lengths, gap=max(*REACHES, MARGIN), step=16)
        chances = self.chances(scorer, letters, gaps, slots, size)
        ends = chances[:, Boundary.TOKEN] + chances[:, Boundary.SENTENCE] > 0.5
        # Compounds look like missing spaces, so it takes a high probability to split there.
        ends |= chances[:, Boundary.NONE] < 1 - self.spacing_threshold
        codes = code_points(letters)
        syllables = (codes >= FIRST_SYLLABLE) & (codes <= LAST_SYLLABLE)
        spaced = gaps > Gap.NONE
        runs: Integers = np.cumsum(spaced) - spaced  # the stretches between spaces
        if spacing is None:
            unspaced = np.bincount(runs, weights=syllables)[runs] > LONGEST_EOJEOL
            ends |= unspaced & (chances[:, Boundary.NONE] < 1 - _UNSPACED_THRESHOLD)
        elif (lacking := np.bincount(runs, weights=chances[:, MISSING_SPACE] * ~spaced)).max() > _DOUBT:
            places = np.flatnonzero((lacking[runs] > _DOUBT) & ~spaced & (syllables | np.roll(syllables, -1)))
            odds = spacing.log_odds(scatter(codes, slots, size), slots[places])
            ends[places] |= odds > _least_odds(chances[places, Boundary.NONE], lacking[runs[places]])
        # A line may be wrapped anywhere, but its end is still a hint.
        closes = chances[:, Boundary.SENTENCE] > np.where(
            gaps == Gap.LINE, _LINE_END_THRESHOLD, np.where(syllables, self.end_threshold, 0.5)
        )
        return np.split(np.where(closes, Boundary.SENTENCE, ends * Boundary.TOKEN), np.cumsum(lengths)[:-1])


def _least_odds(unbroken: Floats, lacking: NDArray[Any]) -> NDArray[np.floating]:
    """What the table must give for a split, by the network's chance of none and the spaces that its stretch lacks.

    The table knows where a space may stand, and the network whether this writer left any out. 공부해서대학원에 is split
    since both are sure, while 연구개발비 comes apart only in a stretch with no spaces at all.
    """
    unbroken = unbroken.clip(1e-6, 1 - 1e-6)
    least: NDArray[np.floating] = np.maximum(_SURE - np.log((1 - unbroken) / unbroken), 0)
    return least * np.maximum(1 - lacking / _UNSPACED, 0)


def _in_pieces(classify: Classifier, spelling: Integers) -> Floats:
    """The pieces overlap by all that a letter can see, so they change nothing but the memory."""
    pieces = []
    for start in range(0, len(spelling), _PIECE):
        first = max(start - sum(REACHES), 0)
        pieces.append(classify(spelling[first : start + _PIECE + sum(REACHES)])[start - first :][:_PIECE])
    return np.concatenate(pieces)
