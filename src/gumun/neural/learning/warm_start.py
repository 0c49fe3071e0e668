"""Starting a network from a trained one: `model.init_from`."""

import logging
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from typing import Any

import torch
from torch import nn

from gumun.errors import GumunError, check_choice
from gumun.neural.encoders.compact import CompactEncoder
from gumun.neural.network import Blueprint, Network, Plan
from gumun.neural.parts import Part

log = logging.getLogger(__name__)
# A head whose labels are mostly new, as with another tag set, starts afresh.
_LEAST_OVERLAP = 0.5


def starting_schemes(schemes: Collection[str], base: Network, base_scheme: int) -> dict[str, int]:
    """The number of the base's scheme that each starts from. Of several, each prefers its namesake."""
    named = base.schemes if len(schemes) > 1 else []
    return {scheme: named.index(scheme) if scheme in named else base_scheme for scheme in schemes}


def start_from(
    plan: Plan, base: Network, base_scheme: int, learning_rate: float, trains: Collection[str] = ()
) -> Network:
    """Build the plan with the base's sizes and weights. New vocabulary comes after the old, with fresh rows.

    The parts that come from the base learn at `learning_rate`. If `trains` names heads, the others stay as they are.
    """
    if plan.encoder.part is not base.plan.encoder.part:
        raise GumunError(
            f"model.init_from has a {base.encoder.kind} encoder, but this run a {plan.encoder.part.kind} one"
        )
    if trains and plan.lexicon and not (base.plan.lexicon and base.plan.lexicon.has_words_of(plan.lexicon)):
        raise GumunError("model.init_trains leaves the encoder as it is, so model.lexicon cannot give it other words")
    chosen = _chosen_heads(plan, trains)
    learning = [plan.heads[scheme][name] for scheme, name in chosen]

    def join(old: Blueprint, new: Blueprint) -> Blueprint:
        return _extend(old, new) if not trains or any(new is head for head in learning) else old

    network = Network(_with_base(plan, base, base_scheme, join))
    trained = [
        head
        for number, scheme in enumerate(network.schemes)
        for name, head in network.heads_of(number).items()
        if (scheme, name) in chosen
    ]
    for part, _ in _inherited_parts(network, base, base_scheme):
        part.learning_rate = learning_rate
        if trains and part not in trained:
            part.requires_grad_(False)
    _move_towards(network, base, base_scheme, 0)
    return network


def _chosen_heads(plan: Plan, names: Collection[str]) -> list[tuple[str, str]]:
    """`arcs` is that head in every scheme, and `gsd.arcs` in one."""
    heads = {f"{scheme}.{name}": (scheme, name) for scheme, named in plan.heads.items() for name in named}
    for wanted in names:
        check_choice("a head in model.init_trains", wanted, sorted({*heads, *[name for _, name in heads.values()]}))
    return [head for full, head in heads.items() if full in names or head[1] in names]


def blend(
    network: Network, base: Network, base_scheme: int, shares: Sequence[float], goal: Callable[[Network], float]
) -> Network:
    """Keep the share of the change in the base's weights that does best on dev (WiSE-FT, Wortsman et al. 2022).

    A few trees make a model forget as well as learn. At the share 0 the base's parts are exactly as they were.
    """
    trained = {name: weight.detach().clone() for name, weight in network.named_parameters() if weight.requires_grad}

    def keeping(share: float) -> Network:
        network.load_state_dict(trained, strict=False)
        blended = network if share else _without_new_vocabulary(network, base, base_scheme)
        _move_towards(blended, base, base_scheme, share)
        return blended

    goals = {share: goal(keeping(share)) for share in (1, *shares)}
    best = max(goals, key=goals.__getitem__)
    log.info("Dev is best with %.0f%% of the change to the weights of model.init_from.", 100 * best)
    return keeping(best)


def _without_new_vocabulary(network: Network, base: Network, base_scheme: int) -> Network:
    """A network with the trained weights of the new heads, whose other parts have the base's rows alone."""
    plan = _with_base(network.plan, base, base_scheme, lambda old, new: new._replace(vocabulary=old.vocabulary))
    narrow = Network(plan).to(next(network.parameters()).device).eval()
    shapes = {name: weight.shape for name, weight in narrow.state_dict().items()}
    narrow.load_state_dict(
        {name: w for name, w in network.state_dict().items() if w.shape == shapes[name]}, strict=False
    )
    return narrow


def _with_base(plan: Plan, base: Network, base_scheme: int, join: Callable[[Blueprint, Blueprint], Blueprint]) -> Plan:
    """The plan with `join(old, new)` for each part that comes from the base."""
    heads = {}
    for scheme, source in starting_schemes(plan.heads, base, base_scheme).items():
        base_heads = base.plan.heads[base.schemes[source]]
        heads[scheme] = {
            name: join(base_heads[old], head) if (old := forerunner(name, head, base_heads)) else head
            for name, head in plan.heads[scheme].items()
        }
    return Plan(join(base.plan.encoder, plan.encoder), heads, plan.lexicon or base.plan.lexicon)


def _inherited_parts(network: Network, base: Network, base_scheme: int) -> Iterator[tuple[Any, Part]]:
    """Each part that comes from the base, with the base's part."""
    yield network.encoder, base.encoder
    for number, (scheme, source) in enumerate(starting_schemes(network.schemes, base, base_scheme).items()):
        for name, head in network.plan.heads[scheme].items():
            if old := forerunner(name, head, base.plan.heads[base.schemes[source]]):
                yield network.heads_of(number)[name], base.heads_of(source)[old]


@torch.no_grad()
def _move_towards(network: Network, base: Network, base_scheme: int, share: float) -> None:
    """Leave this share of the distance between the network's weights and the base's. New rows stay as they are."""
    for new, old in _inherited_parts(network, base, base_scheme):
        weights = old.state_dict()
        if isinstance(table := getattr(new, "scheme", None), nn.Embedding):
            # Where one pass serves all schemes, their rows have to be the same.
            is_read = network.encoder.reads_scheme
            sources = [*starting_schemes(network.schemes, base, base_scheme).values()] if is_read else [base_scheme]
            weights["scheme.weight"] = weights["scheme.weight"][sources].expand_as(table.weight)
        if isinstance(new, CompactEncoder) and new.clues is not None:  # a base without a lexicon took no clue from it
            weights.setdefault("clues", torch.zeros_like(new.clues))
        frozen = {name for name, weight in new.named_parameters(remove_duplicate=False) if not weight.requires_grad}
        for name, target in new.state_dict().items():
            if (source := weights.get(name)) is not None and not (share and name in frozen):
                shared = tuple(slice(min(sizes)) for sizes in zip(source.shape, target.shape, strict=True))
                source = source[shared].to(target)
                target[shared] = source.lerp(target[shared], share) if share and source.is_floating_point() else source


def forerunner(name: str, head: Blueprint, base_heads: Mapping[str, Blueprint]) -> str | None:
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
