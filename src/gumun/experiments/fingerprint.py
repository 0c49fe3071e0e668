"""What a run's model is made from: the settings that shape it, and all that training reads."""

import hashlib
import json
import math
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.corpora.corpus import SPLITS, Corpus
from gumun.experiments.overrides import flattened
from gumun.files.finding import files_below
from gumun.files.inputs import note_input
from gumun.files.ledger import file_digest
from gumun.system import System
from gumun.treebank.brackets import format_brackets
from gumun.treebank.conllu import format_conllu

_SHAPING = ("data", "model", "seed", "limit", "trainer")
# These decide only where the work is done, what it shows and what it keeps on the way.
_NOT_SHAPING = {
    *(f"trainer.{name}" for name in ("accelerator", "devices", "num_nodes", "strategy", "precision")),
    *(f"trainer.{name}" for name in ("enable_progress_bar", "enable_model_summary", "profiler", "detect_anomaly")),
    *(f"encoder.{name}" for name in ("cache_file", "gradient_checkpointing")),
    "model.training.checkpoint_minutes",
}
# A run may go on for longer than it was first asked to.
_LENGTHS = ("trainer.max_epochs", "trainer.max_steps", "trainer.max_time")


def shaping_settings(settings: Mapping[str, Any]) -> dict[str, Any]:
    """The settings that shape the model, by the keys that override them."""
    values = flattened({key: settings.get(key) for key in _SHAPING})
    named = {re.sub(r"^model\.encoder\b", "encoder", key): value for key, value in values if value != {}}
    return {key: value for key, value in named.items() if key not in _NOT_SHAPING}


def is_lengthened(key: str, earlier: Any, now: Any) -> bool:
    return key in _LENGTHS and _length(now) > _length(earlier)


def _length(limit: Any) -> float:
    """A count, or days:hours:minutes:seconds."""
    parts = str(limit).split(":")
    if not all(part.isdecimal() for part in parts):
        return math.inf
    return sum(int(part) * unit for part, unit in zip(reversed(parts), (1, 60, 3600, 86400), strict=False))


def as_overrides(settings: Mapping[str, Any]) -> list[str]:
    return [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in settings.items()]


def digests(corpus: Corpus, system: System) -> dict[str, str]:
    """A digest of each split that training may read, and of each file or folder that the system names."""
    extra = [
        split for split in corpus.readers if split.rpartition("_")[2] not in SPLITS and split not in corpus.schemes
    ]
    found = {
        f"the {split} split": _split_digest(corpus, split)
        for split in (*corpus.train_splits, *corpus.like("dev"), *extra)
    }
    return found | {key: _path_digest(path) for key, path in system.sources.items()}


def _split_digest(corpus: Corpus, split: str) -> str:
    """It covers the sentences and not the bytes, so that a file may be saved again in another encoding."""
    digest = hashlib.sha256()
    for sentence in corpus[split]:
        digest.update((format_conllu(sentence) + (format_brackets(sentence.tree) if sentence.tree else "")).encode())
    return digest.hexdigest()


def _path_digest(path: Path) -> str:
    if not path.is_dir():
        note_input(path)
        return file_digest(path) if path.is_file() else ""
    digest = hashlib.sha256()
    users, parses, parts = files_below(path)
    # gumun's files count only at the top, as in a model folder: the run itself may lie further down.
    for file in sorted([*users, *parses, *(file for file in parts if file.parent == path)]):
        if file.suffix != ".md":  # people's notes
            digest.update(json.dumps([file.relative_to(path).as_posix(), _path_digest(file)]).encode())
    return digest.hexdigest()
