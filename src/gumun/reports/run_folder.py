"""The files of a run folder."""

import json
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal

from gumun.text.records import write_json

FORMAT_VERSION = 1
Status = Literal["running", "finished", "failed"]


@dataclass(frozen=True)
class RunFolder:
    path: Path

    @property
    def model(self) -> Path:
        return self.path / "model"

    @property
    def record(self) -> Path:
        return self.path / "run.json"

    @property
    def metrics(self) -> Path:
        return self.path / "metrics.json"

    @property
    def curves(self) -> Path:
        return self.path / "curves.jsonl"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    def predictions(self, split: str) -> Path:
        return self.path / "predictions" / f"{split}.conllu"

    def gold(self, split: str) -> Path:
        return self.path / "gold" / f"{split}.conllu"

    def write_record(self, record: Mapping[str, Any], status: Status, error: str | None = None) -> None:
        """`record` holds experiment, started, overrides and config."""
        state = {"status": status, "error": error, "updated": timestamp()}
        write_json(self.record, {"format_version": FORMAT_VERSION, **record, **state})

    def write_metrics(self, metrics: Mapping[str, Any]) -> None:
        write_json(self.metrics, {"format_version": FORMAT_VERSION, **metrics})

    def add_curve_point(self, point: Mapping[str, float]) -> None:
        """The first key is the x axis. A resumed run may repeat an x; the last point counts."""
        with self.curves.open("a", encoding="utf-8") as stream:
            stream.write(json.dumps(dict(point)) + "\n")


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
