"""Most sentences that the head for ends has read are parsed as they stand, so their encodings are kept until then."""

from collections import OrderedDict
from collections.abc import Callable, Sequence
from itertools import accumulate, chain, pairwise
from threading import Lock

import numpy as np

from gumun.neural.engines.fast.graph import Floats
from gumun.neural.engines.fast.parts import Encoding

# Those of the windows of text that are under way at once. What no parse asks for makes room, oldest first.
_MOST_WORDS = 24_000
# A sentence's words and characters.
_States = tuple[Floats, Floats]


class Handover:
    """A sentence's encoding does not depend on its batch, so keeping it changes no result."""

    def __init__(self, encode_forms: Callable[[Sequence[str], Sequence[int]], Encoding]) -> None:
        self._encode_forms, self._lock = encode_forms, Lock()
        self._kept: OrderedDict[tuple[str, ...], _States] = OrderedDict()
        self._words = 0

    def encode_and_keep(self, sentences: Sequence[Sequence[str]]) -> Encoding:
        encoding = self._encode(sentences)
        with self._lock:
            for forms, (words, characters) in zip(map(tuple, sentences), _parted(encoding, sentences), strict=True):
                if forms not in self._kept:  # copies, since a view would hold on to the whole batch
                    self._kept[forms], self._words = (words.copy(), characters.copy()), self._words + len(forms)
            while self._words > _MOST_WORDS:
                self._words -= len(self._kept.popitem(last=False)[0])
        return encoding

    def encode_forms(self, forms: Sequence[str], counts: Sequence[int]) -> Encoding:
        if not self._kept:
            return self._encode_forms(forms, counts)
        sentences = [tuple(forms[first:end]) for first, end in pairwise(accumulate(counts, initial=0))]
        with self._lock:
            found = [self._kept.pop(sentence, None) for sentence in sentences]
            self._words -= sum(len(states[0]) for states in found if states)
        missing = [sentence for sentence, states in zip(sentences, found, strict=True) if not states]
        fresh = iter(_parted(self._encode(missing), missing) if missing else ())
        return _joined([states or next(fresh) for states in found], forms)

    def _encode(self, sentences: Sequence[Sequence[str]]) -> Encoding:
        return self._encode_forms(list(chain.from_iterable(sentences)), list(map(len, sentences)))


def _parted(encoding: Encoding, sentences: Sequence[Sequence[str]]) -> list[_States]:
    spans = pairwise(accumulate([len("".join(forms)) for forms in sentences], initial=0))
    return [
        (words[: len(forms)], encoding.characters[first:end])
        for words, forms, (first, end) in zip(encoding.words, sentences, spans, strict=True)
    ]


def _joined(sentences: Sequence[_States], forms: Sequence[str]) -> Encoding:
    own_words, characters = zip(*sentences, strict=True)
    counts = np.array(list(map(len, own_words)))
    mask = np.arange(counts.max()) < counts[:, None]
    words = np.zeros((*mask.shape, own_words[0].shape[1]), np.float32)
    words[mask] = np.concatenate(own_words)
    return Encoding(words, mask, np.concatenate(characters), np.flatnonzero(mask).repeat(list(map(len, forms))))
