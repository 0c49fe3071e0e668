"""A model's lexicon: the readings of strings of syllables, found by a hash, one at a time or a whole text's at once."""

from bisect import bisect_left
from collections.abc import Collection, Mapping
from operator import mul
from pathlib import Path
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray
from safetensors import SafetensorError
from safetensors.numpy import load_file, save

from gumun.errors import InputError, Place
from gumun.korean.lexicon import Entry
from gumun.korean.lexicon.readings import Reading, index_readings
from gumun.neural.features.key_table import LAST_KEY, SPREADER, Keys, KeyTable
from gumun.neural.files import LEXICON

# In syllables. Only a few foreign names are longer.
LONGEST = 8
# A string's key is the sum of its code points, each times the factor of its place. Stored lexicons depend on these.
_FACTORS = [pow(SPREADER, place + 1, 2**64) for place in range(LONGEST)]
_FACTOR_COLUMN = np.array(_FACTORS, np.uint64)[:, None]
_NOTHING = Reading()


def _key(form: str) -> int:
    return int(sum(map(mul, map(ord, form), _FACTORS))) & LAST_KEY


class Lexicon:
    """`keys` rise, up to LAST_KEY. Each has a row of `readings`, which many share."""

    def __init__(self, keys: Keys, rows: NDArray[np.uint16], readings: NDArray[np.uint16]) -> None:
        self.arrays: dict[str, NDArray[Any]] = {"keys": keys, "rows": rows, "readings": readings}
        self._readings = list(map(Reading._make, readings.tolist()))
        self._flags = KeyTable(keys, (readings[:, 0] | readings[:, 1].astype(np.uint32) << 16).take(rows))
        # Python reads single numbers from these several times as fast as from arrays.
        self._plain_keys, self._plain_rows = keys.data, rows.data

    def __reduce__(self) -> tuple[type[Self], tuple[NDArray[Any], ...]]:
        return type(self), tuple(self.arrays.values())

    @classmethod
    def of(cls, entries: Collection[Entry]) -> Self:
        by_key = {_key(form): reading for form, reading in index_readings(entries).items() if len(form) <= LONGEST}
        by_key[LAST_KEY] = _NOTHING
        keys = sorted(by_key)
        readings, rows = np.unique(np.array([by_key[key] for key in keys], np.uint16), axis=0, return_inverse=True)
        return cls(np.array(keys, np.uint64), rows.ravel().astype(np.uint16), readings)

    def has_words_of(self, other: "Lexicon") -> bool:
        return all(map(np.array_equal, self.arrays.values(), other.arrays.values()))

    def reading(self, form: str) -> Reading:
        at = bisect_left(self._plain_keys, key := _key(form))
        is_found = self._plain_keys[at] == key and len(form) <= LONGEST
        return self._readings[self._plain_rows[at]] if is_found else _NOTHING

    def flags_of_spans(self, windows: Keys, wanted: NDArray[np.bool_]) -> NDArray[np.uint32]:
        """Each column of `windows` has the code points of a string, and `wanted` chooses among its beginnings.

        Their kinds come in the low 16 bits, and their shapes in the high.
        """
        return self._flags.find((windows * _FACTOR_COLUMN[: len(windows)]).cumsum(axis=0)[wanted])

    def write(self, path: Path) -> None:
        path.write_bytes(save(self.arrays))

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            arrays = load_file(path)
            keys, rows, readings = (arrays[name] for name in ("keys", "rows", "readings"))
            if (keys.dtype, rows.dtype, readings.dtype) != (np.uint64, np.uint16, np.uint16):
                raise ValueError("its numbers are of the wrong types")
            if not (keys.ndim == 1 and rows.shape == keys.shape and readings.shape[1:] == (len(_NOTHING),)):
                raise ValueError("its tables do not fit together")
            if keys[-1] != LAST_KEY or (keys[1:] <= keys[:-1]).any() or rows.max() >= len(readings):
                raise ValueError("its keys are out of order, or lack their readings")
        except (SafetensorError, OSError, LookupError, ValueError, TypeError) as error:
            raise InputError(Place(str(path)), f"is missing, damaged or no lexicon: {error}") from None
        return cls(keys, rows, readings)


def read_stored_lexicon(folder: Path, config: Mapping[str, Any]) -> Lexicon | None:
    return Lexicon.read(folder / LEXICON) if config["lexicon"] else None
