"""Batches by token count."""

from collections.abc import Iterable, Sequence

import numpy as np


def batch_by_length(order: Iterable[int], lengths: Sequence[int], batch_words: int) -> list[list[int]]:
    """Group sentences of like length, so that each batch, padding included, has at most `batch_words` words.

    Sentences of equal length stay in the given order, and one that is too long by itself makes a batch of its own.
    """
    batches: list[list[int]] = []
    for index in sorted(order, key=lengths.__getitem__):
        if not batches or (len(batches[-1]) + 1) * lengths[index] > batch_words:
            batches.append([])
        batches[-1].append(index)
    return batches


def plan_epoch(lengths: Sequence[Sequence[int]], batch_words: int, seed: Sequence[int]) -> list[tuple[int, list[int]]]:
    """Shuffled batches as (scheme, sentences). Every epoch has the same number of them."""
    random = np.random.default_rng(seed)
    batches = [
        (scheme, batch)
        for scheme, sizes in enumerate(lengths)
        for batch in batch_by_length(random.permutation(len(sizes)).tolist(), sizes, batch_words)
    ]
    return [batches[index] for index in random.permutation(len(batches))]
