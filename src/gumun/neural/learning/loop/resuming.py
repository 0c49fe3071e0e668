"""Reads a checkpoint, which decides parts of a resumed run's network before that is built."""

import pickle
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import torch

from gumun.errors import InputError, Place
from gumun.files.records import check_version
from gumun.migrations import heads_added_since, migrate_checkpoint
from gumun.system import Run

Config = Mapping[str, Any]
FORMAT_VERSION = 4
LAST_CHECKPOINT = "last.ckpt"
_COMMIT = re.compile(r"[0-9a-f]{40}")


def read_checkpoint(path: Path, *, mmap: bool = False) -> dict[str, Any]:
    try:
        checkpoint = torch.load(path, "cpu", weights_only=True, mmap=mmap)
        check_version(checkpoint, FORMAT_VERSION, path)
        return migrate_checkpoint(checkpoint)
    except (pickle.UnpicklingError, RuntimeError, EOFError, OSError, LookupError, TypeError) as error:
        raise InputError(Place(str(path)), "is not a readable checkpoint; delete it to start again") from error


def as_checkpointed(encoder: Config, heads: Mapping[str, Config], run: Run) -> tuple[Config, Mapping[str, Config]]:
    """The encoder at the commit that the run began with, wherever its branch is by now, and the heads that it had."""
    if not (path := run.checkpoints / LAST_CHECKPOINT).exists():
        return encoder, heads
    checkpoint = read_checkpoint(path, mmap=True)
    if (commit := checkpoint["encoder_commit"]) is not None and "revision" in encoder:
        if not _COMMIT.fullmatch(str(commit)):
            raise InputError(Place(str(path)), f"is damaged: {commit!r} is no commit of a pretrained encoder")
        encoder = {**encoder, "revision": commit}
    added = heads_added_since(checkpoint)
    return encoder, {name: config for name, config in heads.items() if name not in added}
