"""A trained network cut down to smaller sizes and vocabularies, for a run to start from: `model.init_shrink`.

The channels with the largest weights stay. Training has to heal the cut, which is much quicker than starting afresh.
"""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import torch
from torch import Tensor

from gumun.errors import GumunError
from gumun.neural.encoders.compact import CompactEncoder
from gumun.neural.features.alphabet import UNKNOWN
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.heads.arcs import BiaffineHead
from gumun.neural.heads.boundaries import BoundaryHead
from gumun.neural.heads.characters import CharacterHead
from gumun.neural.heads.ends import EndHead
from gumun.neural.heads.entities import EntityHead
from gumun.neural.heads.upos import UposHead
from gumun.neural.heads.word_tags import WordTagHead
from gumun.neural.learning.warm_start import forerunner, starting_schemes
from gumun.neural.network import Blueprint, Network, Plan
from gumun.neural.parts import Part

_Entry = TypeVar("_Entry")
_SIZES = ("word_size", "character_size", "layers", "convolutions")
# The lists of layers, by the setting that counts them. The words have a norm more than they have layers.
_STACKS = {"convolutions": "convolutions", "lstms": "layers", "norms": "layers"}
# A word's channels are the units of the rightward LSTMs and then those of the leftward ones, in every layer.
_WORD = "rightward leftward"
# For the weights of a part, by the start of their names: the groups of channels along each axis. Others stay whole.
_AXES: dict[type, dict[str, tuple[str, ...]]] = {
    CompactEncoder: {
        "scheme": ("", _WORD),
        "to_characters|clues|character_norm|convolutions.*norm": ("letter",),
        "convolutions": ("letter", "letter " * 3),
        "to_words": (_WORD, "letter letter"),
        "norms": (_WORD,),
        "lstms.*rightward.weight_hh": ("rightward " * 4, "rightward"),
        "lstms.*leftward.weight_hh": ("leftward " * 4, "leftward"),
        "lstms.*rightward": ("rightward " * 4, _WORD),
        "lstms.*leftward": ("leftward " * 4, _WORD),
    },
    BiaffineHead: {"root": (_WORD,), "as_dependent|as_head|second_order": ("", _WORD)},
    BoundaryHead: {},
    CharacterHead: {
        "from_character": ("own", "letter"),
        "from_word": ("own", _WORD),
        "hidden": ("own", "own"),
        "output": ("", "own"),
    },
    EndHead: {"output": ("", _WORD)},
    EntityHead: {
        "from_character": ("own", "letter"),
        "from_word": ("own", _WORD),
        "norm|convolutions.*norm": ("own",),
        "convolutions": ("own", "own " * 3),
        "output": ("", "own"),
    },
    UposHead: {"output": ("", _WORD)},
    WordTagHead: {"hidden": ("own", f"{_WORD} letter"), "output|parts": ("", "own")},
}
# The weights with a row for each item of a vocabulary's list, and the rows that come before those.
_ROWS: dict[type, dict[str, tuple[str, int]]] = {
    CompactEncoder: {"spelling": ("characters", UNKNOWN + 1), "pairs": ("pairs", 1), "lexical": ("lexical", 1)},
    CharacterHead: {"output": ("labels", 0)},
    EntityHead: {"output": ("labels", 0)},
}


@dataclass
class _Channels:
    importance: Tensor
    wanted: int

    def kept(self) -> Tensor:
        return self.importance.topk(self.wanted).indices.sort().values


class _Cut(NamedTuple):
    """What stays of a part."""

    old: Blueprint
    new: Blueprint
    weights: dict[str, Tensor]  # by their new names
    groups: Mapping[str, _Channels]

    def weigh(self) -> None:
        """A channel's importance is the sum of its shares in the matrices, so that no large matrix decides alone."""
        for name, weight in self.weights.items():
            if weight.dim() == 2 and (total := weight.square().sum()) > 0:
                for axis, start, group in self._spans(name):
                    shares = weight.square().sum(dim=1 - axis) / total
                    group.importance += shares[start : start + len(group.importance)]

    def small_weights(self) -> dict[str, Tensor]:
        return {name: self._small(name, weight) for name, weight in self.weights.items()}

    def _small(self, name: str, weight: Tensor) -> Tensor:
        stays = [torch.ones(size, dtype=torch.bool) for size in weight.shape]
        for axis, start, group in self._spans(name):
            stays[axis][start : start + len(group.importance)] = False
            stays[axis][start + group.kept()] = True
        if rows := _look_up(_ROWS, self.old.part, name):
            items, first = set(self.new.vocabulary[rows[0]]), rows[1]
            stays[0][first:] = torch.tensor([item in items for item in self.old.vocabulary[rows[0]]], dtype=torch.bool)
        for axis, kept in enumerate(stays):
            weight = weight.index_select(axis, kept.nonzero()[:, 0])
        return weight

    def _spans(self, name: str) -> Iterator[tuple[int, int, _Channels]]:
        """For each group of channels in a weight: its axis, its first place along that axis, and the group."""
        axes = _look_up(_AXES, self.old.part, name) or ()
        for axis, names in enumerate(axes[: self.weights[name].dim()]):
            start = 0
            for group in map(self.groups.__getitem__, names.split()):
                yield axis, start, group
                start += len(group.importance)


def shrink(base: Network, base_scheme: int, plan: Plan) -> Network:
    """The base with the plan's sizes, and only such vocabulary and heads as the plan has too."""
    if not base.plan.encoder.part is plan.encoder.part is CompactEncoder:
        raise GumunError("model.init_shrink needs the compact encoder, in this run and in model.init_from")
    old, new = base.plan.encoder.settings, plan.encoder.settings
    if larger := [size for size in _SIZES if new[size] > old[size]]:
        raise GumunError(f"model.init_shrink cannot grow encoder.{larger[0]} from {old[larger[0]]} to {new[larger[0]]}")
    groups = {side: _Channels(torch.zeros(old["word_size"] // 2), new["word_size"] // 2) for side in _WORD.split()}
    groups["letter"] = _Channels(torch.zeros(old["character_size"]), new["character_size"])
    small = _smaller(base.plan.encoder, plan.encoder, {size: new[size] for size in _SIZES})
    cuts = {"encoder": _Cut(base.plan.encoder, small, _fewer_layers(base.encoder.state_dict(), old, new), groups)}

    heads: dict[str, dict[str, Blueprint]] = {scheme: {} for scheme in base.schemes}
    for number, name, head, wanted in _wanted_heads(base, base_scheme, plan):
        own, sizes = {}, {}
        if issubclass(head.part, CharacterHead | EntityHead | WordTagHead):
            sizes["size"] = min(head.settings["size"], wanted.settings["size"])
            own["own"] = _Channels(torch.zeros(head.settings["size"]), sizes["size"])
        heads[base.schemes[number]][name] = smaller = _smaller(head, wanted, sizes)
        cuts[f"heads.{number}.{name}"] = _Cut(head, smaller, base.heads_of(number)[name].state_dict(), groups | own)

    for cut in cuts.values():
        cut.weigh()
    network = Network(Plan(small, heads, base.plan.lexicon))
    network.load_state_dict({f"{at}.{name}": w for at, cut in cuts.items() for name, w in cut.small_weights().items()})
    return network.eval()


def _wanted_heads(base: Network, base_scheme: int, plan: Plan) -> Iterator[tuple[int, str, Blueprint, Blueprint]]:
    """For each head of the base that the plan starts from: its scheme, its name, itself and the plan's head."""
    for scheme, number in starting_schemes(plan.heads, base, base_scheme).items():
        base_heads = base.plan.heads[base.schemes[number]]
        for name, wanted in plan.heads[scheme].items():
            if (old := forerunner(name, wanted, base_heads)) is not None:
                part = base_heads[old].part
                # The tables know nothing of the weights that a plug-in adds.
                if issubclass(part, tuple(_AXES)) and part.__module__.startswith("gumun."):
                    yield number, old, base_heads[old], wanted


def _look_up(table: Mapping[type, Mapping[str, _Entry]], part: type[Part], name: str) -> _Entry | None:
    entries = next((entries for kind, entries in table.items() if issubclass(part, kind)), {})
    return next((entry for pattern, entry in entries.items() if re.match(pattern, name)), None)


def _smaller(old: Blueprint, new: Blueprint, sizes: Mapping[str, int]) -> Blueprint:
    vocabulary: Vocabulary = dict(old.vocabulary)
    if new.part is old.part and issubclass(old.part, tuple(_ROWS)):
        for name in vocabulary.keys() & new.vocabulary.keys():
            wanted = set(new.vocabulary[name])
            vocabulary[name] = [item for item in vocabulary[name] if item in wanted]
    return Blueprint(old.part, old.settings | dict(sizes), vocabulary)


def _fewer_layers(weights: Mapping[str, Tensor], old: Mapping[str, int], new: Mapping[str, int]) -> dict[str, Tensor]:
    """Layers go from the middle: the first reads the input, and the heads are used to the last."""
    kept = {}
    for name, weight in weights.items():
        stack, _, rest = name.partition(".")
        if size := _STACKS.get(stack):
            number, _, rest = rest.partition(".")
            places = [*torch.linspace(0, old[size] - 1, new[size]).round().int().tolist(), old[size]]
            if int(number) not in places:
                continue
            name = f"{stack}.{places.index(int(number))}.{rest}"
        kept[name] = weight
    return kept
