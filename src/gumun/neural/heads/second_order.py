"""Sibling and grandparent scores, by mean-field inference (Wang and Tu 2020)."""

import torch
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.blocks.layers import ChannelDropout
from gumun.neural.predictor.decoders.arcs import MEAN_FIELD_ROUNDS


class SecondOrder(nn.Module):
    """A triple of words scores the sum of the products of their three views, so no round needs cubic memory."""

    def __init__(self, word_size: int, size: int, dropout: float) -> None:
        super().__init__()
        self.views = nn.Linear(word_size, 6 * size)
        self.dropout = ChannelDropout(dropout)

    def forward(self, scores: Tensor, candidates: Tensor, mask: Tensor) -> Tensor:
        # scores: [sentences, words, 1 + words]; candidates: the root and the words; mask: [sentences, words]
        parent, child, sibling, top, middle, bottom = self.dropout(self.views(candidates)).chunk(6, dim=2)
        child, sibling, bottom = child[:, 1:], sibling[:, 1:], bottom[:, 1:]
        own_sibling = (child * sibling) @ parent.mT
        refined = scores
        for _ in range(MEAN_FIELD_ROUNDS):
            chances = (refined.softmax(dim=2) * mask[..., None]).to(parent.dtype)
            siblings, grandchildren = chances.mT @ sibling, (chances.mT @ bottom)[:, 1:]
            grandparent = functional.pad(chances @ top, (0, 0, 1, 0))
            dependents = torch.cat([child, bottom, middle[:, 1:] * grandchildren], dim=2)
            heads = torch.cat([parent * siblings, middle * grandparent, top], dim=2)
            refined = scores + (dependents @ heads.mT - chances * own_sibling).float() / parent.shape[2] ** 0.5
        return refined
