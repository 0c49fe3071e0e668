"""Layers that encoders and heads share. None lets one sentence of a batch affect another."""

from functools import lru_cache

import torch
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.features.layout import IGNORED


@lru_cache
def _scalar(number: float) -> Tensor:
    """A number as a tensor, which torch would otherwise make anew at every call. One on the CPU serves any device."""
    return torch.tensor(float(number), device="cpu")


class ChannelDropout(nn.Module):
    """Dropout with one mask for all positions of a sentence, or for a stretch of a flat sequence.

    It regularises as well as independent masks do, and drawing those is slow on a CPU.
    """

    STRETCH = 32

    def __init__(self, rate: float) -> None:
        super().__init__()
        self.rate = rate

    def forward(self, states: Tensor) -> Tensor:
        if not self.training or not self.rate:
            return states
        size, flat = states.shape[-1], states.dim() == 2
        if flat and len(states) % self.STRETCH:
            return functional.dropout(states, self.rate)
        groups = states.view(-1, self.STRETCH, size) if flat else states
        keep = torch.rand(groups.shape[0], 1, size, device=states.device)
        keep.ge_(_scalar(self.rate)).div_(_scalar(1 - self.rate))
        dropped = groups * keep.to(states.dtype)
        return dropped.view_as(states) if flat else dropped


class Convolution(nn.Module):
    """A residual convolution of width three over a flat sequence whose sentences lie `reach` empty slots apart."""

    def __init__(self, size: int, reach: int = 1) -> None:
        super().__init__()
        self.reach = reach
        self.norm = nn.LayerNorm(size)
        self.linear = nn.Linear(3 * size, size)

    def forward(self, states: Tensor, filled: Tensor) -> Tensor:
        # states: [slots, size]; filled: [slots, 1]
        centre = (self.norm(states) * filled).to(states.dtype)
        padded = functional.pad(centre, (0, 0, self.reach, self.reach))
        window = torch.cat([padded[: -2 * self.reach], centre, padded[2 * self.reach :]], dim=1)
        return states + functional.relu(self.linear(window))


class BiLSTM(nn.Module):
    """Two one-way LSTMs, since on a CPU torch's fast kernels do not take packed sequences."""

    def __init__(self, size: int) -> None:
        super().__init__()
        self.rightward = nn.LSTM(size, size // 2, batch_first=True)
        self.leftward = nn.LSTM(size, size // 2, batch_first=True)

    def forward(self, states: Tensor, mirrored: Tensor) -> Tensor:
        # states: [sentences, words, size]; mirrored: the order of the flat words with each sentence reversed
        def mirror(values: Tensor) -> Tensor:
            return values.flatten(0, 1).index_select(0, mirrored).view(values.shape)

        start = (states.new_zeros(1, states.shape[0], self.rightward.hidden_size),) * 2
        return torch.cat([self.rightward(states, start)[0], mirror(self.leftward(mirror(states), start)[0])], dim=2)


def mean_cross_entropy(scores: Tensor, targets: Tensor, smoothing: float = 0.0, count: int | None = None) -> Tensor:
    """Zero, not NaN, for a batch with no target. `count`, the number of targets, spares the device the counting."""
    reduction = "mean" if count else "sum"
    loss = functional.cross_entropy(
        scores.flatten(0, -2).float(), targets.flatten(), reduction=reduction, label_smoothing=smoothing
    )
    return loss / (targets != IGNORED).sum().clamp(min=1) if count is None else loss
