"""AdamW, with a group for each learning rate and weight decay, and the course of those rates."""

import math
from collections.abc import Callable
from typing import Any

import torch
from torch import Tensor, nn
from torch.optim import AdamW

from gumun.errors import GumunError


class QuickAdamW(AdamW):
    """torch's fused AdamW with its state, less the checks that it makes of every parameter at every step.

    Those cost the host more than a GPU takes for the update.
    """

    def __init__(self, groups: list[dict[str, Any]]) -> None:
        super().__init__(groups, betas=(0.9, 0.98), fused=True)
        # Gradients are clipped before the step, so a scaler must unscale them itself.
        self._step_supports_amp_scaling = False

    def load_state_dict(self, state_dict: dict[str, Any]) -> None:
        """The fused step checks no bounds, and a few stored numbers can claim any shape by their strides."""
        parameters = [parameter for group in self.param_groups for parameter in group["params"]]
        numbers = [number for group in state_dict["param_groups"] for number in group["params"]]
        if numbers != list(range(len(parameters))) or not all(
            number in range(len(parameters)) and _is_state_of(parameters[number], state)
            for number, state in state_dict["state"].items()
        ):
            raise GumunError("the optimizer in this run's checkpoint is damaged, or belongs to another network")
        super().load_state_dict(state_dict)

    def zero_grad(self, set_to_none: bool = True) -> None:
        for group in self.param_groups:
            for parameter in group["params"]:
                parameter.grad = None

    @torch.no_grad()
    def clip(self, most: float) -> None:
        """As `clip_grad_norm_`."""
        gradients = [p.grad for group in self.param_groups for p in group["params"] if p.grad is not None]
        norm = torch.linalg.vector_norm(torch.stack(torch._foreach_norm(gradients)))
        torch._foreach_mul_(gradients, (most / (norm + 1e-6)).clamp(max=1))

    def step(self, closure: Callable[[], Any] | None = None) -> Any:
        loss = closure() if closure else None
        with torch.no_grad():
            for group in self.param_groups:
                # The heads of another scheme have no gradient, and stay as they are.
                if parameters := [parameter for parameter in group["params"] if parameter.grad is not None]:
                    self._update(group, parameters)
        return loss

    def _update(self, group: dict[str, Any], parameters: list[Tensor]) -> None:
        states = [self.state[parameter] or self._first_state(parameter) for parameter in parameters]
        steps, means, squares = ([state[name] for state in states] for name in ("step", "exp_avg", "exp_avg_sq"))
        torch._foreach_add_(steps, [torch.ones_like(steps[0])] * len(steps))
        settings = {name: group[name] for name in ("lr", "weight_decay", "eps", "amsgrad", "maximize")}
        gradients: list[Any] = [parameter.grad for parameter in parameters]
        beta1, beta2 = group["betas"]
        torch._fused_adamw_(parameters, gradients, means, squares, [], steps, beta1=beta1, beta2=beta2, **settings)

    def _first_state(self, parameter: Tensor) -> dict[str, Tensor]:
        self.state[parameter] = {
            "step": parameter.new_zeros((), dtype=torch.float32),
            "exp_avg": torch.zeros_like(parameter),
            "exp_avg_sq": torch.zeros_like(parameter),
        }
        return dict(self.state[parameter])


def _is_state_of(parameter: Tensor, state: dict[str, Tensor]) -> bool:
    shapes = {"step": (), "exp_avg": parameter.shape, "exp_avg_sq": parameter.shape}
    return not state or (
        {name: value.shape for name, value in state.items()} == shapes
        and all(value.is_contiguous() or value.stride() == parameter.stride() for value in state.values())
    )


def build_optimizer(network: nn.Module, learning_rate: float, weight_decay: float) -> QuickAdamW:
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
    return QuickAdamW(list(groups.values()))


def rate_share(step: int, steps: float, warmup: float) -> float:
    """It rises over the share `warmup` of the steps, then falls to zero. It is zero while their number is unknown."""
    if steps == math.inf:
        return 0
    rising = max(1, warmup * steps)
    return max(0, min((step + 1) / rising, (steps - step) / max(1, steps - rising), 1))
