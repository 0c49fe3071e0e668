"""Which runs have a text that a page may show unasked."""

from collections.abc import Mapping
from typing import Any


def has_public_text(record: Mapping[str, Any]) -> bool:
    """By its run.json: true of the downloads and the embedded sample. Any files of the user's may be licensed."""
    data = record.get("config", {}).get("data")
    return isinstance(data, dict) and str(data.get("_target_")).startswith("gumun.corpora.") and not data.get("root")
