"""Where Korean is written with a space: a logistic regression on the letters around each place.

Careful text labels itself, so it learns from far more words than a network could. All schemes and engines share it.
"""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray
from safetensors import SafetensorError
from safetensors.numpy import load, save

from gumun.errors import InputError, Place
from gumun.neural.features.key_table import SPREADER
from gumun.neural.files import SPACING

# For n-grams of each length, where they may start, counted from the letter before the place. In 공부해서|대학원에, the
# triples are 부해서, 해서대, 서대학 and 대학원.
STARTS = {1: range(-2, 4), 2: range(-3, 4), 3: range(-2, 2), 4: range(-2, 1)}
# How many letters to either side of a letter its n-grams cover.
MARGIN = 4
# N-grams are hashed to slots. A slot has the weight of only one, and beside it some more bits of that one's hash.
CHECKS = 16
_LARGEST_WEIGHT, _STEP = 2047, 1 / 128
_MIXER = np.uint64(SPREADER)
FEWEST_SLOTS = 4 * MARGIN
_SLOTS = range(FEWEST_SLOTS, (1 << 31) // CHECKS)
# All the letters of each of these ranges count as one.
_ALIKE = (("0", "9"), ("a", "z"), ("A", "Z"), ("一", "鿿"))
_READ_AS = np.arange(1 << 16, dtype=np.uint16)
for _first, _last in _ALIKE:
    _READ_AS[ord(_first) : ord(_last) + 1] = ord(_first)


def ngram_keys(codes: NDArray[np.integer], slots: int) -> NDArray[np.int32]:
    """[n-grams, letters] for all but MARGIN letters at each end: check * slots + slot. The code 0 is no letter."""
    letters = _READ_AS.take(codes, mode="clip").astype(np.uint64)
    count, rows = len(codes) - 2 * MARGIN, []
    hashes = np.zeros(len(codes), np.uint64)
    for length, starts in STARTS.items():
        hashes = (hashes[: len(codes) - length + 1] + letters[length - 1 :] + np.uint64(1)) * _MIXER
        checks, places = np.divmod((hashes >> np.uint64(32)).astype(np.uint32), np.uint32(slots - 2 * MARGIN))
        keys = (checks % CHECKS * slots + places).astype(np.int32)
        # The weights of one n-gram lie side by side, which spares the cache.
        rows += [keys[MARGIN + start :][:count] + (MARGIN + start) for start in starts]
    return np.stack(rows)


class SpacingTable(NamedTuple):
    entries: NDArray[np.int16]  # [slots]: weight * CHECKS + check

    @classmethod
    def of(cls, weights: NDArray[np.float32], checks: NDArray[np.integer]) -> Self:
        steps = np.rint(weights / _STEP).clip(-_LARGEST_WEIGHT, _LARGEST_WEIGHT)
        return cls((steps * CHECKS + checks).astype(np.int16))

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            entries = load(path.read_bytes()).get("entries")
        except (OSError, SafetensorError, KeyError) as error:  # a KeyError names a type that numpy lacks
            raise InputError(Place(str(path)), f"cannot be read as a spacing table: {error}") from None
        if entries is None or entries.dtype != np.int16 or entries.ndim != 1 or len(entries) not in _SLOTS:
            raise InputError(Place(str(path)), "is no spacing table: it lacks a row of 16-bit `entries`")
        return cls(entries)

    @classmethod
    def stored(cls, folder: Path, config: Mapping[str, Any]) -> Self | None:
        return cls.read(folder / SPACING) if config["spacing"] else None

    def to_bytes(self) -> bytes:
        return save({"entries": self.entries})

    def log_odds(self, codes: NDArray[np.integer], places: NDArray[np.int64]) -> NDArray[np.float64]:
        """Of a space after the letters at these places. The text has no spaces, and a MARGIN of zeros between lines."""
        if not len(places):
            return np.zeros(0)
        near = np.zeros(len(codes) + 2 * MARGIN, np.bool_)
        near[places[:, None] + np.arange(2 * MARGIN + 1)] = True
        read = np.flatnonzero(near)
        letters = np.where((read < MARGIN) | (read >= len(codes) + MARGIN), 0, codes.take(read - MARGIN, mode="clip"))
        keys = ngram_keys(letters, len(self.entries))[:, read.searchsorted(places)]
        checks, slots = np.divmod(keys, len(self.entries))
        weights, owners = np.divmod(self.entries[slots], CHECKS)
        odds: NDArray[np.float64] = (weights * (owners == checks)).sum(axis=0) * _STEP
        return odds
