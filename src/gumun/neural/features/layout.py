"""Where the items of several sentences lie in one array."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

# A target that adds nothing to the loss, as torch's cross entropy has it.
IGNORED = -100
# oneDNN compiles a kernel for each shape that it meets, so flat sequences come in few lengths.
LENGTH_STEP = 128


def lay_out(
    lengths: Sequence[int] | NDArray[np.int64], gap: int, step: int = LENGTH_STEP
) -> tuple[NDArray[np.int64], int]:
    """The slot of each item when sequences lie end to end, `gap` slots apart, and the number of slots."""
    slots = np.arange(np.sum(lengths)) + gap * np.repeat(np.arange(len(lengths)), lengths)
    return slots, (int(slots[-1]) // step + 1) * step


def scatter(rows: NDArray[np.integer], slots: NDArray[np.int64], size: int, fill: int = 0) -> NDArray[np.int64]:
    spread = np.full((size, *rows.shape[1:]), fill, np.int64)
    spread[slots] = rows
    return spread


def pad(rows: Sequence[NDArray[np.integer]], fill: int = IGNORED) -> NDArray[np.int64]:
    padded = np.full((len(rows), max(map(len, rows)), *rows[0].shape[1:]), fill, np.int64)
    for index, row in enumerate(rows):
        padded[index, : len(row)] = row
    return padded


def mirrored_order(counts: NDArray[np.integer], width: int) -> NDArray[np.int64]:
    """The flat order that reverses each sentence, for sentences of `counts` words that are padded to `width`."""
    counts, places = counts[:, None], np.arange(width)
    return (np.where(places < counts, counts - 1 - places, places) + width * np.arange(len(counts))[:, None]).ravel()


def places_within(sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    """[2, 3] → [0, 1, 0, 1, 2]"""
    return places_from(0, sizes)


def places_from(starts: NDArray[np.int64] | int, sizes: NDArray[np.int64]) -> NDArray[np.int64]:
    """[10, 20] and [2, 3] → [10, 11, 20, 21, 22]"""
    shifts = (starts + sizes - sizes.cumsum()).repeat(sizes)
    return shifts + np.arange(len(shifts))


def cut_into_batches(
    rising: Sequence[int] | NDArray[np.integer], batch_words: int, most_padding: int | None = None
) -> Iterator[slice]:
    """Runs of sentences, from their lengths in rising order. Each has at most `batch_words` words, padding included.

    A sentence that is too long by itself makes a batch of its own.
    """
    start, before = 0, [] if most_padding is None else [0, *accumulate(rising)]

    def size(last: int) -> int:
        return (last - start + 1) * int(rising[last])

    while start < len(rising):
        fitting = bisect(range(start, len(rising)), batch_words, key=size)
        if most_padding is not None:
            lasts = range(start, start + fitting)
            fitting = bisect(lasts, most_padding, key=lambda last: size(last) - before[last + 1] + before[start])
        end = start + max(1, fitting)
        yield slice(start, end)
        start = end
