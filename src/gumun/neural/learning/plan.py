"""The parts of a new network, with the vocabularies that they learn from the training data."""

import logging
from collections.abc import Collection, Mapping, Sequence
from typing import Any

from gumun.errors import GumunError
from gumun.neural.learning.head_choice import choose_heads
from gumun.neural.learning.spool import Joined
from gumun.neural.network import Blueprint, Plan, part_of
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)


def heads_for(
    scheme: str, heads: Mapping[str, Mapping[str, Any]], only_for: Mapping[str, Collection[str]]
) -> dict[str, Mapping[str, Any]]:
    return {name: config for name, config in heads.items() if scheme in only_for.get(name, [scheme])}


def learn_plan(
    encoder: Mapping[str, Any],
    heads: Mapping[str, Mapping[str, Any]],
    train: Mapping[str, Sequence[Sentence]],
    more_text: Sequence[Sentence] = (),
    taught: Mapping[str, Sequence[Sentence]] | None = None,
    only_for: Mapping[str, Collection[str]] | None = None,
) -> Plan:
    """Only the encoder's vocabulary takes from `more_text`.

    `taught` has each scheme's training sentences followed by the taught ones, for the heads that want all of them.
    `only_for` names the schemes of the heads that not every scheme gets.
    """
    only_for = only_for or {}
    if unknown := sorted(only_for.keys() - heads.keys()):
        raise GumunError(f"model.only_for names {', '.join(unknown)}, but the heads are {', '.join(heads)}")
    gold = [sentence for sentences in train.values() for sentence in sentences]
    blueprint = Blueprint.learn(
        encoder, more_text.after(gold) if isinstance(more_text, Joined) else [*gold, *more_text]
    )
    if blueprint is None:
        raise GumunError("the training data lacks what the encoder reads")
    plan = Plan(blueprint, {scheme: {} for scheme in train})
    for scheme, sentences in train.items():
        for name, config in choose_heads(heads_for(scheme, heads, only_for), sentences).items():
            if isinstance(with_taught := (taught or {}).get(scheme), Joined):
                with_taught = with_taught.teaching(getattr(part_of(config), "writes", ()))
            if head := Blueprint.learn(config, sentences, with_taught):
                plan.heads[scheme][name] = head
            elif name != "feats":  # most Korean treebanks have none
                log.warning("The training data has no %s, so the model will not predict them.", name)
        if not plan.heads[scheme]:
            raise GumunError(f"the training data has nothing for the heads to learn ({', '.join(heads)})")
    return plan
