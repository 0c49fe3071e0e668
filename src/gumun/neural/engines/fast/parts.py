"""What the fast twins of encoders and heads have in common."""

from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple, Protocol, runtime_checkable

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast.graph import Floats, Weights
from gumun.neural.features.vocabulary import Vocabulary
from gumun.treebank.sentence import Sentence


class Stored(NamedTuple):
    """A part, as the model folder has it."""

    settings: Mapping[str, Any]
    vocabulary: Vocabulary
    weights: Weights
    folder: Path
    # As `weights`, but in the precision of the file.
    raw_weights: Callable[[str], NDArray[Any]] | None = None


class NoFastTwinError(Exception):
    """Its message names what the fast engine cannot run."""


class Encoding(NamedTuple):
    words: Floats  # [sentences, longest sentence, word_size]
    mask: NDArray[np.bool_]  # [sentences, longest sentence], true at words
    characters: Floats  # [characters of all forms, character_size]
    word_of_character: NDArray[np.int64]  # [characters of all forms], an index into the flattened words


class Side(NamedTuple):
    """The size and the bound of an encoder's words or characters."""

    size: int
    bound: float | None


class Encoder(Protocol):
    """Built as `Encoder(stored, scheme)`."""

    reads: Collection[str]
    reads_scheme: bool
    words: Side
    characters: Side

    def encode(self, sentences: Sequence[Sentence]) -> Encoding: ...

    def encode_forms(self, forms: Sequence[str], counts: Sequence[int]) -> Encoding:
        """The same from the forms of all the sentences, if it `reads` nothing else."""


class Head(Protocol):
    """Built as `Head(stored, encoder)`."""

    @property
    def writes(self) -> Collection[str]: ...

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None: ...


@runtime_checkable
class ColumnHead(Protocol):
    """A head that needs no Word. A model runs fastest if it has no other kind."""

    def arrays(self, encoding: Encoding, forms: Sequence[str]) -> Sequence[NDArray[Any]]:
        """What it finds in one batch, with a row for each word or for each character."""

    def columns(self, forms: Sequence[str], *arrays: NDArray[Any]) -> dict[str, list[Any]]:
        """Fields of Word, from the arrays of many batches end to end."""
