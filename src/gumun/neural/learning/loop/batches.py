"""Batches by token count."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from gumun.neural.features.layout import cut_into_batches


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
            spans += [(scheme, one.start, one.stop) for one in cut_into_batches(sizes[self.orders[-1]], batch_words)]
        self.spans = np.array(spans, np.int64).reshape(-1, 3)[random.permutation(len(spans))]

    def __len__(self) -> int:
        return len(self.spans)

    def __getitem__(self, number: int) -> tuple[int, list[int]]:
        scheme, start, end = self.spans[number].tolist()
        return scheme, self.orders[scheme][start:end].tolist()
