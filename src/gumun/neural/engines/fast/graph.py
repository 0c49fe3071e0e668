"""A graph of ONNX operators over a part's stored weights, and the session that runs it."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
import onnxruntime
from numpy.typing import ArrayLike, DTypeLike, NDArray

from gumun.neural.engines.fast import protobuf

Floats = NDArray[np.float32]
# From a weight's name within its part, as torch has it, to its values.
Weights = Callable[[str], Floats]
# From the inputs, in the order in which they were declared, to the outputs.
Session = Callable[..., list[NDArray[Any]]]
_END = np.iinfo(np.int64).max
# For a program that imported onnxruntime before gumun could set ORT_DISABLE_TELEMETRY.
onnxruntime.disable_telemetry_events()


class Value(NamedTuple):
    name: str
    # A size that hardly any of its numbers exceeds, where the weights tell one.
    bound: float | None = None


class Graph:
    def __init__(self, weights: Weights) -> None:
        self.weights = weights
        # Values that several layers use, each made once.
        self.shared: dict[Any, Value] = {}
        self._nodes: list[bytes] = []
        self._tensors: list[bytes] = []
        self._inputs: dict[str, bytes] = {}

    def input(self, dtype: DTypeLike, *shape: int | str) -> Value:
        name = f"input{len(self._inputs)}"
        self._inputs[name] = protobuf.graph_input(name, dtype, shape)
        return Value(name)

    def constant(self, values: ArrayLike) -> Value:
        array = np.asarray(values)
        name = f"constant{len(self._tensors)}"
        self._tensors.append(protobuf.tensor(name, array.astype(np.float32) if array.dtype == np.float64 else array))
        return Value(name)

    def apply(
        self, kind: str, *inputs: Value | ArrayLike | None, domain: str = "", **attributes: protobuf.Attribute
    ) -> Value:
        """An input that is no Value is a constant, and None leaves an optional one out."""
        names = [
            "" if item is None else (item if isinstance(item, Value) else self.constant(item)).name for item in inputs
        ]
        output = f"value{len(self._nodes)}"
        self._nodes.append(protobuf.node(kind, domain, names, output, attributes))
        return Value(output)

    def add(self, first: Value, *others: Value | ArrayLike) -> Value:
        for other in others:
            first = self.apply("Add", first, other)
        return first

    def join(self, values: Sequence[Value], axis: int = -1) -> Value:
        bounds = [value.bound for value in values if value.bound is not None]
        joined = self.apply("Concat", *values, axis=axis)
        return joined._replace(bound=max(bounds)) if len(bounds) == len(values) else joined

    def cut(self, value: Value, axis: int, start: int, stop: int | None = None) -> Value:
        return self.apply("Slice", value, [start], [_END if stop is None else stop], [axis])._replace(bound=value.bound)

    def take(self, table: Value, rows: Value) -> Value:
        return self.apply("Gather", table, rows)._replace(bound=table.bound)

    def reshape(self, value: Value, *shape: int) -> Value:
        """A size of 0 stays as it is."""
        return self.apply("Reshape", value, shape)._replace(bound=value.bound)

    def transpose(self, value: Value, *axes: int) -> Value:
        return self.apply("Transpose", value, perm=axes)._replace(bound=value.bound)

    def serialize(self, *outputs: Value) -> bytes:
        return protobuf.model(self._nodes, self._tensors, list(self._inputs.values()), [out.name for out in outputs])

    def compile(self, *outputs: Value) -> Session:
        options = onnxruntime.SessionOptions()
        # Whole batches run side by side, which keeps more cores busy than sharing out each small product.
        options.intra_op_num_threads = 1
        options.enable_mem_pattern = False  # it would keep a plan for every shape of input that it has seen
        options.log_severity_level = 4
        options.graph_optimization_level = onnxruntime.GraphOptimizationLevel.ORT_ENABLE_BASIC
        session = onnxruntime.InferenceSession(self.serialize(*outputs), options, providers=["CPUExecutionProvider"])
        names = list(self._inputs)
        return lambda *inputs: session.run(None, dict(zip(names, inputs, strict=True)))
