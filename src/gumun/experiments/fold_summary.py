"""Ends a cross-validation with the mean of its folds."""

import statistics
from collections import defaultdict
from pathlib import Path
from typing import Any

from hydra.experimental.callback import Callback
from omegaconf import DictConfig

from gumun.files.writing import open_output
from gumun.text.records import read_json


class FoldSummary(Callback):
    def on_multirun_end(self, config: DictConfig, **kwargs: Any) -> None:
        folder = Path(config.hydra.sweep.dir)
        if lines := summarise_folds(folder):
            with open_output(folder / "folds.txt") as stream:
                stream.writelines(line + "\n" for line in lines)
            print(*lines, sep="\n")


def summarise_folds(folder: Path) -> list[str]:
    """A line for each split of each cell of the sweep: the mean and the sample standard deviation of each metric."""
    cells: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    for path in sorted(folder.rglob("metrics.json")):
        metrics = read_json(path)
        others = [override for override in metrics["overrides"] if not override.startswith("data.fold=")]
        for split in ("dev", "test"):
            for name, value in metrics.get(split, {}).items():
                cells[" ".join([*others, split])][name].append(value)
    return [
        f"{cell}, {max(map(len, scores.values()))} folds: " + "  ".join(f"{k} {_spread(v)}" for k, v in scores.items())
        for cell, scores in cells.items()
    ]


def _spread(values: list[float]) -> str:
    return f"{statistics.mean(values):.2f}" + (f" ± {statistics.stdev(values):.2f}" if len(values) > 1 else "")
