"""The encodings of sentences that will come again.

Most sentences that the head for ends has read are then parsed as they stand, and several schemes may share an encoder.
"""

from collections import OrderedDict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import accumulate, pairwise
from threading import Lock

import numpy as np

from gumun.neural.engines.fast.graph import Floats
from gumun.neural.engines.fast.parts import Encoding
from gumun.neural.predictor.batch import Batch

# Enough for the windows of text that are under way at once. Beyond it, the oldest sentences are dropped.
_MOST_WORDS = 24_000
# A sentence's words and characters.
_States = tuple[Floats, Floats]


class KeptEncodings:
    """A sentence's encoding does not depend on its batch, so keeping it changes no result."""

    def __init__(self, encode: Callable[[Batch], Encoding]) -> None:
        self._encode, self._lock = encode, Lock()
        self._kept: OrderedDict[tuple[str, ...], _States] = OrderedDict()
        self._words, self._keeps_all = 0, False

    @contextmanager
    def remembering(self) -> Iterator[None]:
        self._keeps_all = True
        try:
            yield
        finally:
            with self._lock:
                self._kept, self._words, self._keeps_all = OrderedDict(), 0, False

    def encode(self, batch: Batch, keep: bool = False) -> Encoding:
        if not (self._kept or keep or self._keeps_all):
            return self._encode(batch)
        sentences = [tuple(batch["form"][first:end]) for first, end in pairwise(batch.firsts)]
        with self._lock:
            found = [self._kept.pop(sentence, None) for sentence in sentences]
            self._words -= sum(len(states[0]) for states in found if states)
        missing = [sentence for sentence, states in zip(sentences, found, strict=True) if not states]
        if len(missing) == len(sentences):
            encoding = self._encode(batch)
        else:
            fresh = iter(_parted(self._encode(Batch.of_forms(missing)), missing) if missing else ())
            encoding = _joined([states or next(fresh) for states in found], batch)
        if keep or self._keeps_all:
            self._keep(sentences, encoding)
        return encoding

    def _keep(self, sentences: Sequence[tuple[str, ...]], encoding: Encoding) -> None:
        with self._lock:
            for forms, (words, characters) in zip(sentences, _parted(encoding, sentences), strict=True):
                if forms not in self._kept:  # copies, since a view would hold on to the whole batch
                    self._kept[forms], self._words = (words.copy(), characters.copy()), self._words + len(forms)
            while self._words > _MOST_WORDS and not self._keeps_all:
                self._words -= len(self._kept.popitem(last=False)[0])


def _parted(encoding: Encoding, sentences: Sequence[Sequence[str]]) -> list[_States]:
    spans = pairwise(accumulate([len("".join(forms)) for forms in sentences], initial=0))
    return [
        (words[: len(forms)], encoding.characters[first:end])
        for words, forms, (first, end) in zip(encoding.words, sentences, spans, strict=True)
    ]


def _joined(sentences: Sequence[_States], batch: Batch) -> Encoding:
    own_words, characters = zip(*sentences, strict=True)
    words = np.zeros((*batch.mask.shape, own_words[0].shape[1]), np.float32)
    words[batch.mask] = np.concatenate(own_words)
    word_of_character = np.flatnonzero(batch.mask).repeat(list(map(len, batch["form"])))
    return Encoding(words, batch.mask, np.concatenate(characters), word_of_character)
