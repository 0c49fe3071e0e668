"""Muon for the hidden matrices and AdamW for the rest, as one optimizer."""

from collections.abc import Callable, Sequence
from typing import Any

import torch
from torch import nn
from torch.optim import Optimizer

from gumun.errors import GumunError

# Orthogonalising a thin matrix, or a classifier with a row for each label, does more harm than good.
_THINNEST, _MOST_ELONGATED = 64, 4


class Combined(Optimizer):
    """Several optimizers over separate parameters. Lightning's automatic loop takes only one."""

    def __init__(self, optimizers: Sequence[Optimizer]) -> None:
        self.optimizers = optimizers
        super().__init__(self._groups(), {})

    def _groups(self) -> list[dict[str, Any]]:
        return [group for optimizer in self.optimizers for group in optimizer.param_groups]

    def step(self, closure: Callable[[], Any] | None = None) -> Any:  # type: ignore[override]
        loss = closure() if closure else None
        for optimizer in self.optimizers:
            optimizer.step()
        return loss

    def state_dict(self) -> dict[str, Any]:
        return {"optimizers": [optimizer.state_dict() for optimizer in self.optimizers]}

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        for optimizer, state in zip(self.optimizers, state_dict["optimizers"], strict=True):
            optimizer.load_state_dict(state)
        self.param_groups = self._groups()


def build_optimizer(network: nn.Module, name: str, learning_rate: float, weight_decay: float) -> Optimizer:
    """A module with a `learning_rate` attribute, such as a pretrained encoder, gets AdamW at that rate."""
    if name not in ("muon", "adamw"):
        raise GumunError(f"the optimizer is muon or adamw, not {name!r}")
    own_rates = {
        parameter: rate
        for module in network.modules()
        if (rate := getattr(module, "learning_rate", None)) is not None
        for parameter in module.parameters()
    }
    hidden: list[nn.Parameter] = []
    groups: dict[tuple[float, float], dict[str, Any]] = {}
    for path, module in network.named_modules():
        for parameter in (p for p in module.parameters(recurse=False) if p.requires_grad):
            rate = own_rates.get(parameter)
            if name == "muon" and rate is None and _is_hidden_matrix(path, module, parameter):
                hidden.append(parameter)
            else:
                key = (learning_rate if rate is None else rate, weight_decay if parameter.dim() > 1 else 0.0)
                groups.setdefault(key, {"params": [], "lr": key[0], "weight_decay": key[1]})["params"].append(parameter)
    optimizers: list[Optimizer] = [torch.optim.AdamW(list(groups.values()), betas=(0.9, 0.98), fused=True)]
    if hidden:
        optimizers.append(
            torch.optim.Muon(hidden, learning_rate, weight_decay, momentum=0.9, adjust_lr_fn="match_rms_adamw")
        )
    return Combined(optimizers)


def _is_hidden_matrix(path: str, module: nn.Module, parameter: nn.Parameter) -> bool:
    if not isinstance(module, nn.Linear | nn.LSTM) or parameter.dim() != 2 or path.endswith("output"):
        return False
    return min(parameter.shape) >= _THINNEST and max(parameter.shape) <= _MOST_ELONGATED * min(parameter.shape)
