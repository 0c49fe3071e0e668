"""The twins of the heads for FEATS, and for a LEMMA and an XPOS that are not morphemes."""

from collections.abc import Sequence

import numpy as np

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Graph
from gumun.neural.engines.fast.heads import CharacterHead, encoded_words
from gumun.neural.engines.fast.parts import Encoder, Encoding, Stored
from gumun.neural.predictor.decoders.lemmas import LemmaReadout
from gumun.neural.predictor.decoders.morphemes import MorphemeReadout
from gumun.neural.predictor.decoders.word_tags import part_table, write_column, write_tags
from gumun.treebank.sentence import Sentence


class WordTagHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph = Graph(stored.weights)
        self.writes, self.values = (stored.settings["kind"],), stored.vocabulary["values"]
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

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        starts = np.flatnonzero(np.diff(encoding.word_of_character, prepend=-1))
        pooled = np.zeros((*encoding.mask.shape, encoding.characters.shape[1]), np.float32)
        pooled[encoding.mask] = np.maximum.reduceat(encoding.characters, starts)
        write_column(sentences, *self.writes, self.values, self.run(encoding.words, pooled)[0].argmax(axis=2).tolist())


class LemmaHead(CharacterHead):
    writes = ("lemma",)

    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        super().__init__(stored, encoder)
        self.readout = LemmaReadout(stored.vocabulary)

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        self.readout.annotate([word for sentence in sentences for word in sentence.words], self.scores(encoding))


class SyllableXposHead(CharacterHead):
    writes = ("xpos",)

    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        super().__init__(stored, encoder)
        self.readout = MorphemeReadout(stored.vocabulary)

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        write_tags(self.readout, [word for sentence in sentences for word in sentence.words], self.scores(encoding))
