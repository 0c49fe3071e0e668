"""Tells one set of weights from another."""

import zlib
from collections.abc import Iterable

from torch import Tensor


def checksum(weights: Iterable[Tensor]) -> int:
    total = 0
    for weight in weights:
        total = zlib.crc32(weight.detach().cpu().contiguous().numpy().data, total)
    return total
