"""Ends a `ja_ko` sweep with its answer."""

from pathlib import Path
from typing import Any

from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from gumun.files.own_folder import OwnFolder
from gumun.reports.papers.transfer import draw_curves, format_report, read_grids


class TransferSummary(Callback):
    def on_multirun_end(self, config: DictConfig, **kwargs: Any) -> None:
        folder = OwnFolder(Path(config.hydra.sweep.dir))
        print(report := format_report(grids := read_grids(folder.path)))
        folder.write("transfer.txt", report)
        with folder.open_binary("transfer.svg") as drawing:
            draw_curves(grids, drawing, "svg")
        print(f"Learning curves: {folder.path / 'transfer.svg'}")
