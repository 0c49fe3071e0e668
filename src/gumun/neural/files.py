"""A neural model's files, which both engines read."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.files.records import read_json
from gumun.migrations import migrate_vocabularies

WEIGHTS, VOCABULARIES = "model.safetensors", "vocabularies.json"
# Only with a transformer.
ARCHITECTURE, TOKENIZER = "transformer.json", "tokenizer.json"
# Only with `model.lexicon`.
LEXICON = "lexicon.safetensors"
# In a folder of lessons, and in a model whose config has `spacing`.
SPACING = "spacing.safetensors"


def read_vocabularies(folder: Path, config: Mapping[str, Any]) -> dict[str, Any]:
    return migrate_vocabularies(read_json(folder / VOCABULARIES), config)
