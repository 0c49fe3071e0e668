"""Ends a cross-validation with the mean of its folds."""

from collections import defaultdict
from pathlib import Path
from typing import Any

from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from gumun.files.own_folder import OwnFolder
from gumun.reports.summaries import mean_cell
from gumun.reports.tables import cell_text
from gumun.runs.folder import scored_runs


class FoldSummary(Callback):
    def on_multirun_end(self, config: DictConfig, **kwargs: Any) -> None:
        folder = Path(config.hydra.sweep.dir)
        if lines := summarise_folds(folder):
            report = "\n".join(lines)
            OwnFolder(folder).write("folds.txt", f"{report}\n")
            print(report)


def summarise_folds(folder: Path) -> list[str]:
    """A line for each split of each cell of the sweep: the mean and the sample standard deviation of each metric."""
    cells: dict[str, list[dict[str, float]]] = defaultdict(list)
    for run in scored_runs(folder):
        metrics = run.read_metrics()
        others = [override for override in metrics["overrides"] if not override.startswith("data.fold=")]
        for split in ("dev", "test"):
            if metrics.get(split):
                cells[" ".join([*others, split])].append(metrics[split])
    return [f"{cell}, {len(folds)} folds: {_means(folds)}" for cell, folds in cells.items()]


def _means(folds: list[dict[str, float]]) -> str:
    values = {name: [float(scores[name]) for scores in folds if name in scores] for own in folds for name in own}
    return "  ".join(f"{name} {cell_text(mean_cell(found, len(folds)))}" for name, found in values.items())
