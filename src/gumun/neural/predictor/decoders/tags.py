"""A column that takes one of the treebank's values for each word. A value may have parts, as ncn+jcs has."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.errors import GumunError
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder

# The table is not among the weights, so their size does not bound it.
_MOST_CELLS = 1 << 25


class TagDecoder(Decoder):
    """The scorer gives [sentences, words, values]."""

    def __init__(self, column: str, values: Sequence[str]) -> None:
        self.writes, self.values = (column,), np.array(values, object)
        self._names = list(values)

    def choose(self, scorer: Any, encoding: Any, batch: Batch) -> Sequence[NDArray[Any]]:
        scores = scorer.scores(encoding)[batch.mask]
        # No constraint changes another column, and those have too many values to keep their scores.
        return [scores.argmax(axis=1), *([scores] if self.writes == ("upos",) else [])]

    def write(self, scorer: Any, batch: Batch, *chosen: NDArray[Any]) -> None:
        batch[self.writes[0]] = self.values[chosen[0]].tolist()
        for scores in chosen[1:]:
            batch.scores["upos"] = [(self._names, scores[first:end]) for first, end in pairwise(batch.firsts)]


def parts_of(value: str) -> list[str]:
    """Its features or tags. The first tag tells the class of an eojeol and the last its role, so they count twice."""
    if "+" not in value or "|" in value:
        return value.split("|")
    tags = value.split("+")
    return [*tags, f"{tags[0]}+", f"+{tags[-1]}"]


def part_table(vocabulary: Vocabulary) -> NDArray[np.float32]:
    """[values, parts]: 1 where the value has the part."""
    if len(vocabulary["values"]) * len(vocabulary["parts"]) > _MOST_CELLS:
        raise GumunError("a column has too many values and parts to learn as tags")
    index = index_of(vocabulary["parts"])
    table = np.zeros((len(vocabulary["values"]), len(index)), np.float32)
    for row, value in zip(table, vocabulary["values"], strict=True):
        row[[index[part] for part in parts_of(value)]] = 1
    return table
