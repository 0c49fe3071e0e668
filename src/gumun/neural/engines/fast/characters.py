"""The twin of the heads that give each character a label: for morphemes, their tags alone, or lemmas."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Floats, Graph, Value
from gumun.neural.engines.fast.heads import encoded_words
from gumun.neural.engines.fast.parts import Encoder, Encoding, Stored


def _encoded_characters(graph: Graph, encoder: Encoder) -> Value:
    return graph.input(np.float32, "letters", encoder.characters.size)._replace(bound=encoder.characters.bound)


class CharacterHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        layers.table(graph, "output.bias", len(stored.vocabulary["labels"]))
        words, characters = encoded_words(graph, encoder), _encoded_characters(graph, encoder)
        owners = graph.input(np.int64, "letters")
        context = graph.reshape(layers.linear(graph, words, "from_word"), -1, stored.settings["size"])
        states = graph.add(layers.linear(graph, characters, "from_character"), graph.take(context, owners))
        states = graph.apply("Relu", states)
        states = graph.add(states, graph.apply("Relu", layers.linear(graph, states, "hidden")))
        self.run = graph.compile(*layers.quantize_rows(graph, states))

        graph = Graph(stored.weights)
        states, scales = (
            graph.input(np.uint8, "letters", stored.settings["size"]),
            graph.input(np.float32, "letters", 1),
        )
        self.output = graph.compile(
            layers.some_outputs(graph, states, scales, graph.input(np.int64, "labels"), "output")
        )

    def states(self, encoding: Encoding) -> list[NDArray[Any]]:
        """What the last layer reads of each character: a row in 8 bits, and its scale."""
        return self.run(encoding.words, encoding.characters, encoding.word_of_character)

    def label_scores(self, states: Sequence[NDArray[Any]], labels: NDArray[np.int64]) -> Floats:
        return self.output(*states, labels)[0]
