"""Looking up many keys at once."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Keys = NDArray[np.uint64]
LAST_KEY = 2**64 - 1
# Odd, so that a product with it keeps keys apart while it spreads them evenly (Knuth's multiplicative hashing).
# Stored lexicons and spacing tables depend on it.
SPREADER = 0x9E3779B97F4A7C15


class KeyTable:
    """`keys` rise to LAST_KEY. They are spread evenly, so the high bits of one nearly give its place."""

    def __init__(self, keys: Keys, values: NDArray[Any]) -> None:
        bits = len(keys).bit_length() + 1
        self._keys, self._values, self._shift = keys, values, np.uint64(64 - bits)
        sizes: NDArray[Any] = np.diff((keys >> self._shift).view(np.int64), prepend=-1)
        self._firsts = np.arange(len(keys), dtype=np.int32).repeat(sizes)  # the first key with such bits, or higher

    def find(self, keys: Keys) -> NDArray[Any]:
        """The value of each, or 0."""
        places = self._firsts.take((keys >> self._shift).view(np.int64)).astype(np.intp)
        places += self._keys.take(places) < keys
        found = self._keys.take(places)
        if len(further := (found < keys).nonzero()[0]):
            places[further] = self._keys.searchsorted(keys[further])
            found[further] = self._keys[places[further]]
        values: NDArray[Any] = self._values.take(places) * (found == keys)
        return values
