"""The few messages of onnx.proto that a graph needs, as bytes.

The onnx package writes the same, but importing it takes longer than all the rest of a cold start.
"""

import struct
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

MICROSOFT = "com.microsoft"
_IR_VERSION, _OPERATOR_SETS = 8, {"": 17, MICROSOFT: 1}
_ELEMENT_TYPES = {"float32": 1, "uint8": 2, "int8": 3, "int32": 6, "int64": 7, "float16": 10}
Attribute = int | float | str | Sequence[int]
# A name stands for a size that varies.
Shape = Sequence[int | str]


def _varint(number: int) -> bytes:
    number &= (1 << 64) - 1
    pieces = []
    while number > 127:
        pieces.append(number & 127 | 128)
        number >>= 7
    return bytes([*pieces, number])


def _message(*fields: tuple[int, int | float | str | bytes]) -> bytes:
    """Each field is its number in onnx.proto, and its value."""
    pieces = []
    for number, value in fields:
        if isinstance(value, int):
            pieces += [_varint(number << 3), _varint(value)]
        elif isinstance(value, float):
            pieces += [_varint(number << 3 | 5), struct.pack("<f", value)]
        else:
            content = value.encode() if isinstance(value, str) else value
            pieces += [_varint(number << 3 | 2), _varint(len(content)), content]
    return b"".join(pieces)


def tensor(name: str, array: NDArray[Any]) -> bytes:
    content = array.astype(array.dtype.newbyteorder("<"), copy=False).tobytes()
    return _message(
        *((1, size) for size in array.shape), (2, _ELEMENT_TYPES[array.dtype.name]), (8, name), (9, content)
    )


def graph_input(name: str, dtype: DTypeLike, shape: Shape) -> bytes:
    sizes = _message(*((1, _message((1 if isinstance(size, int) else 2, size))) for size in shape))
    return _message((1, name), (2, _message((1, _message((1, _ELEMENT_TYPES[np.dtype(dtype).name]), (2, sizes))))))


def _attribute(name: str, value: Attribute) -> bytes:
    if isinstance(value, int | float | str):
        field, kind = {float: (2, 1), int: (3, 2), str: (4, 3)}[type(value)]
        return _message((1, name), (field, value), (20, kind))
    return _message((1, name), *((8, item) for item in value), (20, 7))


def node(kind: str, domain: str, inputs: Sequence[str], output: str, attributes: Mapping[str, Attribute]) -> bytes:
    described = [(5, _attribute(name, value)) for name, value in attributes.items()]
    return _message(*((1, name) for name in inputs), (2, output), (4, kind), *described, (7, domain))


def model(nodes: Sequence[bytes], tensors: Sequence[bytes], inputs: Sequence[bytes], outputs: Sequence[str]) -> bytes:
    graph = _message(
        *((1, item) for item in nodes),
        (2, "gumun"),
        *((5, item) for item in tensors),
        *((11, item) for item in inputs),
        *((12, _message((1, name))) for name in outputs),
    )
    operator_sets = [(8, _message((1, domain), (2, version))) for domain, version in _OPERATOR_SETS.items()]
    return _message((1, _IR_VERSION), (7, graph), *operator_sets)
