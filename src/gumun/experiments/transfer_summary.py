"""Ends a `ja_ko` sweep with its answer."""

from pathlib import Path
from typing import Any

from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from gumun.reports.papers.transfer import write_report


class TransferSummary(Callback):
    def on_multirun_end(self, config: DictConfig, **kwargs: Any) -> None:
        folder = Path(config.hydra.sweep.dir)
        write_report(folder, str(folder / "transfer.txt"), folder / "transfer.svg")
        print((folder / "transfer.txt").read_text("utf-8"))
        print(f"Learning curves: {folder / 'transfer.svg'}")
