"""Arrays on their way to a device."""

from collections.abc import Sequence

import numpy as np
import torch
from numpy.typing import ArrayLike
from torch import Tensor

_ALIGNMENT = 16  # bytes
_TORCH_TYPES = {
    np.dtype(name): getattr(torch, name)
    for name in ("bool", "uint8", "int8", "int16", "int32", "int64", "float16", "float32", "float64")
}


def send(tensor: Tensor, device: torch.device) -> Tensor:
    """A copy from pinned memory joins the GPU's queue. Any other makes Python wait until that queue is empty."""
    if device.type == "cuda":
        return tensor.pin_memory().to(device, non_blocking=True)
    return tensor.to(device)


def upload(arrays: Sequence[ArrayLike], device: torch.device) -> list[Tensor]:
    """All in one copy. They share its memory, so autograd allows none of them to be changed in place."""
    given = [np.asarray(array) for array in arrays]
    if len(given) == 1:
        return [send(torch.as_tensor(given[0], device="cpu"), device)]
    sizes = [-(-array.nbytes // _ALIGNMENT) * _ALIGNMENT for array in given]
    packed, starts = np.zeros(sum(sizes) + _ALIGNMENT, np.uint8), np.cumsum([0, *sizes]).tolist()
    laid = [np.ndarray(array.shape, array.dtype, packed, start) for array, start in zip(given, starts, strict=False)]
    for place, array in zip(laid, given, strict=True):
        place[...] = array
    block = send(torch.as_tensor(packed, device="cpu"), device)
    typed = {kind: block.view(_TORCH_TYPES[kind]) for kind in {array.dtype for array in given}}
    return [
        typed[array.dtype].as_strided(
            array.shape, [s // array.itemsize for s in array.strides], start // array.itemsize
        )
        for array, start in zip(laid, starts, strict=False)
    ]
