"""Where a run's curves and scores go, beside its own folder."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any


class Tracker:
    """Sends nothing anywhere: `logger=none`."""

    def start(self, folder: Path, config: Mapping[str, Any]) -> None:
        pass

    def log(self, point: Mapping[str, float]) -> None:
        pass

    def finish(self, metrics: Mapping[str, Any] | None) -> None:
        """`metrics` is None for a run that failed."""


class WandbTracker(Tracker):
    def __init__(self, mode: str, project: str, entity: str | None, group: str | None, tags: list[str]) -> None:
        self.options: dict[str, Any] = {
            "mode": mode,
            "project": project,
            "entity": entity,
            "group": group,
            "tags": tags,
        }

    def start(self, folder: Path, config: Mapping[str, Any]) -> None:
        import wandb

        settings = wandb.Settings(silent=True, console="off")
        self.run = wandb.init(
            dir=folder, config=dict(config), job_type=config["name"], settings=settings, **self.options
        )

    def log(self, point: Mapping[str, float]) -> None:
        self.run.log(dict(point))

    def finish(self, metrics: Mapping[str, Any] | None) -> None:
        self.run.summary.update({"final": dict(metrics or {})})
        self.run.finish(exit_code=0 if metrics else 1)
