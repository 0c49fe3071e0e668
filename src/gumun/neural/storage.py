"""A network's files in a model folder: settings, vocabularies.json, model.safetensors and any lexicon."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

import torch
from safetensors import SafetensorError, safe_open
from safetensors.torch import load_file, save_file

from gumun.errors import InputError, Place
from gumun.files.records import write_json
from gumun.neural.blocks.allowance import Allowance
from gumun.neural.features.lexicon import read_stored_lexicon
from gumun.neural.files import LEXICON, VOCABULARIES, WEIGHTS, read_vocabularies
from gumun.neural.network import Blueprint, Network, Plan
from gumun.plugins import installed_class


def write_network(network: Network, folder: Path, half: bool) -> dict[str, Any]:
    # Copied, since safetensors refuses the tied weights of some pretrained encoders.
    weights = {name: value.to("cpu", copy=True).contiguous() for name, value in network.stored_weights().items()}
    save_file(
        {name: w.half() if half and w.is_floating_point() else w for name, w in weights.items()}, folder / WEIGHTS
    )
    encoder, heads, lexicon = network.plan
    if lexicon:
        lexicon.write(folder / LEXICON)
    vocabularies = {scheme: {name: head.vocabulary for name, head in named.items()} for scheme, named in heads.items()}
    write_json(folder / VOCABULARIES, {"encoder": encoder.vocabulary, "heads": vocabularies}, indent=None)
    (folder / WEIGHTS).chmod((folder / VOCABULARIES).stat().st_mode)  # safetensors makes it private
    return {
        "encoder": _describe(encoder) | network.encoder.write_files(folder),
        "heads": {scheme: {name: _describe(head) for name, head in named.items()} for scheme, named in heads.items()},
        "lexicon": lexicon is not None,
    }


def _describe(blueprint: Blueprint) -> dict[str, Any]:
    return {"kind": blueprint.part.kind, **blueprint.settings}


def read_network(folder: Path, config: Mapping[str, Any]) -> Network:
    def blueprint(group: str, described: Mapping[str, Any], vocabulary: Any) -> Blueprint:
        settings = dict(described)
        part = installed_class(group, settings.pop("kind"))
        return Blueprint(part, settings | (part.read_files(folder) if group == "encoder" else {}), vocabulary)

    vocabularies = read_vocabularies(folder, config)
    heads = {
        scheme: {name: blueprint("head", head, vocabularies["heads"][scheme][name]) for name, head in named.items()}
        for scheme, named in config["heads"].items()
    }
    plan = Plan(
        blueprint("encoder", config["encoder"], vocabularies["encoder"]), heads, read_stored_lexicon(folder, config)
    )
    fetched = plan.encoder.part.fetch_left_out(folder)
    try:
        with safe_open(folder / WEIGHTS, "pt") as file:
            shapes = [file.get_slice(name).get_shape() for name in file.keys()]  # noqa: SIM118
        # Loading must not move the caller's random numbers.
        with torch.random.fork_rng(devices=[]), Allowance([*shapes, *(one.shape for one in fetched.values())]):
            network = Network(plan)
        left_out = {f"encoder.{own}": fetched[name] for own, name in network.encoder.left_out().items()}
        network.load_state_dict(load_file(folder / WEIGHTS) | left_out)
    except (SafetensorError, RuntimeError, ValueError) as error:
        raise InputError(Place(str(folder / WEIGHTS)), f"is damaged, or belongs to another model: {error}") from None
    return network.eval()
