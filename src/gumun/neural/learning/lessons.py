"""The sentences that a network learns together, in one scheme or several."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gumun.neural.learning.spool import Analyses, Spool
from gumun.neural.network import Network
from gumun.neural.parts import Head
from gumun.treebank import entities
from gumun.treebank.sentence import Sentence


@dataclass
class Lesson:
    """What `train_network` takes in the place of one scheme's sentences. An epoch has each row `repeats` times."""

    name: str
    schemes: tuple[str, ...]
    rows: Sequence[Analyses]
    repeats: int = 1
    only_head: str | None = None  # the name of the one head that it is for

    @property
    def lengths(self) -> NDArray[np.int32]:
        once = self.rows.lengths if isinstance(self.rows, Spool) else [len(row[0].words) for row in self.rows]
        return np.tile(np.asarray(once, np.int32), self.repeats)

    @property
    def words(self) -> int:
        """How many words it has, each row counted once."""
        return int(self.lengths.sum()) // max(self.repeats, 1)

    def learners(self, network: Network) -> dict[int, list[str]]:
        """For the number of each of its schemes, the names of the heads that learn from it."""
        return {
            number: [
                name
                for name, head in network.heads_of(number).items()
                if self.only_head in (None, name) and self.teaches(scheme, head.writes) and not _is_frozen(head)
            ]
            for scheme, number in zip(self.schemes, map(network.schemes.index, self.schemes), strict=True)
        }

    def teaches(self, scheme: str, columns: Iterable[str]) -> bool:
        """Whether a head that writes these columns has anything to learn here."""
        analysis = self.schemes.index(scheme)
        if isinstance(self.rows, Spool):
            return self.rows.teaches(analysis, columns)
        return set(columns) != {entities.KEY} or any(entities.is_labelled(row[analysis].words) for row in self.rows)


def _is_frozen(head: Head) -> bool:
    return {weight.requires_grad for weight in head.parameters()} == {False}


def side_by_side(treebanks: Mapping[str, Sequence[Sentence]], repeats: Mapping[str, int]) -> list[Lesson]:
    """The sentences that several treebanks have are put together, so that they are encoded once for all."""
    rows: list[dict[str, Sentence]] = []
    by_forms: dict[tuple[str, ...], list[dict[str, Sentence]]] = {}
    for scheme, sentences in treebanks.items():
        for sentence in sentences:
            alike = by_forms.setdefault(tuple(word.form for word in sentence.words), [])
            if (row := next((row for row in alike if scheme not in row), None)) is None:
                alike.append(row := {})
                rows.append(row)
            row[scheme] = sentence
    groups: dict[tuple[str, ...], list[Analyses]] = {}
    for row in rows:
        groups.setdefault(tuple(row), []).append(tuple(row.values()))
    return [
        Lesson("+".join(schemes), schemes, group, max(repeats.get(scheme, 1) for scheme in schemes))
        for schemes, group in groups.items()
    ]
