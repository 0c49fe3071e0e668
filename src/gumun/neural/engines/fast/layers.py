"""The layers of gumun.neural.blocks.layers, with their products in 8 bits.

No scale depends on the batch, so a sentence gets the same analysis whatever it is read with.
"""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gumun.neural.engines.fast.graph import Floats, Graph, Value
from gumun.neural.engines.fast.protobuf import MICROSOFT
from gumun.neural.features.alphabet import TRAITS

# Seven bits, since without VNNI an x86 CPU adds pairs of products in 16 bits, which eight would overflow.
_LARGEST_WEIGHT = 63
_LARGEST_INPUT, _ZERO = 127, np.uint8(128)
# A normalised input is cut off at so many standard deviations.
_DEVIATIONS = 5.5
_OUTLIERS = 16
_LOWEST_GELU, _GELU_ZERO = -0.17, 20
# A gate with this bias is open or shut whatever its input.
_SATURATED = 30.0


def table(graph: Graph, name: str, rows: int) -> Floats:
    """A weight that must have so many rows, such as one for each item of a vocabulary."""
    weight = graph.weights(name)
    if len(weight) != rows:
        raise ValueError(f"{name} has {len(weight)} rows, but the vocabulary or the settings need {rows}")
    return weight


def spelling(graph: Graph, rows: Value, size: int) -> tuple[Value, Value]:
    """The embedded characters, and 1 for each slot that holds one. Traits are added up beforehand, which is quicker."""
    weight = table(graph, "spelling.table.weight", size)
    onsets, vowels, codas, classes, marks = (weight[own.start : own.stop] for own in TRAITS)
    sums = weight, onsets[:, None] + vowels, codas[:, None, None] + classes[:, None] + marks
    steps = np.zeros((6, 3), np.int64)
    steps[0, 0], steps[1:3, 1], steps[3:, 2] = 1, (len(vowels), 1), (len(classes) * len(marks), len(marks), 1)
    numbers = graph.apply("MatMul", graph.apply("Max", graph.add(rows, [0, *[-own.start for own in TRAITS]]), 0), steps)
    parts = [
        graph.take(graph.constant(one.reshape(-1, weight.shape[1])), graph.apply("Gather", numbers, at, axis=1))
        for at, one in enumerate(sums)
    ]
    return graph.add(*parts), graph.apply("Cast", graph.apply("Sign", graph.cut(rows, 1, 0, 1)), to=1)


def norm(graph: Graph, states: Value, name: str, epsilon: float = 1e-5) -> Value:
    scale, shift = graph.weights(f"{name}.weight"), graph.weights(f"{name}.bias")
    normed = graph.apply("LayerNormalization", states, scale, shift, epsilon=epsilon)
    return normed._replace(bound=float((_DEVIATIONS * np.abs(scale) + np.abs(shift)).max()))


def _quantize_weight(weight: Floats) -> tuple[NDArray[np.int8], Floats]:
    """From [..., outputs, inputs] to [..., inputs, outputs], and a scale for each output."""
    scales = np.maximum(np.abs(weight).max(axis=-1), 1e-12) / np.float32(_LARGEST_WEIGHT)
    return np.rint(weight / scales[..., None]).astype(np.int8).swapaxes(-1, -2), scales


def _product(
    graph: Graph, quantized: Value, step: float, weight: Floats, bias: Floats | None, zero: np.uint8 = _ZERO
) -> Value:
    matrix, scales = _quantize_weight(weight)
    return graph.apply("MatMulIntegerToFloat", quantized, matrix, step, scales, zero, None, bias, domain=MICROSOFT)


def _stacked(graph: Graph, names: Sequence[str]) -> tuple[Floats, Floats]:
    weight, bias = (np.concatenate([graph.weights(f"{name}.{kind}") for name in names]) for kind in ("weight", "bias"))
    return weight, bias


def linear(graph: Graph, states: Value, *names: str) -> Value:
    """An 8-bit layer, or several with their outputs side by side. An input without a bound is scaled row by row."""
    return _affine(graph, states, *_stacked(graph, names))


def linear_in_parts(graph: Graph, states: Value, name: str, ends: Sequence[int]) -> list[Value]:
    """As `linear`, cut where each part but the last ends. A product for each is quicker than slices of one."""
    weights, biases = (np.split(one, ends) for one in _stacked(graph, [name]))
    return [_affine(graph, states, weight, bias) for weight, bias in zip(weights, biases, strict=True)]


def linear_with_outliers(graph: Graph, states: Value, norm_name: str, *names: str) -> Value:
    """As `linear`, after a pretrained norm. A few of its channels would set the scale of all, so they stay exact.

    Those are the channels whose scale or shift is unusual (Kovaleva et al. 2021).
    """
    weight, bias = _stacked(graph, names)
    scale, shift = _stacked(graph, [norm_name])
    oddness = sum(np.abs(x - np.median(x)) / (x.std() + 1e-12) for x in (np.log(np.abs(scale) + 1e-12), shift))
    outliers = np.argsort(oddness)[-_OUTLIERS:]
    usual = np.ones(len(scale), np.float32)
    usual[outliers] = 0
    exact = graph.apply("MatMul", graph.apply("Gather", states, outliers, axis=-1), weight[:, outliers].T)
    return graph.add(_affine(graph, graph.apply("Mul", states, usual), weight * usual, bias), exact)


def linear_after_gelu(graph: Graph, states: Value, name: str) -> Value:
    """As `linear`. A GELU gives hardly anything below zero, so nearly all the levels go to what is above."""
    weight, bias = _stacked(graph, [name])
    zero, step = np.uint8(_GELU_ZERO), 1 / (255 - _GELU_ZERO)
    scales = graph.apply("Max", graph.apply("ReduceMax", states, axes=[-1]), -_LOWEST_GELU / (_GELU_ZERO * step))
    quantized = graph.apply("QuantizeLinear", graph.apply("Div", states, scales), step, zero)
    return graph.add(graph.apply("Mul", _product(graph, quantized, step, weight, None, zero), scales), bias)


def linear_of_flags(graph: Graph, flags: Value, name: str) -> Value:
    """A matrix without a bias, for inputs that are bytes of 0 or 1."""
    return _product(graph, flags, 1.0, graph.weights(name), None, np.uint8(0))


def linear_of_two(graph: Graph, first: Value, second: Value, first_size: int, name: str) -> Value:
    """As `linear` of the two side by side, but each on a scale of its own: embeddings are far smaller than states."""
    weight, bias = _stacked(graph, [name])
    return graph.add(
        _affine(graph, first, weight[:, :first_size], bias), _affine(graph, second, weight[:, first_size:], 0 * bias)
    )


def _affine(graph: Graph, states: Value, weight: Floats, bias: Floats) -> Value:
    if states.bound:
        step = states.bound / _LARGEST_INPUT
        if states not in graph.shared:
            graph.shared[states] = graph.apply("QuantizeLinear", states, step, _ZERO)
        return _product(graph, graph.shared[states], step, weight, bias)
    product, scales = scaled_product(graph, states, weight)
    return graph.add(graph.apply("Mul", product, scales), bias)


def quantize_rows(graph: Graph, states: Value) -> tuple[Value, Value]:
    """Each row in 8 bits, and its scale."""
    scales = graph.add(graph.apply("ReduceMax", graph.apply("Abs", states), axes=[-1]), 1e-12)
    return graph.apply("QuantizeLinear", graph.apply("Div", states, scales), 1 / _LARGEST_INPUT, _ZERO), scales


def scaled_product(graph: Graph, states: Value, weight: Floats) -> tuple[Value, Value]:
    """The product, still to be multiplied by each row's scale, and those scales."""
    quantized, scales = quantize_rows(graph, states)
    return _product(graph, quantized, 1 / _LARGEST_INPUT, weight, None), scales


def some_outputs(graph: Graph, quantized: Value, scales: Value, outputs: Value, name: str) -> Value:
    """As `linear` after `quantize_rows`, but only the outputs with these numbers are computed."""
    weight, bias = _stacked(graph, [name])
    matrix, steps = _quantize_weight(weight)
    rows, own_steps, own_bias = (graph.take(graph.constant(one), outputs) for one in (matrix.T, steps, bias))
    inputs = quantized, graph.transpose(rows, 1, 0), 1 / _LARGEST_INPUT, own_steps, _ZERO
    product = graph.apply("MatMulIntegerToFloat", *inputs, domain=MICROSOFT)
    return graph.add(graph.apply("Mul", product, scales), own_bias)


def exact_linear(graph: Graph, states: Value, name: str) -> Value:
    """For a layer too small to gain from 8 bits."""
    return graph.add(graph.apply("MatMul", states, graph.weights(f"{name}.weight").T), graph.weights(f"{name}.bias"))


def _neighbours(graph: Graph, filled: Value, reach: int) -> Value:
    """[slots, 3]: the slot so far before each, itself and the one so far after, counted from 1, or 0 for a gap."""
    if (filled, reach) not in graph.shared:
        present = graph.apply("Cast", filled, to=7)
        counted = graph.apply("CumSum", graph.add(graph.apply("Mul", present, 0), 1), 0)
        centre = graph.apply("Mul", counted, present)
        padded = graph.apply("Pad", centre, [reach, 0, reach, 0])
        sides = graph.cut(padded, 0, 0, -2 * reach), graph.cut(padded, 0, 2 * reach)
        graph.shared[filled, reach] = graph.join([sides[0], centre, sides[1]])
    return graph.shared[filled, reach]


def convolution(graph: Graph, states: Value, filled: Value, name: str, reach: int = 1) -> Value:
    normed = norm(graph, states, f"{name}.norm")
    step = (normed.bound or 1.0) / _LARGEST_INPUT
    # One gather of 8-bit rows masks the gaps and lays the neighbours side by side. Row 0 is zero, for a gap.
    rows = graph.apply("Pad", graph.apply("QuantizeLinear", normed, step, _ZERO), [1, 0, 0, 0], _ZERO)
    window = graph.reshape(graph.take(rows, _neighbours(graph, filled, reach)), 0, -1)
    weight, bias = graph.weights(f"{name}.linear.weight"), graph.weights(f"{name}.linear.bias")
    return graph.add(states, graph.apply("Relu", _product(graph, window, step, weight, bias)))


def bilstm(graph: Graph, states: Value, counts: Value, name: str) -> Value:
    """`states` are bounded, and [words, sentences, size].

    onnxruntime scales the inputs and the hidden states by their extremes in the batch. Two constant inputs and two
    saturated units, which nothing reads, make those extremes the same in every batch.
    """
    assert states.bound is not None

    def gates(weight: str) -> Floats:
        """[directions, gates, units + 2, ...], from torch's order of gates to that of ONNX."""
        both = np.stack([graph.weights(f"{name}.{side}.{weight}_l0") for side in ("rightward", "leftward")])
        both = both.reshape(2, 4, -1, *both.shape[2:])[:, [0, 3, 1, 2]]
        return np.pad(both, [(0, 0), (0, 0), *[(0, 2)] * (both.ndim - 2)])

    bias = gates("bias_ih") + gates("bias_hh")
    units = bias.shape[2]
    bias[:, :, -2:] = _SATURATED
    bias[:, 3, -1] = -_SATURATED
    (reading, reading_scales), (recurring, recurring_scales) = (
        _quantize_weight(gates(weight).reshape(2, 4 * units, -1)) for weight in ("weight_ih", "weight_hh")
    )
    inputs = graph.apply("Clip", states, -states.bound, states.bound)
    extremes = graph.add(graph.apply("Mul", graph.cut(inputs, 2, 0, 2), 0.0), [-states.bound, states.bound])
    zeros = np.zeros(reading_scales.shape, np.int8)
    outputs = graph.apply(
        "DynamicQuantizeLSTM", graph.join([inputs, extremes]), reading, recurring,
        np.pad(bias.reshape(2, -1), [(0, 0), (0, 4 * units)]), counts, None, None, None,
        reading_scales, zeros, recurring_scales, zeros,
        domain=MICROSOFT, direction="bidirectional", hidden_size=units,
    )  # fmt: skip
    return graph.reshape(graph.transpose(graph.cut(outputs, 3, 0, -2), 0, 2, 1, 3), 0, 0, 2 * (units - 2))
