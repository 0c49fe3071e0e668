"""The words of many sentences as a list for each field, which is how a batch travels from text to output."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import fields
from itertools import repeat
from operator import attrgetter, itemgetter
from typing import Any

from gumun.treebank.word import Word

# The fields of a Word, after its ID and in its order, with their values where nothing has set them.
FIELDS = {"form": "_"} | {field.name: field.default for field in fields(Word)[2:]}


class Columns:
    """`columns["upos"][i]` is the UPOS of word i, and the words of sentence n are `firsts[n]` to `firsts[n + 1]`."""

    def __init__(self, firsts: list[int], **values: list[Any]) -> None:
        self.firsts, self.values = firsts, values

    def __getitem__(self, name: str) -> list[Any]:
        if name not in self.values:
            self.values[name] = [FIELDS[name]] * self.firsts[-1]
        return self.values[name]

    def __setitem__(self, name: str, column: list[Any]) -> None:
        self.values[name] = column

    def cut(self, names: Iterable[str], first: int, end: int) -> list[Iterable[Any]]:
        values = self.values
        return [values[name][first:end] if name in values else repeat(FIELDS[name]) for name in names]

    def words(self, first: int, end: int) -> list[Word]:
        """New Words with the values of rows `first` to `end - 1`, numbered from 1."""
        return list(map(Word, range(1, end - first + 1), *self.cut(FIELDS, first, end)))

    def write(self, first: int, words: Sequence[Word], names: Iterable[str] = FIELDS) -> None:
        for name in names:
            self[name][first : first + len(words)] = map(attrgetter(name), words)


class Rows:
    """The words of one sentence, still in their columns."""

    __slots__ = ("columns", "end", "first")

    def __init__(self, columns: Columns, first: int, end: int) -> None:
        self.columns, self.first, self.end = columns, first, end

    def words(self) -> list[Word]:
        return self.columns.words(self.first, self.end)

    def cut(self, names: Iterable[str]) -> list[Iterable[Any]]:
        return [range(1, self.end - self.first + 1), *self.columns.cut(names, self.first, self.end)]

    def shift(self, by: int) -> None:
        for name in ("start", "end", "morpheme_offset"):
            column = self.columns[name]
            column[self.first : self.end] = [place + by for place in column[self.first : self.end]]


def picker(indices: Sequence[int]) -> Callable[[Sequence[Any]], list[Any]]:
    """From a column to its items at these indices."""
    if len(indices) < 2:
        return lambda column: [column[index] for index in indices]
    pick = itemgetter(*indices)
    return lambda column: list(pick(column))
