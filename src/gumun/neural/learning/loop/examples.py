"""The training sentences of one scheme or lesson, as the network takes them."""

from collections.abc import Sequence

import numpy as np

from gumun.neural.learning.lessons import Lesson
from gumun.neural.network import Example, Network
from gumun.runtime.progress import progress_bar
from gumun.treebank.sentence import Sentence
from gumun.treebank.spool import Spool


class Examples:
    """A list of sentences is prepared once.

    A sequence with `lengths`, an array of its sentences' word counts, may read them from disk: they are asked for and
    prepared batch by batch, and none is kept. So is a lesson that is spooled.
    """

    def __init__(self, network: Network, sentences: Sequence[Sentence] | Lesson, scheme: int) -> None:
        self.network, self.sentences, self.scheme = network, sentences, scheme
        lengths = getattr(sentences, "lengths", None)
        if isinstance(sentences, Lesson):
            name, self.count, on_disk = sentences.name, len(sentences.rows), isinstance(sentences.rows, Spool)
            schemes = [network.schemes.index(name) for name in sentences.schemes]
            self.scheme = schemes[0]
            self.heads = {
                number: [
                    name
                    for name, head in network.heads_of(number).items()
                    if sentences.only_head in (None, name) and sentences.teaches(own, head.writes)
                ]
                for own, number in zip(sentences.schemes, schemes, strict=True)
            }
        else:
            name, self.count, on_disk = network.schemes[scheme], len(sentences), lengths is not None
            lengths = lengths if on_disk else [len(sentence.words) for sentence in sentences]
        self.lengths = np.asarray(lengths, np.int32)
        shown = progress_bar(range(0 if on_disk else self.count), f"Preparing {name}", "sentence")
        self.prepared = None if on_disk else list(map(self._prepare, shown))

    def _prepare(self, index: int) -> Example:
        if not isinstance(self.sentences, Lesson):
            return self.network.prepare(self.sentences[index], self.scheme)
        return self.network.prepare_together(self.sentences.rows[index], self.heads)

    def take(self, batch: Sequence[int]) -> list[Example]:
        prepare = self._prepare if self.prepared is None else self.prepared.__getitem__
        return [prepare(index % self.count) for index in batch]
