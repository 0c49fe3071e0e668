"""What a checkpoint decides about a resumed run's network before that is built."""

import pickle
import re
from collections.abc import Mapping
from typing import Any

import torch

from gumun.errors import InputError, Place
from gumun.neural.learning.head_choice import STAND_INS
from gumun.system import Run

Config = Mapping[str, Any]
_COMMIT = re.compile(r"[0-9a-f]{40}")


def as_checkpointed(encoder: Config, heads: Mapping[str, Config], run: Run) -> tuple[Config, Mapping[str, Config]]:
    """The encoder at the commit that the run began with, wherever its branch is by now.

    A run that began before there were heads for FEATS, XPOS and LEMMA resumes without them.
    """
    path = run.checkpoints / "last.ckpt"
    try:
        checkpoint = torch.load(path, "cpu", weights_only=True, mmap=True)
        weights = checkpoint["state_dict"]
    except (OSError, RuntimeError, EOFError, LookupError, pickle.UnpicklingError):  # training names what is wrong
        return encoder, heads
    if (commit := checkpoint.get("encoder_commit")) is not None and "revision" in encoder:
        if not _COMMIT.fullmatch(str(commit)):
            raise InputError(Place(str(path)), f"is damaged: {commit!r} is no commit of a pretrained encoder")
        encoder = {**encoder, "revision": commit}
    saved = {name.split(".")[3] for name in weights if name.startswith("network.heads.")}
    absent = [name for group in (STAND_INS, ("feats",)) if saved.isdisjoint(group) for name in group]
    return encoder, {name: config for name, config in heads.items() if name not in absent}
