"""The features of Table 5 of Kanayama et al. (2014), for many arcs at once.

A feature is one integer that packs its template and up to two values, so that a corpus becomes one array.
"""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from gumun.korean.morphemes import LEFT_OUT
from gumun.units.attributes import Unit

Integers = NDArray[np.int64]
ABSENT = -1

_ATTRIBUTES: dict[str, Callable[[Unit], str]] = {
    "head tag": lambda unit: unit.head.tag,
    "last tag": lambda unit: unit.last.tag + "," * unit.has_comma,
    "function words": lambda unit: unit.function_words,
    "adverb": lambda unit: unit.head.form if unit.head.tag in ("ADV", "ADC") else LEFT_OUT,
    "head word": lambda unit: unit.head.form,
    "quotation": lambda unit: "yes" if unit.is_quotation else LEFT_OUT,
}
_OF_MODIFIER = {1: "head tag", 2: "last tag", 3: "function words", 4: "adverb"}
_OF_CANDIDATE = {5: "head tag", 6: "head word", 7: "last tag", 8: "function words", 9: "quotation"}
_TOPICS_BETWEEN, _COMMAS_BETWEEN, _DISTANCE = 10, 11, 12
MODIFIER_TEMPLATES = ((1,), (2,), (3,), (4,))
CANDIDATE_TEMPLATES = ((5,), (6,), (7,), (8,), (9,), (10,), (11,), (1, 5), (2, 5), (2, 7), (3, 5), (3, 8))
DISTANCE_TEMPLATES = ((_DISTANCE,),)
_MOST_COUNTED = 2
_VALUE_BITS = 24


class UnitTable:
    """The attributes of a corpus's units as numbers, one row for each unit."""

    def __init__(self, units: Sequence[Unit], values: dict[str, int], *, learn: bool) -> None:
        """`values` numbers the tags and words; with `learn`, new ones are added to it."""

        def number(value: str) -> int:
            if value == LEFT_OUT:
                return ABSENT
            return values.setdefault(value, len(values)) if learn else values.get(value, ABSENT)

        distinct: dict[Unit, int] = {}
        rows = np.array([distinct.setdefault(unit, len(distinct)) for unit in units], dtype=np.int64)
        self._columns = {
            name: np.array([number(read(unit)) for unit in distinct], dtype=np.int64)[rows]
            for name, read in _ATTRIBUTES.items()
        }
        self._running = {
            _TOPICS_BETWEEN: np.cumsum(np.array([unit.is_topic for unit in distinct], dtype=np.int64)[rows]),
            _COMMAS_BETWEEN: np.cumsum(np.array([unit.has_comma for unit in distinct], dtype=np.int64)[rows]),
        }

    def features(self, modifiers: Integers, candidates: Integers, *, with_distance: bool = False) -> Integers:
        """The packed features, [rows, features], of [rows] modifiers and their [rows, positions] candidates."""
        wanted: list[tuple[tuple[int, ...], Integers]] = [(template, modifiers) for template in MODIFIER_TEMPLATES]
        for position in candidates.T:
            wanted += [(template, position) for template in CANDIDATE_TEMPLATES + DISTANCE_TEMPLATES * with_distance]
        columns = []
        for number, (template, heads) in enumerate(wanted):
            first, second = (self._value(attribute, modifiers, heads) for attribute in (template[0], template[-1]))
            packed = (number << 2 * _VALUE_BITS) | (first << _VALUE_BITS) | second
            columns.append(np.where((first == ABSENT) | (second == ABSENT), ABSENT, packed))
        return np.stack(columns, axis=1)

    def _value(self, attribute: int, modifiers: Integers, heads: Integers) -> Integers:
        if attribute in _OF_MODIFIER:
            return self._columns[_OF_MODIFIER[attribute]][modifiers]
        if attribute in _OF_CANDIDATE:
            return self._columns[_OF_CANDIDATE[attribute]][heads]
        if attribute == _DISTANCE:  # 1, 2 to 5, and 6 or more (section 6.1)
            return np.digitize(heads - modifiers, (2, 6)).astype(np.int64)
        running = self._running[attribute]
        return np.minimum(running[heads - 1] - running[modifiers], _MOST_COUNTED)
