"""What the decoders of a label for each character have in common."""

from collections.abc import Callable, Sequence
from typing import Any

from numpy.typing import NDArray

from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder, Floats, Integers

# From the places of some characters and the numbers of some labels, to their scores [characters, labels].
Scorer = Callable[[Integers, Integers], Floats]


class CharacterDecoder(Decoder):
    """There are thousands of labels and few fit any one character, so an engine may put off its last layer.

    `scorer.states(encoding)` gives arrays with a row for each character, and `scorer.label_scores(states, labels)`
    takes any of their rows to [rows, labels].
    """

    def choose(self, scorer: Any, encoding: Any, batch: Batch) -> Sequence[NDArray[Any]]:
        return scorer.states(encoding)

    def write(self, scorer: Any, batch: Batch, *chosen: NDArray[Any]) -> None:
        self.decode(batch, lambda rows, labels: scorer.label_scores([one.take(rows, 0) for one in chosen], labels))

    def decode(self, batch: Batch, score: Scorer) -> None:
        raise NotImplementedError
