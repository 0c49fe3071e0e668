"""What a run gives back to the program that started it."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

_HEADLINES = ("LAS", "F1", "MorphemeF1", "UAS", "UPOS")


@dataclass(frozen=True)
class Result:
    """`metrics` is what metrics.json holds, as in `metrics["dev"]["LAS"]`. As a path, it is its `folder`."""

    folder: Path
    metrics: dict[str, Any] = field(repr=False)

    def __fspath__(self) -> str:
        return str(self.folder)


def headline(metrics: Mapping[str, Any]) -> float | None:
    """The dev score that sweeps maximise."""
    return next((metrics["dev"][name] for name in _HEADLINES if name in metrics.get("dev", {})), None)
