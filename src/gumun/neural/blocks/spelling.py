"""The embedding of a character."""

import torch
from torch import Tensor, nn

from gumun.neural.features.alphabet import UNKNOWN, Alphabet

_HIDDEN_SHARE = 0.05


class Spelling(nn.Module):
    """Sums the embeddings of the numbers that the alphabet gives a character."""

    def __init__(self, alphabet: Alphabet, size: int) -> None:
        super().__init__()
        self.table = nn.EmbeddingBag(alphabet.size, size, mode="sum")
        nn.init.normal_(self.table.weight, std=0.2)

    def forward(self, rows: Tensor) -> Tensor:
        if self.training:  # so that a rare syllable is still read by its jamo
            rows = rows.clone()
            rows[:, 0].masked_fill_(torch.rand(len(rows), device=rows.device) < _HIDDEN_SHARE, UNKNOWN)
        return self.table(rows)
