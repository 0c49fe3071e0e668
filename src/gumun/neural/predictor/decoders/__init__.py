"""For each kind of head, what turns its scores into columns."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.lexicon import Lexicon
from gumun.neural.predictor.batch import Batch

Floats = NDArray[np.float32]
Integers = NDArray[np.int64]


class Decoder:
    """It works in two stages, since Python is quicker over the words of many batches at once.

    `scorer` is the engine's half of the head. Each decoder says what it expects of `scorer.scores`.
    """

    # The columns that it fills, and the gold ones that it copies unless another head predicts them.
    writes: tuple[str, ...] = ()
    reads: tuple[str, ...] = ()

    def use_lexicon(self, lexicon: Lexicon) -> None:
        """Called once, if the model has one."""

    def choose(self, scorer: Any, encoding: Any, batch: Batch) -> Sequence[NDArray[Any]]:
        """What it needs of one batch's scores, as arrays that `write` gets end to end with those of the next."""
        return ()

    def write(self, scorer: Any, batch: Batch, *chosen: NDArray[Any]) -> None:
        """Fill its columns. Those of the heads before it are there already."""
