"""The loss of a tree CRF: the gold tree against all trees, and not each gold head against the other heads."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor

from gumun.decoding.partition import IMPOSSIBLE, LogSums, log_partition
from gumun.neural.features.layout import IGNORED

_LOGS = LogSums(torch.logaddexp, partial(torch.logsumexp, dim=-1))


def tree_loss(scores: Tensor, heads: Tensor, padded: Tensor, padding: Tensor, *, projective: bool) -> Tensor:
    """The mean by word of -log P(gold tree). `padded` and `padding` come from `padding_arcs`."""
    # scores: [sentences, words, 1 + words]; heads: [sentences, words], IGNORED for padding and in unparsed sentences
    arcs = torch.where(padded, padding, scores.float().log_softmax(dim=2).clamp(min=IMPOSSIBLE))
    known = heads != IGNORED
    gold = (arcs.gather(2, heads.clamp(min=0)[..., None])[..., 0] * known).sum(dim=1)
    losses: Tensor = (log_partition(arcs, _LOGS, projective=projective) - gold) * known[:, 0]
    return losses.sum() / known.sum().clamp(min=1)


def projectivize(heads: Sequence[int]) -> NDArray[np.intp]:
    """The projective tree that lifts the fewest steps towards the root. A crossing tree has no probability to raise."""
    from gumun.decoding.eisner import eisner  # numba is slow to import

    lifts = np.full((len(heads) + 1,) * 2, -np.inf)
    for word, head in enumerate(heads, 1):
        lifts[word, head] = steps = 0
        while head and (head := heads[head - 1]):
            lifts[word, head] = (steps := steps - 1)
    return eisner(lifts)
