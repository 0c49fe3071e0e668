"""What the fast twins of encoders and heads have in common."""

from collections.abc import Callable, Collection, Mapping
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast.graph import Floats, Weights
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.batch import Batch


class Stored(NamedTuple):
    """A part, as the model folder has it."""

    settings: Mapping[str, Any]
    vocabulary: Vocabulary
    weights: Weights
    folder: Path
    # As `weights`, but in the precision of the file.
    raw_weights: Callable[[str], NDArray[Any]]
    lexicon: Lexicon | None = None


class NoFastTwinError(Exception):
    """Its message names what the fast engine cannot run."""


class Encoding(NamedTuple):
    words: Floats  # [sentences, longest sentence, word_size]
    mask: NDArray[np.bool_]  # [sentences, longest sentence], true at words
    characters: Floats  # [characters of all forms, character_size]
    word_of_character: NDArray[np.int64]  # [characters of all forms], an index into the flattened words


class Side(NamedTuple):
    """How many numbers an encoder gives for a word or a character, and a magnitude that hardly any exceeds."""

    size: int
    bound: float | None


class Encoder(Protocol):
    """Built as `Encoder(stored, scheme)`."""

    reads: Collection[str]
    reads_scheme: bool
    words: Side
    characters: Side

    def encode(self, batch: Batch) -> Encoding: ...

    def share_with(self, other: "Encoder") -> None:
        """In an ensemble the two read the same batches in turn, so what they have in common may be done once."""
