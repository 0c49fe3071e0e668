"""The twin of encoders/transformer.py, for BERT and the models that share its layers."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from gumun.errors import InputError, Place
from gumun.neural.fast import layers
from gumun.neural.fast.graph import Floats, Graph, Value
from gumun.neural.fast.parts import Encoding, NoFastTwinError, Side, Stored
from gumun.neural.fast.protobuf import MICROSOFT
from gumun.neural.fast.syllables import Batch, convolve, read_in_order
from gumun.neural.features.alphabet import Alphabet
from gumun.neural.features.layout import scatter
from gumun.neural.features.subwords import BERT_FAMILY, Splitter, read_tokenizer
from gumun.neural.files import ARCHITECTURE, TOKENIZER
from gumun.text.records import read_json
from gumun.treebank.sentence import Sentence

_USUAL = {"hidden_act": "gelu", "position_embedding_type": "absolute", "is_decoder": False}


class TransformerEncoder:
    reads: Collection[str] = ()

    def __init__(self, stored: Stored, scheme: int) -> None:
        described = read_json(stored.folder / ARCHITECTURE)
        config, settings = described["config"], stored.settings
        if config["model_type"] not in BERT_FAMILY or any(config.get(k, v) != v for k, v in _USUAL.items()):
            raise NoFastTwinError(f"this {config['model_type']} transformer")
        padding = config["pad_token_id"] or 0
        # RoBERTa and its kin count positions from after the padding token's number.
        first = padding + 1 if "roberta" in config["model_type"] else 0
        self.subwords = stored.weights("transformer.embeddings.word_embeddings.weight")
        self.positions = (
            stored.weights("transformer.embeddings.position_embeddings.weight")[first:]
            + stored.weights("transformer.embeddings.token_type_embeddings.weight")[0]
        )
        tokenizer = read_tokenizer(stored.folder)
        if tokenizer.get_vocab_size() > len(self.subwords):
            raise InputError(Place(str(stored.folder / TOKENIZER)), "has more subwords than the weights")
        longest = min(settings["window"], len(self.positions))
        self.splitter = Splitter(tokenizer, int(described["unknown"]), padding, longest)
        self.alphabet = Alphabet(stored.vocabulary["characters"])

        graph = Graph(stored.weights)
        embedded = graph.input(np.float32, "windows", "subwords", self.subwords.shape[1])
        self.read = graph.compile(_mixed_layers(graph, embedded, config, self.subwords.shape[1]))

        graph = Graph(stored.weights)
        rows = graph.input(np.int64, "slots", 6)
        context = graph.input(np.float32, "slots", config["hidden_size"])
        edges = graph.input(np.int64, "words", "sentences", 2)
        counts = graph.input(np.int32, "sentences")
        spelled, filled = layers.spelling(graph, rows, self.alphabet.size)
        characters = graph.add(spelled, layers.linear(graph, context, "to_characters"))
        characters = convolve(graph, characters, filled, settings["convolutions"])
        ends = graph.reshape(graph.join([graph.take(context, edges), graph.take(characters, edges)]), 0, 0, -1)
        norms = [*(f"lstm_norms.{layer}" for layer in range(settings.get("lstm_layers", 0))), "word_norm"]
        words = read_in_order(graph, layers.linear(graph, ends, "to_words"), counts, norms)
        self.words = Side(settings["word_size"], words.bound)
        self.characters = Side(settings["character_size"], characters.bound)
        self.run = graph.compile(words, characters)

    def encode(self, sentences: Sequence[Sentence]) -> Encoding:
        forms = [[word.form for word in sentence.words] for sentence in sentences]
        spelling, lengths = self.alphabet.spell_words([form for own in forms for form in own])
        batch = Batch(list(map(len, forms)), lengths)
        read = np.concatenate(list(map(self._context, forms)))
        context = np.zeros((batch.size, read.shape[1]), np.float32)
        context[batch.slots] = read
        return batch.encoding(*self.run(scatter(spelling, batch.slots, batch.size), context, batch.edges, batch.counts))

    def _context(self, forms: Sequence[str]) -> Floats:
        """[characters, hidden]. The windows of one sentence are all of one length, so they need no mask."""
        rows = self.splitter.arrange([self.splitter.split(forms)], share_rows=False)
        width = np.count_nonzero(rows.windows[0])
        (states,) = self.read(self.subwords[rows.ids[:, :width]] + self.positions[:width])
        return states[np.divmod(rows.of_character, rows.ids.shape[1])]


def _mixed_layers(graph: Graph, embedded: Value, config: Mapping[str, Any], embedding_size: int) -> Value:
    heads = config["num_attention_heads"]
    size = config["hidden_size"]

    def norm(states: Value, name: str) -> Value:
        # A few of a pretrained model's channels lie far outside any bound that would suit the others.
        return layers.norm(graph, states, f"{name}.LayerNorm", float(config["layer_norm_eps"]))._replace(bound=None)

    def residual(states: Value, inner: Value, name: str) -> Value:
        return norm(graph.add(states, layers.linear(graph, inner, f"{name}.dense")), name)

    states = norm(embedded, "transformer.embeddings")
    if embedding_size != size:
        states = layers.linear(graph, states, "transformer.embeddings_project")
    outputs = []
    for layer in range(config["num_hidden_layers"]):
        name = f"transformer.encoder.layer.{layer}"
        views = layers.linear(graph, states, *(f"{name}.attention.self.{view}" for view in ("query", "key", "value")))
        query, key, value = (graph.cut(views, 2, start, start + size) for start in range(0, 3 * size, size))
        attended = graph.apply("MultiHeadAttention", query, key, value, domain=MICROSOFT, num_heads=heads)
        states = residual(states, attended, f"{name}.attention.output")
        inner = graph.apply("Gelu", layers.linear(graph, states, f"{name}.intermediate.dense"), domain=MICROSOFT)
        states = residual(states, inner, f"{name}.output")
        outputs.append(states)
    shares = np.exp(graph.weights("mix"))
    return graph.add(
        *(
            graph.apply("LayerNormalization", output, np.full(size, share), epsilon=1e-5)
            for output, share in zip(outputs[-len(shares) :], shares / shares.sum(), strict=True)
        )
    )
