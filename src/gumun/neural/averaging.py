"""A running average of the weights, which parses better than those of any one step."""

from typing import Any

import torch
from torch import nn


class WeightAverage:
    """It looks back over a share of the steps so far, so one setting serves short runs and long ones."""

    def __init__(self, network: nn.Module, share: float) -> None:
        self.share = share
        self.parameters = [parameter for parameter in network.parameters() if parameter.requires_grad and share]
        self.state: dict[str, Any] = {"steps": 0, "weights": [p.detach().clone() for p in self.parameters]}

    def _pairs(self) -> list[tuple[torch.Tensor, nn.Parameter]]:
        # The network moves to its device after this is built, and a checkpoint loads on the CPU.
        pairs = [(mean.to(now.device), now) for mean, now in zip(self.state["weights"], self.parameters, strict=False)]
        self.state["weights"] = [mean for mean, _ in pairs]
        return pairs

    @torch.no_grad()
    def update(self) -> None:
        self.state["steps"] += 1
        for mean, now in self._pairs():
            mean.lerp_(now, 1 / max(1, self.share * self.state["steps"]))

    @torch.no_grad()
    def swap(self) -> None:
        """Put the average into the network; a second call puts the trained weights back."""
        for mean, now in self._pairs():
            trained = now.clone()
            now.copy_(mean)
            mean.copy_(trained)
