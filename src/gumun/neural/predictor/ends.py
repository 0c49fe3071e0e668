"""A second look at the sentences that a boundary finder has proposed, which may cut them further."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from gumun.neural.predictor.steps import batches, readable_forms
from gumun.text.letters import Gap
from gumun.text.segmentation import MAX_SENTENCE_WORDS, Boundary, BoundaryFinder, Integers

# From the forms of each sentence to [sentences, words], true after which a sentence ends.
FindEnds = Callable[[Sequence[Sequence[str]]], NDArray[np.bool_]]


def with_ends(finder: BoundaryFinder, find_ends: FindEnds | None, as_written: bool) -> BoundaryFinder:
    return finder if find_ends is None else partial(_cut_further, finder, find_ends, as_written)


def _cut_further(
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
    for batch in batches([0, *np.cumsum(list(map(len, pieces))).tolist()]) if pieces else ():
        rows, places = find_ends([forms[piece.start : piece.stop] for piece in pieces[batch]]).nonzero()
        starts, stops = np.array([(piece.start, piece.stop) for piece in pieces[batch]])[rows].T
        closing = lasts[(starts + places)[starts + places < stops - 1]]
        boundaries[closing[gaps[closing] > Gap.NONE]] = Boundary.SENTENCE
    return np.split(boundaries, text_ends[:-1])
