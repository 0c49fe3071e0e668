"""A column whose values are made of parts, as Case=Nom|Number=Sing and ncn+jcs are."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gumun.errors import GumunError
from gumun.neural.features.vocabulary import Vocabulary, index_of
from gumun.neural.predictor.decoders.morphemes import MorphemeReadout
from gumun.treebank.sentence import Sentence, Word

# The table is not among the weights, so their size does not bound it.
_MOST_CELLS = 1 << 25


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


def write_column(sentences: Sequence[Sentence], column: str, values: Sequence[str], best: Sequence[list[int]]) -> None:
    """`best` are [sentences, longest sentence]."""
    for sentence, row in zip(sentences, best, strict=True):
        for word, index in zip(sentence.words, row, strict=False):
            setattr(word, column, values[index])


def write_tags(readout: MorphemeReadout, words: Sequence[Word], scores: NDArray[np.float32]) -> None:
    """XPOS from a morphological analysis, whose base forms stay out of LEMMA. They help the lemma head to choose."""
    analysed = [Word(word.id, word.form) for word in words]
    readout.annotate(analysed, scores)
    for word, analysis in zip(words, analysed, strict=True):
        word.set_morphemes(analysis.located_morphemes, word.lemma, analysis.xpos)
