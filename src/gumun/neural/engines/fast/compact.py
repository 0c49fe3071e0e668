"""The twin of encoders/compact.py."""

from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Graph
from gumun.neural.engines.fast.parts import Encoder, Encoding, Side, Stored
from gumun.neural.engines.fast.syllables import Layout, convolve, read_in_order
from gumun.neural.features.clues import CLUES, find_clues
from gumun.neural.features.layout import scatter
from gumun.neural.features.words import WordReader
from gumun.neural.predictor.batch import Batch


class CompactEncoder(Encoder):
    def __init__(self, stored: Stored, scheme: int) -> None:
        settings, graph = stored.settings, Graph(stored.weights)
        self.reader = WordReader(stored.vocabulary, settings["gold_tags"])
        self.reads: Collection[str] = self.reader.reads
        self.reads_scheme, self.lexicon = bool(settings["reads_scheme"]), stored.lexicon
        # The large tables stay outside the graph, which would copy them twice on its way into onnxruntime.
        # They also stay in 16 bits if they are stored so, and the graph widens only the rows that it is given.
        tables = Graph(stored.raw_weights)
        self.pairs = layers.table(tables, "pairs.weight", self.reader.pair_rows)
        self.lexical = layers.table(tables, "lexical.weight", self.reader.lexical_rows)

        rows = graph.input(np.int64, "slots", 6)
        pairs = graph.apply("Cast", graph.input(self.pairs.dtype, "slots", settings["lexical_size"]), to=1)
        edges = graph.input(np.int64, "words", "sentences", 2)
        lexical = graph.input(
            self.lexical.dtype, "words", "sentences", self.reader.lexical_features * settings["lexical_size"]
        )
        lexical = graph.apply("Cast", lexical, to=1)._replace(bound=_largest(self.lexical))
        counts = graph.input(np.int32, "sentences")

        spelled, filled = layers.spelling(graph, rows, self.reader.alphabet.size)
        characters = layers.linear(graph, graph.join([spelled, pairs]), "to_characters")
        if self.lexicon:
            clues = graph.input(np.uint8, "slots", CLUES)
            characters = graph.add(characters, layers.linear_of_flags(graph, clues, "clues"))
        characters = convolve(graph, characters, filled, settings["convolutions"])
        ends = graph.reshape(graph.take(characters, edges), 0, 0, 2 * settings["character_size"])
        words = layers.linear_of_two(graph, ends, lexical, 2 * settings["character_size"], "to_words")
        words = graph.add(words, stored.weights("scheme.weight")[scheme])
        words = read_in_order(graph, words, counts, settings["layers"], "norms", f"norms.{settings['layers']}")
        self.words = Side(settings["word_size"], words.bound)
        self.characters = Side(settings["character_size"], characters.bound)
        self.run = graph.compile(words, characters)

    def encode(self, batch: Batch) -> Encoding:
        reader = self.reader
        features = reader.read(batch.words(0, batch.firsts[-1])) if self.reads else reader.read_forms(batch["form"])
        layout = Layout(batch, features.lengths)
        pairs = self.pairs.take(scatter(features.pairs, layout.slots, layout.size), axis=0)
        lexical = self.lexical.take(layout.by_word(features.lexical), axis=0).reshape(*layout.mask.T.shape, -1)
        rows = scatter(features.spelling, layout.slots, layout.size)
        inputs = [rows, pairs, layout.edges, lexical, layout.counts]
        if self.lexicon:
            inputs.append(clues := np.zeros((layout.size, CLUES), np.uint8))
            clues[layout.slots] = find_clues(self.lexicon, features.codes, features.lengths)
        return layout.encoding(*self.run(*inputs))


def _largest(table: NDArray[Any]) -> float:
    """Its greatest magnitude. Floats of one sign sort as their bits do, and numpy is slow with those of 16 bits."""
    signed, unsigned = (table.view(f"{kind}{table.itemsize}").max() for kind in "iu")
    return max(abs(float(bits.view(table.dtype))) for bits in (signed, unsigned))
