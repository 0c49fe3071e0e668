"""Starting a network from a trained one: `model.init_from`."""

from collections.abc import Mapping
from typing import Any

import torch
from torch import nn

from gumun.errors import GumunError
from gumun.neural.network import Blueprint, Network, Plan

# A head whose labels are mostly new, as with another tag set, starts afresh.
_LEAST_OVERLAP = 0.5


def start_from(plan: Plan, base: Network, base_scheme: int, learning_rate: float) -> Network:
    """Build the plan with the base's sizes and weights. New vocabulary comes after the old, with fresh rows.

    The parts that come from the base learn at `learning_rate`.
    """
    if plan.encoder.part is not base.plan.encoder.part:
        raise GumunError(
            f"model.init_from has a {base.encoder.kind} encoder, but this run a {plan.encoder.part.kind} one"
        )
    base_heads = base.plan.heads[base.schemes[base_scheme]]
    kept = {
        scheme: {name: old for name, head in heads.items() if (old := _forerunner(name, head, base_heads))}
        for scheme, heads in plan.heads.items()
    }
    heads = {
        scheme: {
            name: _extend(base_heads[kept[scheme][name]], head) if name in kept[scheme] else head
            for name, head in named.items()
        }
        for scheme, named in plan.heads.items()
    }
    network = Network(Plan(_extend(base.plan.encoder, plan.encoder), heads))
    _copy_weights(base.encoder, network.encoder, learning_rate)
    if isinstance(table := getattr(network.encoder, "scheme", None), nn.Embedding):
        table.weight.data[:] = base.encoder.get_parameter("scheme.weight")[base_scheme]
    for scheme, names in enumerate(kept.values()):
        for name in (name for name in names if name in network.heads_of(scheme)):
            _copy_weights(base.heads_of(base_scheme)[names[name]], network.heads_of(scheme)[name], learning_rate)
    return network


def _forerunner(name: str, head: Blueprint, base_heads: Mapping[str, Blueprint]) -> str | None:
    """The name of the base's head that this one starts from: its namesake, or else one that it derives from."""
    return next((old for old in (name, *base_heads) if old in base_heads and _is_alike(head, base_heads[old])), None)


def _is_alike(new: Blueprint, old: Blueprint) -> bool:
    """Judged by the first list of the vocabulary, which holds a head's labels."""
    if not issubclass(new.part, old.part):
        return False
    labels, known = (next(iter(blueprint.vocabulary.values()), []) for blueprint in (new, old))
    return len(set(labels) & set(known)) >= _LEAST_OVERLAP * len(labels)


def _extend(old: Blueprint, new: Blueprint) -> Blueprint:
    names = old.vocabulary | new.vocabulary
    vocabulary = {n: list(dict.fromkeys(old.vocabulary.get(n, []) + new.vocabulary.get(n, []))) for n in names}
    return Blueprint(new.part, new.settings | old.part.fixed_by_weights(old.settings), vocabulary)


@torch.no_grad()
def _copy_weights(old: nn.Module, new: Any, learning_rate: float) -> None:
    new.learning_rate = learning_rate
    weights = old.state_dict()
    for name, target in new.state_dict().items():
        if (source := weights.get(name)) is not None:
            shared = tuple(slice(min(sizes)) for sizes in zip(source.shape, target.shape, strict=True))
            target[shared] = source[shared]
