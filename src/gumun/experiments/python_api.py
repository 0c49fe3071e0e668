"""Runs that a program starts: `gumun.train`, `gumun.sweep` and `gumun.evaluate`."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from gumun.errors import GumunError
from gumun.experiments.evaluation.scores import evaluation_overrides, score_model
from gumun.experiments.launch import Sweep, Task, launch
from gumun.experiments.overrides import as_text
from gumun.experiments.results import Result
from gumun.experiments.sweeping.sweeps import run_sweep
from gumun.experiments.training import train_as_configured
from gumun.files.paths import as_list, user_path
from gumun.files.records import read_json
from gumun.runs.folder import scored_runs
from gumun.system.names import READY_FOLDER, Models, is_ready_model

_FLAGS = ("--config-dir", "-cd", "--multirun", "-m")
# Without a root, Hydra configures no logging. Otherwise it closes every handler of the process.
_CALLERS_LOGGING = ("hydra.job_logging.root=null", "hydra.hydra_logging.root=null")


def train(experiment: str, overrides: Sequence[str]) -> Result:
    arguments = [f"experiment={experiment}", *_checked(overrides)]
    return train_in_this_process(train_as_configured, arguments, _refuse_sweep)[0]


def sweep(experiment: str, overrides: Sequence[str]) -> list[Result]:
    return train_in_this_process(train_as_configured, ["--multirun", f"experiment={experiment}", *_checked(overrides)])


def train_in_this_process(task: Task, arguments: Sequence[str], sweep: Sweep = run_sweep) -> list[Result]:
    """The result of the one run, or those of a sweep's runs that have scores."""
    outcome = launch("train", task, [*arguments, *_CALLERS_LOGGING], sweep)
    if isinstance(outcome, Path):
        return [Result(run.path, read_json(run.metrics)) for run in scored_runs(outcome)]
    return [outcome] if outcome else []


def evaluate(models: Models, overrides: Sequence[str]) -> Result:
    # As a path, `kaist` is a folder of that name and not the ready model.
    names = [model if isinstance(model, str) else str(model.absolute()) for model in as_list(models)]
    if not names:
        raise GumunError("the list of models is empty")
    folder = READY_FOLDER if is_ready_model(names[0]) else user_path(names[0]).resolve()
    named = as_text(names[0]) if len(names) == 1 else f"[{','.join(map(as_text, names))}]"
    arguments = evaluation_overrides([f"model={named}", *_checked(overrides), *_CALLERS_LOGGING])
    return launch("evaluate", lambda config: Result(folder, score_model(config)), arguments, _refuse_sweep)


def _checked(overrides: Sequence[str]) -> list[str]:
    words = [overrides] if isinstance(overrides, str) else overrides
    if isinstance(words, Mapping) or not all(isinstance(word, str) for word in words):
        raise GumunError(f'overrides are a list of strings such as ["seed=2"], not {overrides!r}')
    if flags := [word for word in words if word.startswith("-") and word.partition("=")[0] not in _FLAGS]:
        raise GumunError(f"{flags[0]} is for the command line; of its flags, a call takes only --config-dir")
    return list(words)


def _refuse_sweep(*_: Any) -> NoReturn:
    raise GumunError("these overrides ask for several runs; gumun.sweep trains them and returns a list")
