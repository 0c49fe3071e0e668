"""Head-percolation tables in the notation of Chun et al. (2018), Tables 1 and 2."""

import re
from collections.abc import Mapping
from functools import lru_cache


class HeadRules:
    """For each category, choices in order of precedence: `VP;VV|VJ;N*;-ADV;*`.

    `|` joins equals, `N*` is any label that starts with N, and `-ADV` is a function tag. Of the children that meet
    the best choice, the rightmost is the head. A category without a row takes its rightmost child.
    """

    def __init__(self, table: Mapping[str, str]) -> None:
        self._choices = {category: row.split(";") for category, row in table.items()}
        self.choose = lru_cache(maxsize=4096)(self._choose)

    def _choose(self, category: str, children: tuple[tuple[str, tuple[str, ...]], ...]) -> tuple[int, str]:
        """The position of the head among (label, function tags), and the name of the choice that found it."""
        for choice in self._choices.get(category, []):
            for position, (label, functions) in reversed(list(enumerate(children))):
                for pattern in choice.split("|"):
                    if _matches(pattern, label, functions):
                        return position, _name(category, pattern)
        return len(children) - 1, _name(category, "*")


def _matches(pattern: str, label: str, functions: tuple[str, ...]) -> bool:
    if pattern.startswith("-"):
        return pattern[1:] in functions
    return label.startswith(pattern[:-1]) if pattern.endswith("*") else label == pattern


def _name(category: str, pattern: str) -> str:
    return f"head:{re.sub('[|,=]', '_', category)}:{pattern}"
