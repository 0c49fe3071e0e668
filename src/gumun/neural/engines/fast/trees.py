"""The twins of the heads that build trees."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast import layers
from gumun.neural.engines.fast.graph import Floats, Graph, Session, Value
from gumun.neural.engines.fast.heads import encoded_words
from gumun.neural.engines.fast.parts import Encoder, Encoding, Stored
from gumun.neural.engines.fast.protobuf import MICROSOFT
from gumun.neural.predictor.decoders.arcs import FARTHEST, MEAN_FIELD_ROUNDS, LabelScorer, distance_buckets
from gumun.neural.predictor.decoders.spans import WIDEST


def _views(graph: Graph, states: Value, name: str, size: int) -> tuple[Value, Value]:
    """The view that scores the structure, and the one that labels it."""
    parts = layers.linear_in_parts(graph, states, name, [size])
    structure, labels = (graph.apply("LeakyRelu", part, alpha=0.1) for part in parts)
    return structure, labels


def _each_with_each(graph: Graph, rows: Value, columns: Value) -> Value:
    return graph.apply("FusedMatMul", rows, columns, domain=MICROSOFT, transB=1)


def _biaffine(graph: Graph, rows: Value, columns: Value, buckets: Value, names: tuple[str, str], size: int) -> Value:
    """`names` are the bilinear layer, and the layer by which a row chooses a bias for each bucket."""
    both = layers.linear(graph, rows, *names)
    scores = graph.apply("Mul", _each_with_each(graph, graph.cut(both, 2, 0, size), columns), size**-0.5)
    return graph.add(scores, graph.apply("GatherElements", graph.cut(both, 2, size), buckets, axis=2))


def _second_order(graph: Graph, scores: Value, candidates: Value, mask: Value, size: int) -> Value:
    def times(one: Value, other: Value) -> Value:
        return graph.apply("Mul", one, other)

    views = layers.linear_in_parts(graph, candidates, "second_order.views", range(size, 6 * size, size))
    parent, child, sibling, top, middle, bottom = views
    child, sibling, bottom = (graph.cut(view, 1, 1) for view in (child, sibling, bottom))
    own_sibling, refined = _each_with_each(graph, times(child, sibling), parent), scores
    for _ in range(MEAN_FIELD_ROUNDS):
        chances = times(graph.apply("Softmax", refined), mask)
        siblings, grandchildren = (
            graph.apply("FusedMatMul", chances, view, domain=MICROSOFT, transA=1) for view in (sibling, bottom)
        )
        grandparent = graph.apply("Pad", graph.apply("MatMul", chances, top), [0, 1, 0, 0, 0, 0])
        dependents = graph.join([child, bottom, graph.cut(times(middle, grandchildren), 1, 1)])
        heads = graph.join([times(parent, siblings), times(middle, grandparent), top])
        messages = graph.apply("Sub", _each_with_each(graph, dependents, heads), times(chances, own_sibling))
        refined = graph.add(scores, graph.apply("Mul", messages, size**-0.5))
    return refined


class ArcHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph, size = Graph(stored.weights), stored.settings["arc_size"]
        self.root = stored.weights("root")
        candidates = encoded_words(graph, encoder)
        if candidates.bound is not None:
            candidates = candidates._replace(bound=max(candidates.bound, float(np.abs(self.root).max())))
        buckets = graph.input(np.int64, "sentences", "dependents", "words")
        forbidden = graph.input(np.float32, "sentences", "dependents", "words")
        mask = graph.input(np.float32, "sentences", "dependents", 1)
        dependents, dependent_labels = _views(graph, graph.cut(candidates, 1, 1), "as_dependent", size)
        heads, head_labels = _views(graph, candidates, "as_head", size)
        scores = graph.add(_biaffine(graph, dependents, heads, buckets, ("arc_bilinear", "distance"), size), forbidden)
        if second_order_size := stored.settings["second_order_size"]:
            scores = _second_order(graph, scores, candidates, mask, second_order_size)
        square = graph.apply("Pad", graph.apply("LogSoftmax", scores), [0, 1, 0, 0, 0, 0], -np.inf)
        self.run = graph.compile(square, dependent_labels, head_labels)
        self.label = self._labeller(
            Graph(stored.weights), stored.settings["label_size"], len(stored.vocabulary["labels"])
        )

    def _labeller(self, graph: Graph, size: int, count: int) -> Session:
        layers.table(graph, "label_linear.bias", count)
        dependents, heads = (graph.input(np.float32, "sentences", "words", size) for _ in range(2))
        # The matrices are the widest array of the network, so their scales and biases are applied after them.
        weight = graph.weights("label_bilinear.weight").reshape(count, size, size).swapaxes(0, 1).reshape(-1, size)
        matrices, scales = layers.scaled_product(graph, dependents, weight * size**-0.5)
        bilinear = graph.apply(
            "MatMul", graph.reshape(heads, 0, 0, 1, size), graph.reshape(matrices, 0, 0, size, count)
        )
        biases = graph.apply("MatMul", heads, graph.weights("label_bilinear.bias").reshape(count, size).T * size**-0.5)
        linear = layers.exact_linear(graph, graph.join([dependents, heads]), "label_linear")
        return graph.compile(
            graph.add(graph.apply("Mul", graph.reshape(bilinear, 0, 0, count), scales), biases, linear)
        )

    def scores(self, encoding: Encoding) -> tuple[Floats, LabelScorer]:
        count, length, size = encoding.words.shape
        candidates = np.empty((count, 1 + length, size), np.float32)
        candidates[:, 0], candidates[:, 1:] = self.root, encoding.words
        buckets = distance_buckets(length)[None].repeat(count, axis=0)
        allowed = buckets != FARTHEST
        allowed[:, :, 1:] &= encoding.mask[:, None]
        forbidden = np.where(allowed, np.float32(0), np.float32(-np.inf))
        scores, dependents, governors = self.run(
            candidates, buckets, forbidden, encoding.mask[..., None].astype(np.float32)
        )

        def label_scores(heads: NDArray[np.int64], words: tuple[slice, slice] = np.s_[:, :]) -> Floats:
            return self.label(dependents[words], governors[words[0]][np.arange(len(heads))[:, None], heads])[0]

        return scores, label_scores


class SpanHead:
    def __init__(self, stored: Stored, encoder: Encoder) -> None:
        graph, size = Graph(stored.weights), stored.settings["span_size"]
        words = encoded_words(graph, encoder)
        widths = graph.input(np.int64, "sentences", "fences", "fences")
        fences = graph.join([graph.cut(words, 1, 0, -1), graph.cut(words, 1, 1)])
        starts, start_labels = _views(graph, fences, "as_start", size)
        ends, end_labels = _views(graph, fences, "as_end", size)
        scores = graph.transpose(_biaffine(graph, ends, starts, widths, ("bilinear", "width"), size), 0, 2, 1)
        self.run = graph.compile(scores, start_labels, end_labels)

        graph = Graph(stored.weights)
        layers.table(graph, "output.bias", len(stored.vocabulary["labels"]))
        first, last = (graph.input(np.float32, "spans", stored.settings["label_size"]) for _ in range(2))
        width = graph.take(graph.constant(stored.weights("label_width.weight")), graph.input(np.int64, "spans"))
        hidden = layers.exact_linear(graph, graph.join([first, last, graph.apply("Mul", first, last)]), "label_hidden")
        self.label = graph.compile(layers.exact_linear(graph, graph.apply("Relu", graph.add(hidden, width)), "output"))

    def scores(self, encoding: Encoding) -> tuple[Floats, Callable[[NDArray[np.int64]], Floats]]:
        words = np.pad(encoding.words * encoding.mask[..., None], [(0, 0), (1, 1), (0, 0)])
        fences = np.arange(words.shape[1] - 1)
        scores, starts, ends = self.run(words, (fences[:, None] - fences).clip(0, WIDEST)[None].repeat(len(words), 0))

        def label_scores(spans: NDArray[np.int64]) -> Floats:
            sentence, start, end = spans.T
            widths = np.minimum(end - start, WIDEST)
            return self.label(starts[sentence, start], ends[sentence, end], widths)[0]

        return scores, label_scores
