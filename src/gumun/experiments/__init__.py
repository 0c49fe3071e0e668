"""Train and evaluate from a config."""

from collections.abc import Sequence
from pathlib import Path

from gumun.errors import GumunError
from gumun.experiments.python_api import train_in_this_process
from gumun.experiments.training import run_experiment


def train(overrides: Sequence[str]) -> Path:
    """Do in this process what `gumun train` does with the same overrides, and return the (last) run's folder."""
    if not (results := train_in_this_process(run_experiment, overrides)):
        raise GumunError("these arguments train no run")
    return results[-1].folder
