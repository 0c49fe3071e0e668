"""AdamW, with a group for each learning rate and weight decay, and the course of those rates."""

import math
from typing import Any

from torch import Tensor, nn
from torch.optim import AdamW, Optimizer

from gumun.errors import GumunError

_FUSING_DEVICES = ("cpu", "cuda", "mps", "xpu")


def _check_stored_state(optimizer: Optimizer, stored: dict[str, Any]) -> None:
    """The fused step checks no bounds, and a few stored numbers can claim any shape by their strides."""
    parameters = [parameter for group in optimizer.param_groups for parameter in group["params"]]
    numbers = [number for group in stored["param_groups"] for number in group["params"]]
    if numbers != list(range(len(parameters))) or not all(
        number in range(len(parameters)) and _is_state_of(parameters[number], state)
        for number, state in stored["state"].items()
    ):
        raise GumunError("the optimizer in this run's checkpoint is damaged, or belongs to another network")


def _is_state_of(parameter: Tensor, state: dict[str, Tensor]) -> bool:
    shapes = {"step": (), "exp_avg": parameter.shape, "exp_avg_sq": parameter.shape}
    return not state or (
        {name: value.shape for name, value in state.items()} == shapes
        and all(value.is_contiguous() or value.stride() == parameter.stride() for value in state.values())
    )


def build_optimizer(network: nn.Module, learning_rate: float, weight_decay: float) -> AdamW:
    """A module with a `learning_rate` attribute, such as a pretrained encoder, learns at that rate."""
    own_rates = {
        parameter: rate
        for module in network.modules()
        if (rate := getattr(module, "learning_rate", None)) is not None
        for parameter in module.parameters()
    }
    groups: dict[tuple[float, float], dict[str, Any]] = {}
    for parameter in network.parameters():
        if parameter.requires_grad:
            rate, decay = own_rates.get(parameter, learning_rate), weight_decay if parameter.dim() > 1 else 0.0
            group = groups.setdefault((rate, decay), {"params": [], "lr": rate, "weight_decay": decay})
            group["params"].append(parameter)
    # Each group is fused, not the optimizer: that would unscale gradients itself, and Lightning would not clip them.
    for group in groups.values():
        group["fused"] = group["params"][0].device.type in _FUSING_DEVICES
    optimizer = AdamW(list(groups.values()), betas=(0.9, 0.98))
    optimizer.register_load_state_dict_pre_hook(_check_stored_state)
    return optimizer


def rate_share(step: int, steps: float, warmup: float) -> float:
    """The share of the peak rate. It rises during `warmup` and falls to zero, and is zero while `steps` is unknown."""
    if steps == math.inf:
        return 0
    rising = max(1, warmup * steps)
    return max(0, min((step + 1) / rising, (steps - step) / max(1, steps - rising), 1))
