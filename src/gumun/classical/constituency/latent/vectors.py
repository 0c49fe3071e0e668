"""Loops over stretches of flat arrays. Unsigned indices cannot wrap round, which lets the compiler vectorise them."""

import numpy as np
from numba import uint64

from gumun.runtime.compiling import njit

_inlined = njit(forceinline=True, fastmath=True, cache=True)


@_inlined
def dot(first: np.ndarray, i: int, second: np.ndarray, j: int, length: int) -> float:
    total = second[uint64(j)] * first[uint64(i)]
    total -= total  # a zero of the products' type
    for step in range(uint64(length)):
        total += first[uint64(i) + step] * second[uint64(j) + step]
    return total


@_inlined
def add_scaled(target: np.ndarray, i: int, factor: float, source: np.ndarray, j: int, length: int) -> None:
    for step in range(uint64(length)):
        target[uint64(i) + step] += factor * source[uint64(j) + step]


@_inlined
def set_scaled(target: np.ndarray, i: int, factor: float, source: np.ndarray, j: int, length: int) -> None:
    for step in range(uint64(length)):
        target[uint64(i) + step] = factor * source[uint64(j) + step]


@_inlined
def clear(target: np.ndarray, i: int, length: int) -> None:
    for step in range(uint64(length)):
        target[uint64(i) + step] = 0
