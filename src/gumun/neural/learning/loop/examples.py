"""The training sentences of one scheme or lesson, as the network takes them."""

from collections.abc import Sequence

import numpy as np

from gumun.neural.learning.lessons import Lesson
from gumun.neural.learning.spool import Spool
from gumun.neural.network import Example, Network
from gumun.runtime.progress import progress_bar
from gumun.treebank.sentence import Sentence


class Examples:
    """Sentences in memory are prepared once. Those of a lesson on disk are prepared batch by batch, and not kept."""

    def __init__(self, network: Network, sentences: Sequence[Sentence] | Lesson, scheme: int) -> None:
        self.network, self.sentences, self.scheme = network, sentences, scheme
        if isinstance(sentences, Lesson):
            name, self.count, on_disk = sentences.name, len(sentences.rows), isinstance(sentences.rows, Spool)
            self.heads, self.lengths = sentences.learners(network), sentences.lengths
            self.scheme = next(iter(self.heads))
        else:
            name, self.count, on_disk = network.schemes[scheme], len(sentences), False
            self.lengths = np.array([len(sentence.words) for sentence in sentences], np.int32)
        shown = progress_bar(range(0 if on_disk else self.count), f"Preparing {name}", "sentence")
        self.prepared = None if on_disk else list(map(self._prepare, shown))

    def _prepare(self, index: int) -> Example:
        if not isinstance(self.sentences, Lesson):
            return self.network.prepare(self.sentences[index], self.scheme)
        return self.network.prepare_together(self.sentences.rows[index], self.heads)

    def take(self, batch: Sequence[int]) -> list[Example]:
        prepare = self._prepare if self.prepared is None else self.prepared.__getitem__
        return [prepare(index % self.count) for index in batch]
