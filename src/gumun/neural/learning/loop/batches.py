"""Batches by token count."""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray


def batch_by_length(order: Iterable[int], lengths: Sequence[int], batch_words: int) -> list[list[int]]:
    """Group sentences of like length, so that each batch, padding included, has at most `batch_words` words.

    Sentences of equal length stay in the given order, and one that is too long by itself makes a batch of its own.
    """
    ranked = sorted(order, key=lengths.__getitem__)
    return [ranked[start:end] for start, end in _batch_spans(np.asarray(lengths)[ranked], batch_words)]


class EpochPlan:
    """Shuffled batches as (scheme, sentences), in a few bytes a sentence. Every epoch has the same number of them.

    With `parts` above 1 it holds one of so many parts of the sentences, which is the same part in every epoch.
    """

    def __init__(
        self, lengths: Sequence[ArrayLike], batch_words: int, seed: Sequence[int], part: int = 0, parts: int = 1
    ) -> None:
        random = np.random.default_rng(seed)
        self.orders: list[NDArray[np.int64]] = []
        spans: list[tuple[int, int, int]] = []
        for scheme, sizes in enumerate(map(np.asarray, lengths)):
            own = np.sort(sizes.argsort(kind="stable")[part::parts]) if parts > 1 else len(sizes)
            order = random.permutation(own)
            self.orders.append(order[sizes[order].argsort(kind="stable")])
            spans += [(scheme, *span) for span in _batch_spans(sizes[self.orders[-1]], batch_words)]
        self.spans = np.array(spans, np.int64).reshape(-1, 3)[random.permutation(len(spans))]

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, number: int) -> tuple[int, list[int]]:
        scheme, start, end = self.spans[number].tolist()
        return scheme, self.orders[scheme][start:end].tolist()


def _batch_spans(rising: NDArray[np.integer], batch_words: int) -> Iterator[tuple[int, int]]:
    """Where the batches of `batch_by_length` start and end, among lengths that are already sorted."""
    start = 0
    while start < len(rising):
        candidates = rising[start : start + int(batch_words) // max(int(rising[start]), 1)]
        end = start + max(1, int(np.count_nonzero(candidates * np.arange(1, len(candidates) + 1) <= batch_words)))
        yield start, end
        start = end
