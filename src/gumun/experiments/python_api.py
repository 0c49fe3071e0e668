"""Runs that a program starts: `gumun.train`, `gumun.sweep` and `gumun.evaluate`."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from omegaconf import DictConfig

from gumun.errors import GumunError
from gumun.experiments.evaluation.scores import evaluation_overrides, score_model
from gumun.experiments.launch import CALLERS_LOGGING, launch
from gumun.experiments.overrides import as_text
from gumun.experiments.results import Result, headline
from gumun.experiments.sweeping.sweeps import run_sweep
from gumun.experiments.training import output_folder, train_as_configured
from gumun.files.paths import user_path
from gumun.files.records import read_json
from gumun.runs.folder import scored_runs
from gumun.system import READY_FOLDER, is_ready_model

_FLAGS = ("--config-dir", "-cd", "--multirun", "-m")


def train(experiment: str, overrides: Sequence[str]) -> Result:
    results = []

    def task(config: DictConfig) -> None:
        results.append(Result(output_folder(), train_as_configured(config) or {}))

    launch("train", task, [f"experiment={experiment}", *_checked(overrides)], _refuse_sweep)
    return results[0]


def sweep(experiment: str, overrides: Sequence[str]) -> list[Result]:
    folders: list[Path] = []
    arguments = ["--multirun", f"experiment={experiment}", *_checked(overrides)]
    launch("train", _sweep_job, arguments, lambda *given: folders.append(run_sweep(*given)))
    return [Result(run.path, read_json(run.metrics)) for run in scored_runs(folders[0])]


def evaluate(model: str | os.PathLike[str], overrides: Sequence[str]) -> Result:
    results = []
    # As a path, `kaist` is a folder of that name and not the ready model.
    named = model if isinstance(model, str) else str(Path(model).absolute())

    def task(config: DictConfig) -> None:
        metrics = score_model(config)
        folder = READY_FOLDER if is_ready_model(named) else user_path(named).resolve()
        results.append(Result(folder, metrics))

    arguments = evaluation_overrides([f"model={as_text(named)}", *_checked(overrides)])
    launch("evaluate", task, arguments, _refuse_sweep)
    return results[0]


def _sweep_job(config: DictConfig) -> float | None:
    return headline(train_as_configured(config) or {})


def _checked(overrides: Sequence[str]) -> list[str]:
    listed = [overrides] if isinstance(overrides, str) else overrides
    if isinstance(listed, Mapping) or not all(isinstance(word, str) for word in listed):
        raise GumunError(f'overrides are a list of strings such as ["seed=2"], not {overrides!r}')
    if flags := [word for word in listed if word.startswith("-") and word.partition("=")[0] not in _FLAGS]:
        raise GumunError(f"{flags[0]} is for the command line; of its flags, a call takes only --config-dir")
    return [*listed, *CALLERS_LOGGING]


def _refuse_sweep(*_: Any) -> NoReturn:
    raise GumunError("these overrides ask for several runs; gumun.sweep trains them and returns a list")
