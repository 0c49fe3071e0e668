"""The twins of the heads that label words, syllables and letters."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Floats, Graph, Value
from gumun.neural.engines.fast.parts import Encoder, Encoding, Stored
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.predictor.decoders.boundaries import END_THRESHOLD, REACHES, find_boundaries
from gumun.neural.predictor.decoders.morphemes import MorphemeReadout
from gumun.neural.predictor.decoders.word_tags import write_column
from gumun.treebank.sentence import Sentence


def encoded_words(graph: Graph, encoder: Encoder) -> Value:
    return graph.input(np.float32, "sentences", "words", encoder.words.size)._replace(bound=encoder.words.bound)


class UposHead:
    writes = ("upos",)

    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        self.tags = stored.vocabulary["tags"]
        layers.table(graph, "output.bias", len(self.tags))
        self.run = graph.compile(layers.exact_linear(graph, encoded_words(graph, encoder), "output"))

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        write_column(sentences, "upos", self.tags, self.run(encoding.words)[0].argmax(axis=2).tolist())

    def arrays(self, encoding: Encoding, forms: Sequence[str]) -> Sequence[NDArray[Any]]:
        return [self.run(encoding.words)[0].argmax(axis=2)[encoding.mask]]

    def columns(self, forms: Sequence[str], *arrays: NDArray[Any]) -> dict[str, list[Any]]:
        return {"upos": np.array(self.tags, object)[arrays[0]].tolist()}


def _encoded_characters(graph: Graph, encoder: Encoder) -> Value:
    return graph.input(np.float32, "letters", encoder.characters.size)._replace(bound=encoder.characters.bound)


class CharacterHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        self.labels = np.arange(len(layers.table(graph, "output.bias", len(stored.vocabulary["labels"]))))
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

    def scores(self, encoding: Encoding) -> Floats:
        """[characters of all forms, labels]"""
        return self.output(*self.states(encoding), self.labels)[0]


class MorphemeHead(CharacterHead):
    writes = ("lemma", "xpos")

    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        super().__init__(stored, encoder)
        self.readout = MorphemeReadout(stored.vocabulary)

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        self.readout.annotate([word for sentence in sentences for word in sentence.words], self.scores(encoding))

    def arrays(self, encoding: Encoding, forms: Sequence[str]) -> Sequence[NDArray[Any]]:
        return [*self.states(encoding), encoding.mask.nonzero()[1]]

    def columns(self, forms: Sequence[str], *arrays: NDArray[Any]) -> dict[str, list[Any]]:
        *states, places = arrays

        def score(rows: NDArray[np.int64], labels: NDArray[np.int64]) -> Floats:
            return self.output(*(array.take(rows, axis=0) for array in states), labels)[0]

        return self.readout.columns(forms, *self.readout.choices_from("".join(forms), score), places)


class Segmenter:
    """A head that has done its work once tokens and sentences are given."""

    writes = ()

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        pass

    def arrays(self, encoding: Encoding, forms: Sequence[str]) -> Sequence[NDArray[Any]]:
        return []

    def columns(self, forms: Sequence[str], *arrays: NDArray[Any]) -> dict[str, list[Any]]:
        return {}


class BoundaryHead(Segmenter):
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph, alphabet = Graph(stored.weights), Alphabet(stored.vocabulary["characters"])
        states, filled = layers.spelling(graph, graph.input(np.int64, "slots", 6), alphabet.size)
        for layer, reach in enumerate(REACHES):
            states = layers.convolution(graph, states, filled, f"convolutions.{layer}", reach)
        run = graph.compile(
            graph.apply("Softmax", layers.exact_linear(graph, layers.norm(graph, states, "norm"), "output"))
        )
        threshold = stored.settings["spacing_threshold"]
        ends = stored.settings.get("end_threshold", END_THRESHOLD)
        self.find_boundaries = partial(
            find_boundaries, alphabet, lambda spelling: run(spelling)[0], threshold, end_threshold=ends
        )


class EndHead(Segmenter):
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        layers.table(graph, "output.bias", 2)
        self.run = graph.compile(
            graph.apply("Softmax", layers.exact_linear(graph, encoded_words(graph, encoder), "output"))
        )
        self.threshold = stored.settings["threshold"]

    def ends(self, encoding: Encoding) -> NDArray[np.bool_]:
        return self.run(encoding.words)[0][..., 1] > self.threshold
