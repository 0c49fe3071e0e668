"""A second look at the sentences that a boundary finder has proposed, which may cut them further."""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.layout import cut_into_batches
from gumun.neural.predictor.batch import BATCH_WORDS, Batch
from gumun.neural.predictor.decoders import Decoder
from gumun.neural.predictor.spelling import readable_forms
from gumun.text.draft import Boundary
from gumun.text.letters import Gap
from gumun.text.segmentation import MAX_SENTENCE_WORDS, BoundaryFinder, Integers

# For each batch, [sentences, words], true at a word after which a sentence ends.
FindEnds = Callable[[Sequence[Batch]], list[NDArray[np.bool_]]]


class EndDecoder(Decoder):
    """The scorer gives [sentences, words, (goes on, ends)]."""

    def __init__(self, threshold: float) -> None:
        self.threshold = threshold

    def find(self, scorer: Any, encoding: Any) -> NDArray[np.bool_]:
        goes_on, ends = np.moveaxis(scorer.scores(encoding), 2, 0)
        return np.greater(np.exp(ends - np.logaddexp(goes_on, ends)), self.threshold)


def cut_further(
    finder: BoundaryFinder, find_ends: FindEnds, as_written: bool, texts: Sequence[tuple[str, Integers]]
) -> list[Integers]:
    proposed = finder(texts)
    letters, gaps = "".join([text for text, _ in texts]), np.concatenate([gaps for _, gaps in texts])
    boundaries, text_ends = np.concatenate(proposed), np.cumsum([len(text) for text, _ in texts])
    boundaries[text_ends - 1] = Boundary.SENTENCE
    lasts = np.flatnonzero((boundaries > Boundary.NONE) | (gaps > Gap.NONE))
    forms = readable_forms([letters[start:end] for start, end in pairwise([0, *(lasts + 1).tolist()])], as_written)
    firsts = [0, *(np.flatnonzero(boundaries[lasts] == Boundary.SENTENCE) + 1).tolist()]
    pieces = [
        range(start, min(start + MAX_SENTENCE_WORDS, end))
        for first, end in pairwise(firsts)
        for start in range(first, end - 1, MAX_SENTENCE_WORDS)
    ]
    pieces.sort(key=len)
    batches = [pieces[batch] for batch in cut_into_batches(list(map(len, pieces)), BATCH_WORDS)]
    found = find_ends([Batch.of_forms([forms[piece.start : piece.stop] for piece in batch]) for batch in batches])
    for batch, (rows, places) in zip(batches, map(np.nonzero, found), strict=True):
        starts, stops = np.array([(piece.start, piece.stop) for piece in batch])[rows].T
        closing = lasts[(starts + places)[starts + places < stops - 1]]
        boundaries[closing[gaps[closing] > Gap.NONE]] = Boundary.SENTENCE
    return np.split(boundaries, text_ends[:-1])
