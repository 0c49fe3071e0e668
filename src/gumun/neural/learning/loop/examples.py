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
            schemes = [network.schemes.index(name) for name in sentences.schemes]
            self.scheme, self.lengths = schemes[0], sentences.lengths
            self.heads = {
                number: [
                    name
                    for name, head in network.heads_of(number).items()
                    if sentences.only_head in (None, name) and sentences.teaches(own, head.writes)
                ]
                for own, number in zip(sentences.schemes, schemes, strict=True)
            }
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
