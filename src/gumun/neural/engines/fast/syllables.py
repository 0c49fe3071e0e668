"""The upper half of both encoders: convolutions over syllables, then each word's edges, then BiLSTMs."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Floats, Graph, Value
from gumun.neural.engines.fast.parts import Encoding
from gumun.neural.features.layout import lay_out
from gumun.neural.predictor.batch import Batch


class Layout:
    """Characters lie in slots, a gap after each sentence. Words lie [words, sentences], as ONNX's LSTM has them."""

    def __init__(self, batch: Batch, lengths: NDArray[np.int32]) -> None:
        self.counts, self.mask, self.lengths = np.array(batch.counts, np.int32), batch.mask, lengths
        ends = lengths.cumsum()
        self.slots, self.size = lay_out(np.diff(ends[self.counts.cumsum() - 1], prepend=0), gap=1, step=1)
        self.edges = self.by_word(self.slots[np.stack([ends - lengths, ends - 1], axis=1)])

    def by_word(self, rows: NDArray[Any]) -> NDArray[Any]:
        spread = np.zeros((*self.mask.T.shape, *rows.shape[1:]), rows.dtype)
        spread.swapaxes(0, 1)[self.mask] = rows
        return spread

    def encoding(self, words: Floats, slots: Floats) -> Encoding:
        return Encoding(
            words, self.mask, slots.take(self.slots, axis=0), np.flatnonzero(self.mask).repeat(self.lengths)
        )


def convolve(graph: Graph, states: Value, filled: Value, count: int) -> Value:
    for layer in range(count):
        states = layers.convolution(graph, states, filled, f"convolutions.{layer}")
    return layers.norm(graph, states, "character_norm")


def read_in_order(graph: Graph, words: Value, counts: Value, depth: int, norms: str, last_norm: str) -> Value:
    """[sentences, words, size]. Each BiLSTM has one of the `norms` before it."""
    for layer in range(depth):
        normed = layers.norm(graph, words, f"{norms}.{layer}")
        words = graph.add(words, layers.bilstm(graph, normed, counts, f"lstms.{layer}"))
    return graph.transpose(layers.norm(graph, words, last_norm), 1, 0, 2)
