"""The twin of encoders/transformer.py, for BERT and the models that share its layers."""

import threading
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from gumun.errors import InputError, Place
from gumun.files.records import read_json
from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Floats, Graph, Value
from gumun.neural.engines.fast.parts import Encoder, Encoding, NoFastTwinError, Side, Stored
from gumun.neural.engines.fast.protobuf import MICROSOFT
from gumun.neural.engines.fast.syllables import Layout, convolve, read_in_order
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.layout import scatter
from gumun.neural.features.subwords import BERT_FAMILY, Splitter, read_tokenizer
from gumun.neural.files import ARCHITECTURE, TOKENIZER
from gumun.neural.predictor.batch import Batch

_WIDTH_STEP = 4
_USUAL = {"hidden_act": "gelu", "position_embedding_type": "absolute", "is_decoder": False}
# A sentence's top layers [layers, windows, subwords, hidden], and each character's window and subword.
_Read = tuple[Floats, tuple[Any, Any]]


class _Reader:
    """The pretrained part, which the members of an ensemble may share."""

    def __init__(self, stored: Stored) -> None:
        described = read_json(stored.folder / ARCHITECTURE)
        config, settings = described["config"], stored.settings
        if config["model_type"] not in BERT_FAMILY or any(config.get(k, v) != v for k, v in _USUAL.items()):
            raise NoFastTwinError(f"this {config['model_type']} transformer")
        if "origin" in described:
            raise NoFastTwinError("LoRA's adapters")
        padding = config["pad_token_id"] or 0
        # RoBERTa and its kin count positions from after the padding token's number.
        first = padding + 1 if "roberta" in config["model_type"] else 0
        self.subwords = stored.weights("transformer.embeddings.word_embeddings.weight")
        positions, types = (
            stored.weights(f"transformer.embeddings.{kind}_embeddings.weight") for kind in ("position", "token_type")
        )
        if not positions.shape[1:] == types.shape[1:] == self.subwords.shape[1:]:
            raise ValueError("the transformer's embeddings differ in size")
        self.positions = positions[first:] + types[0]
        tokenizer = read_tokenizer(stored.folder)
        if tokenizer.get_vocab_size() > len(self.subwords):
            raise InputError(Place(str(stored.folder / TOKENIZER)), "has more subwords than the weights")
        longest = min(settings["window"], len(self.positions))
        self.tokenizer, self.hidden_size = tokenizer, config["hidden_size"]
        self.splitter = Splitter(tokenizer, int(described["unknown"]), padding, longest)
        graph = Graph(stored.weights)
        self.run = graph.compile(*_top_layers(graph, config, self.subwords.shape[1]))
        # For each thread, the latest batch, if several encoders will ask for it.
        self.latest: threading.local | None = None

    def is_like(self, other: "_Reader") -> bool:
        """The weights are inside the compiled graphs, so what these make of the same input stands for them."""
        probe = self.subwords[None, :_WIDTH_STEP], np.ones((1, _WIDTH_STEP), np.int32)
        return (
            np.array_equal(self.subwords, other.subwords)
            and np.array_equal(self.positions, other.positions)
            and (self.splitter.longest, self.tokenizer.to_str()) == (other.splitter.longest, other.tokenizer.to_str())
            and np.array_equal(self.run(*probe), other.run(*probe))
        )

    def read(self, sentences: Sequence[Sequence[str]]) -> list[_Read]:
        if self.latest is None:
            return self._read(sentences)
        if getattr(self.latest, "sentences", None) != sentences:
            self.latest.read, self.latest.sentences = self._read(sentences), sentences
        return self.latest.read

    def _read(self, sentences: Sequence[Sequence[str]]) -> list[_Read]:
        """A sentence is padded by its own length alone, so the batch cannot change its result."""
        arranged = [self.splitter.arrange([self.splitter.split(forms)], share_rows=False) for forms in sentences]
        widths = [-(-np.count_nonzero(rows.windows[0]) // _WIDTH_STEP) * _WIDTH_STEP for rows in arranged]
        found: dict[int, _Read] = {}
        for width in set(widths):
            numbers = [number for number, own in enumerate(widths) if own == width]
            ids = np.concatenate([arranged[number].ids[:, :width] for number in numbers])
            filled = np.concatenate([arranged[number].windows[:, :width] > 0 for number in numbers])
            states = np.stack(self.run(self.subwords[ids] + self.positions[: ids.shape[1]], filled.astype(np.int32)))
            for number in numbers:
                rows = arranged[number]
                found[number] = states[:, : len(rows.ids)], np.divmod(rows.of_character, rows.ids.shape[1])
                states = states[:, len(rows.ids) :]
        return [found[number] for number in range(len(sentences))]


class TransformerEncoder:
    reads: Collection[str] = ()
    reads_scheme = False

    def __init__(self, stored: Stored, scheme: int) -> None:
        self.reader, self.alphabet = _Reader(stored), Alphabet(stored.vocabulary["characters"])
        settings, weights = stored.settings, np.exp(stored.weights("mix"))
        self.shares = weights / weights.sum()

        graph = Graph(stored.weights)
        rows = graph.input(np.int64, "slots", 6)
        context = graph.input(np.float32, "slots", self.reader.hidden_size)
        edges = graph.input(np.int64, "words", "sentences", 2)
        counts = graph.input(np.int32, "sentences")
        spelled, filled = layers.spelling(graph, rows, self.alphabet.size)
        characters = graph.add(spelled, layers.linear(graph, context, "to_characters"))
        characters = convolve(graph, characters, filled, settings["convolutions"])
        ends = graph.reshape(graph.join([graph.take(context, edges), graph.take(characters, edges)]), 0, 0, -1)
        words = layers.linear(graph, ends, "to_words")
        words = read_in_order(graph, words, counts, settings["lstm_layers"], "lstm_norms", "word_norm")
        self.words = Side(settings["word_size"], words.bound)
        self.characters = Side(settings["character_size"], characters.bound)
        self.run = graph.compile(words, characters)

    def encode(self, batch: Batch) -> Encoding:
        spelling, lengths = self.alphabet.spell_words(batch["form"])
        layout = Layout(batch, lengths)
        sentences = self.reader.read([batch["form"][first:end] for first, end in pairwise(batch.firsts)])
        read = np.concatenate([np.einsum("l,l...->...", self.shares, states)[places] for states, places in sentences])
        context = np.zeros((layout.size, read.shape[1]), np.float32)
        context[layout.slots] = read
        return layout.encoding(
            *self.run(scatter(spelling, layout.slots, layout.size), context, layout.edges, layout.counts)
        )

    def share_with(self, other: Encoder) -> None:
        if isinstance(other, TransformerEncoder) and self.reader.latest is None and self.reader.is_like(other.reader):
            self.reader = other.reader
            self.reader.latest = threading.local()


def _top_layers(graph: Graph, config: Mapping[str, Any], embedding_size: int) -> list[Value]:
    heads, size = config["num_attention_heads"], config["hidden_size"]
    layers.table(graph, "transformer.encoder.layer.0.output.LayerNorm.weight", size)

    def norm(states: Value, name: str) -> Value:
        return layers.norm(graph, states, name, float(config["layer_norm_eps"]))._replace(bound=None)

    last_norm = "transformer.embeddings.LayerNorm"
    states = norm(graph.input(np.float32, "windows", "subwords", embedding_size), last_norm)
    filled = graph.input(np.int32, "windows", "subwords")
    projected = embedding_size != size
    if projected:
        states = layers.exact_linear(graph, states, "transformer.embeddings_project")
    outputs: list[Value] = []
    for layer in range(config["num_hidden_layers"]):
        name = f"transformer.encoder.layer.{layer}"
        names = [f"{name}.attention.self.{view}" for view in ("query", "key", "value")]
        if projected and not layer:
            views = layers.linear(graph, states, *names)
        else:
            views = layers.linear_with_outliers(graph, states, last_norm, *names)
        query, key, value = (graph.cut(views, 2, start, start + size) for start in range(0, 3 * size, size))
        attended = graph.apply("MultiHeadAttention", query, key, value, None, filled, domain=MICROSOFT, num_heads=heads)
        last_norm = f"{name}.attention.output.LayerNorm"
        states = norm(graph.add(states, layers.linear(graph, attended, f"{name}.attention.output.dense")), last_norm)
        inner = layers.linear_with_outliers(graph, states, last_norm, f"{name}.intermediate.dense")
        inner = layers.linear_after_gelu(graph, graph.apply("Gelu", inner, domain=MICROSOFT), f"{name}.output.dense")
        last_norm = f"{name}.output.LayerNorm"
        states = norm(graph.add(states, inner), last_norm)
        outputs.append(states)
    top = outputs[-len(graph.weights("mix")) :]
    return [graph.apply("LayerNormalization", output, np.ones(size, np.float32), epsilon=1e-5) for output in top]
