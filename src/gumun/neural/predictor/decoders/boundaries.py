"""From the class probabilities of each letter to the ends of tokens and sentences."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.layout import lay_out, scatter
from gumun.text.letters import Gap, code_points
from gumun.text.segmentation import LONGEST_EOJEOL, Boundary

# Of the convolutions, from the first to the last.
REACHES = (1, 1, 2, 4, 1)
_PIECE = 2048
_LINE_END_THRESHOLD = 0.02
# For a sentence end with no mark, since training drops more full stops than writers do.
END_THRESHOLD = 0.7
# For a missing space, in a stretch that is too long to be one eojeol.
_UNSPACED_THRESHOLD = 0.8
# From spellings [slots, 6] to probabilities [slots, classes].
Classifier = Callable[[NDArray[np.int64]], NDArray[np.float32]]


def find_boundaries(
    alphabet: Alphabet,
    classify: Classifier,
    spacing_threshold: float,
    texts: Sequence[tuple[str, NDArray[np.int64]]],
    end_threshold: float = END_THRESHOLD,
) -> list[NDArray[np.int64]]:
    """With its first three arguments, a `BoundaryFinder`."""
    letters, lengths = "".join([text for text, _ in texts]), [len(text) for text, _ in texts]
    gaps = np.concatenate([gaps for _, gaps in texts])
    slots, size = lay_out(lengths, gap=max(REACHES), step=16)
    spelling = scatter(alphabet.spell(letters, np.minimum(gaps, Gap.SPACE)), slots, size)
    chances = _in_pieces(classify, spelling)[slots]
    ends = chances[:, Boundary.TOKEN] + chances[:, Boundary.SENTENCE] > 0.5
    # Compounds look like missing spaces, so it takes a high probability to split there.
    codes = code_points(letters)
    syllables = (codes >= ord("가")) & (codes <= ord("힣"))
    runs: NDArray[np.int64] = np.cumsum(gaps > Gap.NONE) - (gaps > Gap.NONE)
    unspaced = np.bincount(runs, weights=syllables)[runs] > LONGEST_EOJEOL
    ends |= chances[:, Boundary.NONE] < 1 - np.where(unspaced, _UNSPACED_THRESHOLD, spacing_threshold)
    # A line may be wrapped anywhere, but its end is still a hint.
    closes = chances[:, Boundary.SENTENCE] > np.where(
        gaps == Gap.LINE, _LINE_END_THRESHOLD, np.where(syllables, end_threshold, 0.5)
    )
    return np.split(np.where(closes, Boundary.SENTENCE, ends * Boundary.TOKEN), np.cumsum(lengths)[:-1])


def _in_pieces(classify: Classifier, spelling: NDArray[np.int64]) -> NDArray[np.float32]:
    """The pieces overlap by all that a letter can see, so they change nothing but the memory."""
    pieces = []
    for start in range(0, len(spelling), _PIECE):
        first = max(start - sum(REACHES), 0)
        pieces.append(classify(spelling[first : start + _PIECE + sum(REACHES)])[start - first :][:_PIECE])
    return np.concatenate(pieces)
