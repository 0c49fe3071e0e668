"""AdamW, with a group for each learning rate and weight decay, and the course of those rates."""

import math
from typing import Any

from torch import nn
from torch.optim import AdamW, Optimizer


def build_optimizer(network: nn.Module, learning_rate: float, weight_decay: float) -> Optimizer:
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
    optimizer = AdamW(list(groups.values()), betas=(0.9, 0.98), fused=True)
    # Lightning will not clip gradients for an optimizer that unscales them itself, so that stays with the scaler.
    optimizer._step_supports_amp_scaling = False
    return optimizer


def rate_share(step: int, steps: float, warmup: float) -> float:
    """It rises over the share `warmup` of the steps, then falls to zero. It is zero while their number is unknown."""
    if steps == math.inf:
        return 0
    rising = max(1, warmup * steps)
    return max(0, min((step + 1) / rising, (steps - step) / max(1, steps - rising), 1))
