"""A running average of the weights, which parses better than those of any one step."""

from typing import Any

import torch
from torch import nn


class WeightAverage:
    """It looks back over a share of the steps so far, so one setting serves short runs and long ones."""

    def __init__(self, network: nn.Module, share: float) -> None:
        self.share = share
        self.parameters: list[torch.Tensor] = [p for p in network.parameters() if p.requires_grad and share]
        self.state: dict[str, Any] = {"steps": 0, "weights": [p.detach().clone() for p in self.parameters]}

    def _means(self) -> list[torch.Tensor]:
        # The network moves to its device after this is built, and a checkpoint loads on the CPU.
        if self.state["weights"][0].device != (device := self.parameters[0].device):
            self.state["weights"] = [mean.to(device) for mean in self.state["weights"]]
        return list(self.state["weights"])

    @torch.no_grad()
    def update(self) -> None:
        self.state["steps"] += 1
        if self.parameters:
            torch._foreach_lerp_(self._means(), self.parameters, 1 / max(1, self.share * self.state["steps"]))

    @torch.no_grad()
    def swap(self) -> None:
        """Put the average into the network; a second call puts the trained weights back."""
        for mean, now in zip(self._means() if self.parameters else (), self.parameters, strict=True):
            trained = now.clone()
            now.copy_(mean)
            mean.copy_(trained)
