"""Stops a constructor before it makes more tensors, or larger ones, than a file of weights could fill."""

from collections.abc import Callable, Collection, Mapping, Sequence
from math import prod
from typing import Any

import torch
from torch.overrides import TorchFunctionMode

# Beside the weights, parts make scratch tensors, tables that are not stored, and a pooler that is dropped again.
_TIMES_THE_WEIGHTS, _SPARE_TENSORS, _SPARE_NUMBERS = 3, 1000, 1 << 24
# Each function that makes a tensor, with the one that is run on the meta device to learn its size beforehand.
# That is not always the same function, since randn on the meta device imports sympy, which is slow.
_FACTORIES: dict[Any, Callable[..., torch.Tensor]] = {
    **{same: same for same in (torch.arange, torch.eye, torch.full, torch.linspace, torch.randint)},
    **dict.fromkeys((torch.empty, torch.ones, torch.rand, torch.randn, torch.zeros), torch.empty),
}


class Allowance(TorchFunctionMode):
    """Within the block, and in this thread alone, a tensor past the allowance raises ValueError before it is made.

    Building on the meta device first would not stop a billion layers, and would fail a part that reads its tensors.
    """

    def __init__(self, shapes: Collection[Sequence[int]]) -> None:
        super().__init__()
        self.held = f"{len(shapes):,} tensors of {sum(map(prod, shapes)):,} numbers"
        self.tensors = _TIMES_THE_WEIGHTS * len(shapes) + _SPARE_TENSORS
        self.numbers = _TIMES_THE_WEIGHTS * sum(map(prod, shapes)) + _SPARE_NUMBERS

    def __torch_function__(
        self, func: Callable[..., Any], types: Any, args: Sequence[Any] = (), kwargs: Mapping[str, Any] | None = None
    ) -> Any:
        kwargs = kwargs or {}
        if func in _FACTORIES:
            self.tensors -= 1
            # A part that loads a model from elsewhere lays it out on the meta device, which takes no memory.
            if not torch.empty(0, device=kwargs.get("device")).is_meta:
                sizes = {name: value for name, value in kwargs.items() if name not in ("device", "generator", "out")}
                self.numbers -= _FACTORIES[func](*args, **sizes, device="meta").numel()
            if min(self.tensors, self.numbers) < 0:
                raise ValueError(f"the settings and vocabularies describe a far larger network than its {self.held}")
        return func(*args, **kwargs)
