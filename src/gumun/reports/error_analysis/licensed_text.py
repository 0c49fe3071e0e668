"""Decides whether a page may show a run's sentences without being asked to."""

from collections.abc import Mapping
from typing import Any


def has_public_text(record: Mapping[str, Any]) -> bool:
    """Whether run.json names a download or the embedded sample. The user's own files may be licensed."""
    data = record.get("config", {}).get("data")
    return isinstance(data, dict) and str(data.get("_target_")).startswith("gumun.corpora.") and not data.get("root")
