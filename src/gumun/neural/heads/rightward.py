"""Biaffine arcs between phrasal units, where every head lies to the right."""

import torch
from torch import Tensor

from gumun.neural.heads.arcs import BiaffineHead
from gumun.neural.parts import Encoding


class RightwardHead(BiaffineHead):
    kind = "rightward"
    metrics = ("units",)
    goal = "UnitUAS"

    def forward(self, encoding: Encoding) -> tuple[Tensor, Tensor, Tensor]:
        scores, dependents, heads = super().forward(encoding)
        if encoding.arc_bias is not None:
            scores = scores + encoding.arc_bias
        places = torch.arange(scores.shape[2], device=scores.device)
        # The last unit takes the root. So does padding, since a row with no choice at all would give NaN.
        is_last = places[1:] >= encoding.mask.sum(dim=1, keepdim=True)  # [sentences, units]
        allowed = torch.where(is_last[..., None], places == 0, places > places[1:, None])
        return scores.masked_fill(~allowed, -torch.inf), dependents, heads
