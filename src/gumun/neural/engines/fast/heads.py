"""The twins of the heads that label words, and the boundaries of tokens and sentences."""

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Floats, Graph, Value
from gumun.neural.engines.fast.parts import Encoder, Encoding, Stored
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.predictor.decoders.boundaries import REACHES
from gumun.neural.predictor.decoders.tags import part_table


def encoded_words(graph: Graph, encoder: Encoder) -> Value:
    return graph.input(np.float32, "sentences", "words", encoder.words.size)._replace(bound=encoder.words.bound)


class LinearHead:
    """The twin of the head for UPOS, and of that for ends, which has two classes and no vocabulary."""

    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        layers.table(graph, "output.bias", len(stored.vocabulary["tags"]) if stored.vocabulary else 2)
        self.run = graph.compile(layers.exact_linear(graph, encoded_words(graph, encoder), "output"))

    def scores(self, encoding: Encoding) -> Floats:
        return self.run(encoding.words)[0]


class WordTagHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        words = encoded_words(graph, encoder)
        pooled = graph.input(np.float32, "sentences", "words", encoder.characters.size)
        pooled = pooled._replace(bound=encoder.characters.bound)
        states = graph.apply("Relu", layers.linear_of_two(graph, words, pooled, encoder.words.size, "hidden"))
        own, shared = (
            [layers.table(graph, f"{layer}.{name}", len(stored.vocabulary[items])) for name in ("weight", "bias")]
            for layer, items in (("output", "values"), ("parts", "parts"))
        )
        if own[0].shape[1:] != shared[0].shape[1:]:
            raise ValueError("the layers for a column's values and for their parts differ in size")
        parts = part_table(stored.vocabulary)
        weight, bias = (one + parts @ other for one, other in zip(own, shared, strict=True))
        self.run = graph.compile(graph.add(graph.apply("MatMul", states, weight.T), bias))

    def scores(self, encoding: Encoding) -> Floats:
        starts = np.flatnonzero(np.diff(encoding.word_of_character, prepend=-1))
        pooled = np.zeros((*encoding.mask.shape, encoding.characters.shape[1]), np.float32)
        pooled[encoding.mask] = np.maximum.reduceat(encoding.characters, starts)
        return self.run(encoding.words, pooled)[0]


class BoundaryHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph, alphabet = Graph(stored.weights), Alphabet(stored.vocabulary["characters"])
        states, filled = layers.spelling(graph, graph.input(np.int64, "slots", 6), alphabet.size)
        for layer, reach in enumerate(REACHES):
            states = layers.convolution(graph, states, filled, f"convolutions.{layer}", reach)
        self.run = graph.compile(
            graph.apply("Softmax", layers.exact_linear(graph, layers.norm(graph, states, "norm"), "output"))
        )

    def classify(self, spelling: NDArray[np.int64]) -> Floats:
        return self.run(spelling)[0]
