"""The engine that runs a network on torch: in full precision, on any device, and with any plug-in."""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar

import torch

from gumun.neural.network import Network
from gumun.neural.parts import Encoding, Head, ScoringHead
from gumun.neural.predictor.batch import Batch
from gumun.neural.predictor.decoders import Decoder
from gumun.neural.predictor.model import ModelHead
from gumun.treebank.sentence import columns_of

Item = TypeVar("Item")
Result = TypeVar("Result")


class TorchEngine:
    # A batch has the scores of all labels of its characters, which are too many to keep.
    batches_together = 1
    most_padding: int | None = None

    def __init__(self, network: Network, scheme: int) -> None:
        self._network, self._scheme = network, scheme
        self.reads, self.remembering = network.encoder.reads, network.encoder.remembering

    def encode(self, batch: Batch, *, keep: bool = False) -> Encoding:
        encoder = self._network.encoder
        return encoder(list(map(encoder.prepare, batch.as_sentences())), self._scheme)

    def map(self, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
        """On a CPU two batches run side by side, so that one's Python overlaps the other's arithmetic."""
        work, threads = torch.inference_mode()(work), torch.get_num_threads()
        on_cpu = next(self._network.parameters()).is_cpu and not torch.is_autocast_enabled("cpu")
        if threads < 2 or len(items) < 2 or not (on_cpu and self._network.encoder.thread_safe):
            return list(map(work, items))
        try:
            with ThreadPoolExecutor(2, initializer=torch.set_num_threads, initargs=(threads // 2,)) as pool:
                return list(pool.map(work, items))
        finally:
            torch.set_num_threads(threads)


class AnnotateAdapter(Decoder):
    """Lets a plug-in's `Head.annotate`, which writes into sentences, fill the columns of a batch."""

    def __init__(self, head: Head) -> None:
        self.writes, self.reads = head.writes, head.reads

    def choose(self, scorer: Head, encoding: Encoding, batch: Batch) -> Sequence[Any]:
        return [encoding]

    def write(self, scorer: Head, batch: Batch, *chosen: Any) -> None:
        scorer.annotate(chosen[0], sentences := batch.as_sentences())
        batch.values, batch.trees = columns_of(sentences).values, [sentence.tree for sentence in sentences]


def as_model_head(head: Head) -> ModelHead:
    adapter = None if type(head).annotate is ScoringHead.annotate else AnnotateAdapter(head)
    return ModelHead(head, head.decoder if isinstance(head, ScoringHead) else Decoder(), adapter)
