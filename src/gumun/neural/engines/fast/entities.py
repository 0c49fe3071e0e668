"""The twin of the head for named entities."""

import numpy as np

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Floats, Graph
from gumun.neural.engines.fast.heads import encoded_words
from gumun.neural.engines.fast.parts import Encoder, Encoding, Stored


class EntityHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        layers.table(graph, "output.bias", len(stored.vocabulary["labels"]))
        words = encoded_words(graph, encoder)
        characters = graph.input(np.float32, "letters", encoder.characters.size)
        characters = characters._replace(bound=encoder.characters.bound)
        owners, slots = graph.input(np.int64, "letters"), graph.input(np.int64, "letters")
        in_slots, filled = graph.input(np.int64, "slots"), graph.input(np.float32, "slots", 1)
        context = graph.reshape(layers.linear(graph, words, "from_word"), -1, stored.settings["size"])
        states = graph.add(layers.linear(graph, characters, "from_character"), graph.take(context, owners))
        states = graph.take(graph.apply("Relu", states), in_slots)
        for layer in range(stored.settings["convolutions"]):
            states = layers.convolution(graph, states, filled, f"convolutions.{layer}")
        self.run = graph.compile(graph.take(layers.linear(graph, layers.norm(graph, states, "norm"), "output"), slots))

    def scores(self, encoding: Encoding) -> Floats:
        owners = encoding.word_of_character
        letters = np.arange(len(owners))
        slots = letters + owners // encoding.mask.shape[1]  # with an empty one between sentences
        in_slots, filled = np.zeros(slots[-1] + 1, np.int64), np.zeros((slots[-1] + 1, 1), np.float32)
        in_slots[slots], filled[slots] = letters, 1
        return self.run(encoding.words, encoding.characters, owners, slots, in_slots, filled)[0]
