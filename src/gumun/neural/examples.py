"""The training sentences of one scheme, as the network takes them."""

from collections.abc import Sequence

import numpy as np

from gumun.neural.network import Example, Network
from gumun.neural.progress import progress_bar
from gumun.treebank.sentence import Sentence


class Examples:
    """A list of sentences is prepared once.

    A sequence with `lengths`, an array of its sentences' word counts, may read them from disk: they are asked for and
    prepared batch by batch, and none is kept.
    """

    def __init__(self, network: Network, sentences: Sequence[Sentence], scheme: int) -> None:
        self.network, self.sentences, self.scheme = network, sentences, scheme
        self.prepared: list[Example] | None = None
        if (lengths := getattr(sentences, "lengths", None)) is None:
            lengths = [len(sentence.words) for sentence in sentences]
            shown = progress_bar(sentences, f"Preparing {network.schemes[scheme]}", "sentence")
            self.prepared = [network.prepare(sentence, scheme) for sentence in shown]
        self.lengths = np.asarray(lengths, np.int32)

    def take(self, batch: Sequence[int]) -> list[Example]:
        if self.prepared is None:
            return [self.network.prepare(self.sentences[index], self.scheme) for index in batch]
        return [self.prepared[index] for index in batch]
