"""Work that the ranks of a distributed run divide among themselves."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from torch import distributed

Item = TypeVar("Item")


def is_distributed() -> bool:
    return distributed.is_available() and distributed.is_initialized()


def from_all_ranks(items: list[Item]) -> list[list[Item]]:
    if not is_distributed():
        return [items]
    shares: list[Any] = [None] * distributed.get_world_size()
    distributed.all_gather_object(shares, items)
    return shares


def map_sharded(work: Callable[[Sequence[Item]], list[Item]], items: Sequence[Item]) -> list[Item]:
    """What `work(items)` gives, on every rank. Each item is worked on once: no share is padded to an even size."""
    if not is_distributed():
        return work(items)
    size = distributed.get_world_size()
    shares = from_all_ranks(work(items[distributed.get_rank() :: size]))
    return [shares[index % size][index // size] for index in range(len(items))]
