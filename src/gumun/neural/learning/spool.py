"""Sentences that stay on disk, and are read one at a time."""

import marshal
import tempfile
from array import array
from collections.abc import Iterable, Sequence
from operator import attrgetter
from typing import overload

import numpy as np

from gumun.treebank import entities
from gumun.treebank.sentence import Sentence, Word

# The same tokens, as each scheme analyses them.
Analyses = tuple[Sentence, ...]
COLUMNS = ("form", "lemma", "upos", "xpos", "feats", "head", "deprel", "deps", "misc")
_cells = attrgetter(*COLUMNS)


class Spool(Sequence[Analyses]):
    """Keeps what it is given in a temporary file, and in memory only each sentence's place and length."""

    def __init__(self, rows: Iterable[Analyses]) -> None:
        self._file = tempfile.TemporaryFile()  # noqa: SIM115  It lasts as long as this object.
        self._ends, lengths = array("q", [0]), array("i")
        self.filled: set[tuple[int, str]] = set()  # (analysis, column), where any word has a value
        for row in rows:
            tables = [[_cells(word) for word in sentence.words] for sentence in row]
            self._ends.append(self._ends[-1] + self._file.write(marshal.dumps(tables)))
            lengths.append(len(tables[0]))
            for number, table in enumerate(tables):
                for name, cells in zip(COLUMNS, zip(*table, strict=True), strict=True):
                    if (number, name) not in self.filled and not set(cells) <= {"_", None}:
                        self.filled.add((number, name))
                if (number, entities.KEY) not in self.filled and entities.is_labelled(row[number].words):
                    self.filled.add((number, entities.KEY))
        self.lengths = np.array(lengths, np.int32)

    def teaches(self, analysis: int, columns: Iterable[str]) -> bool:
        """Whether a head that writes these columns has anything to learn from this analysis."""
        known = set(columns) & {*COLUMNS, entities.KEY}
        return not known or any((analysis, column) in self.filled for column in known)

    def __len__(self) -> int:
        return len(self.lengths)

    @overload
    def __getitem__(self, index: int) -> Analyses: ...
    @overload
    def __getitem__(self, index: slice) -> list[Analyses]: ...
    def __getitem__(self, index: int | slice) -> Analyses | list[Analyses]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        return tuple(map(_sentence, self._tables(index)))

    def sentence(self, index: int, analysis: int) -> Sentence:
        return _sentence(self._tables(index)[analysis])

    def _tables(self, index: int) -> list[list[tuple]]:
        index = range(len(self))[index]
        self._file.seek(self._ends[index])
        return marshal.loads(self._file.read(self._ends[index + 1] - self._ends[index]))


def _sentence(table: list[tuple]) -> Sentence:
    return Sentence([Word(number, *cells) for number, cells in enumerate(table, 1)])


class Joined(Sequence[Sentence]):
    """A list of sentences and then those of some spools, for a vocabulary to be learned from without holding them."""

    def __init__(self, first: Sequence[Sentence], spools: Iterable[tuple[Spool, int, Sequence[int]]]) -> None:
        """Each spool comes with the number of the analysis to take, and those of its rows."""
        self._first, self._spools = first, list(spools)

    def after(self, sentences: Sequence[Sentence]) -> "Joined":
        return Joined([*sentences, *self._first], self._spools)

    def teaching(self, columns: Sequence[str]) -> "Joined":
        """Without the spools that have nothing for a head that writes these columns."""
        return Joined(self._first, [one for one in self._spools if one[0].teaches(one[1], columns)])

    def __len__(self) -> int:
        return len(self._first) + sum(len(rows) for _, _, rows in self._spools)

    @overload
    def __getitem__(self, index: int) -> Sentence: ...
    @overload
    def __getitem__(self, index: slice) -> list[Sentence]: ...
    def __getitem__(self, index: int | slice) -> Sentence | list[Sentence]:
        if isinstance(index, slice):
            return [self[number] for number in range(len(self))[index]]
        index = range(len(self))[index] - len(self._first)
        if index < 0:
            return self._first[index]
        for spool, analysis, rows in self._spools:
            if index < len(rows):
                return spool.sentence(rows[index], analysis)
            index -= len(rows)
        raise AssertionError("the index was within the length")
