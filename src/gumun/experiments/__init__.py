"""Train and evaluate from a config."""

from collections.abc import Sequence
from pathlib import Path

from omegaconf import DictConfig

from gumun.experiments.launch import CALLERS_LOGGING, launch
from gumun.experiments.training import output_folder, run_experiment


def train(overrides: Sequence[str]) -> Path:
    """Do in this process what `gumun train` does with the same overrides, and return the run folder."""
    folders = []

    def task(config: DictConfig) -> float | None:
        folders.append(output_folder())
        return run_experiment(config)

    launch("train", task, [*overrides, *CALLERS_LOGGING])
    return folders[-1]
