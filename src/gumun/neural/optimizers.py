"""AdamW, with a group for each learning rate and weight decay."""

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
