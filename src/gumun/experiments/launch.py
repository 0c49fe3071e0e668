"""Starts a task under Hydra, with the configs of the installed package."""

import argparse
import logging
import os
import re
import secrets
import traceback
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any
from unittest import mock

import hydra
from hydra._internal.hydra import Hydra
from hydra._internal.utils import _run_hydra, get_args_parser
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from gumun.errors import GumunError
from gumun.experiments.disk import plain_write_errors
from gumun.experiments.overrides import as_text, for_hydra
from gumun.experiments.repeating import repeating, without_flag
from gumun.experiments.results import Result, headline
from gumun.experiments.stray_keys import explain_unknown_key
from gumun.experiments.sweeping.sweeps import run_sweep
from gumun.files.inputs import noting_inputs
from gumun.files.known_folders import HYDRA
from gumun.files.paths import user_path
from gumun.migrations import migrate_settings
from gumun.plugins import offer_to_hydra
from gumun.runtime.installation import what_to_install
from gumun.runtime.settings import call_with

log = logging.getLogger(__name__)
# Keeps apart the folders of runs that start in the same second.
TOKEN = "${gumun.token:}"
OmegaConf.register_new_resolver("gumun.token", lambda: secrets.token_hex(3), use_cache=True, replace=True)
_MISSING_EXTRA = re.compile(r"Could not (?:find|load) 'hydra/(?:sweeper|launcher)/(optuna|submitit)(?:_local|_slurm)?'")
Task = Callable[[DictConfig], Result | None]
# Takes the place of Hydra's `multirun`, and returns the sweep's folder.
Sweep = Callable[..., Path]


def launch(config_name: str, task: Task, arguments: Sequence[str], sweep: Sweep = run_sweep) -> Any:
    """Returns the task's result, or a sweep's folder; None if Hydra only prints, as with `--cfg job`."""
    offer_to_hydra()
    earlier, arguments = without_flag(arguments) if config_name == "train" else (None, arguments)
    if earlier is not None:
        arguments = [*_repeating(earlier, arguments), *arguments]
    single = for_hydra(arguments)
    outcome: Result | Path | GumunError | None = None

    def start(config: DictConfig) -> float | None:
        nonlocal outcome
        if HydraConfig.get().mode == RunMode.MULTIRUN:
            return _sweep_job(task, config)
        try:
            if launcher := next((word for word in single if re.match("hydra/launcher=(?!basic$)", word)), None):
                raise GumunError(f"{launcher} applies only with -m or sweep=NAME; add -m to submit this run")
            if any(word.startswith("hydra.sweep.dir=") for word in single):
                raise GumunError("hydra.sweep.dir applies only with -m or sweep=NAME; one run takes hydra.run.dir")
            outcome = task(config)
        except GumunError as error:
            outcome = error  # raised below, or Hydra would print a line of its own first
        return None

    def multirun(engine: Hydra, config_name: str, task_function: Any, overrides: list[str]) -> None:
        nonlocal outcome
        # A config can turn a run into a sweep, so only now is it known that a comma parts values.
        if any(word.startswith("hydra.run.dir=") for word in single):
            raise GumunError("hydra.run.dir applies only to one run; a sweep takes hydra.sweep.dir")
        swept = dict(zip(single, for_hydra(arguments, sweeping=True), strict=True))
        outcome = sweep(engine, config_name, task_function, [swept.get(word, word) for word in overrides])

    _say_which_value_counts(single)
    parser = _argument_parser()
    parsed = parser.parse_intermixed_args(single)
    if parsed.experimental_rerun:
        raise GumunError("to run again, repeat the command with the same hydra.run.dir")
    if parsed.config_path:
        _use_config_folder(parsed)
    try:
        with (
            _hydra_contained(),
            mock.patch.object(Hydra, "multirun", multirun),
            noting_inputs(),
            plain_write_errors("the run folder"),
        ):
            _run_hydra(parsed, parser, start, "pkg://gumun.configs", config_name)
    except (HydraException, OmegaConfBaseException) as error:
        # Hydra takes a sweep whose config has a fault for a single run, and then complains of its several values.
        meant_as_sweep = any(re.match("sweep=(?!null$)", word) for word in single) and not parsed.multirun
        if meant_as_sweep and "--multirun" in str(error):
            return launch(config_name, task, ["--multirun", *arguments], sweep)
        if missing := _MISSING_EXTRA.search(str(error)):
            raise GumunError(what_to_install(missing[1])) from error
        raise GumunError(_explain(error, config_name, single)) from error
    if isinstance(outcome, GumunError):
        raise outcome
    return outcome


def _repeating(run: str, arguments: Sequence[str]) -> list[str]:
    parsed = _argument_parser().parse_intermixed_args(arguments)
    if parsed.config_path or parsed.config_name:
        raise GumunError(
            "--from takes its settings from the run, so it does not go with --config-path or --config-name"
        )
    own = [f"hydra.searchpath=[{as_text(f'file://{Path(parsed.config_dir).resolve()}')}]"] if parsed.config_dir else []
    with _hydra_contained(), hydra.initialize_config_module("gumun.configs", version_base="1.3"):
        try:
            return repeating(run, parsed.overrides, lambda words: hydra.compose("train", [*own, *for_hydra(words)]))
        except (HydraException, OmegaConfBaseException) as error:
            raise GumunError(f"the settings of {run} do not fit today's configs: {error}") from error


def _use_config_folder(parsed: argparse.Namespace) -> None:
    """`--config-path RUN/.hydra` repeats a run. Hydra would look for a relative path inside this package."""
    if (folder := user_path(parsed.config_path)).is_dir():
        parsed.config_path = str(folder.resolve())
        if folder.resolve().name == HYDRA:
            parsed.config_name = parsed.config_name or "config"
    parsed.overrides.insert(0, "hydra.output_subdir=null")  # as in configs/hydra/plain.yaml, which it may lack


def _say_which_value_counts(overrides: Sequence[str]) -> None:
    """Programs add to a list of overrides in order to change some, so a repeated key is no mistake."""
    values: dict[str, str] = {}
    for key, equals, value in (word.lstrip("+").partition("=") for word in overrides if not word.startswith("-")):
        if equals and values.get(key, value) != value:
            log.warning("%s is given twice: %s takes the place of %s.", key, value, values[key])
        values[key] = value


def _argument_parser() -> argparse.ArgumentParser:
    # Python 3.14 expands each help text as it is added, and one of Hydra's is no string.
    with mock.patch.object(argparse.ArgumentParser, "_check_help", create=True):
        return get_args_parser()


@contextmanager
def _hydra_contained() -> Iterator[None]:
    """A caller that uses Hydra itself keeps its own, and one with no logging still has none afterwards."""
    callers, root = GlobalHydra.instance().hydra, logging.getLogger()
    with ExitStack() as afterwards:
        afterwards.callback(setattr, root, "handlers", list(root.handlers))
        afterwards.callback(root.setLevel, root.level)
        afterwards.callback(lambda: setattr(GlobalHydra.instance(), "hydra", callers))
        afterwards.callback(setattr, hydra.version.VersionBase.instance(), "version_base", hydra.version.getbase())
        # Without the variable, Hydra prints a traceback of its own for a user's mistake.
        afterwards.enter_context(mock.patch.dict(os.environ, HYDRA_FULL_ERROR="1"))
        # Nor may a log file on a full disk print one.
        afterwards.enter_context(mock.patch.object(logging, "raiseExceptions", False))
        GlobalHydra.instance().clear()
        hydra.version.setbase("1.3")
        yield


def _explain(error: Exception, config_name: str, overrides: Sequence[str]) -> str:
    message = str(error).partition("Config search path")[0].strip()
    if not (unknown := re.match(r"Could not override '([\w.]+)'\.\s+To append to your config", message)):
        return message
    groups = [word for word in overrides if re.fullmatch(r"(experiment|data|model|encoder|trainer|logger)=\w+", word)]
    with _hydra_contained(), hydra.initialize_config_module("gumun.configs", version_base="1.3"):
        try:
            return explain_unknown_key(unknown[1], hydra.compose(config_name, groups)) or message
        except HydraException:  # the experiment is in a folder of the user's
            return message


def _sweep_job(task: Task, config: DictConfig) -> float | None:
    """Returns the score to maximise. A failure is logged at once, as Hydra raises only the first, after every job."""
    notices = logging.getLogger("gumun")
    level = notices.level
    if HydraConfig.get().job_logging["root"] is not None:  # a launcher's process has not been through the command line
        notices.setLevel(logging.INFO)
    try:
        result = task(config)
        return headline(result.metrics) if result else None
    except Exception as error:
        log.error("Job %s failed: %s", HydraConfig.get().job.num, error, exc_info=not isinstance(error, GumunError))
        # Hydra keeps the error, whose frames would keep the model on the GPU while the next jobs run.
        traceback.clear_frames(error.__traceback__)
        raise
    finally:
        notices.setLevel(level)


def build(settings: Mapping[str, Any], group: str) -> Any:
    """Call a config's `_target_` with its other keys. Unlike Hydra's instantiate, this lets our errors through."""
    arguments = dict(settings)
    target = hydra.utils.get_object(arguments.pop("_target_"))
    return call_with(target, group, arguments)


def resolve(config: DictConfig) -> dict[str, Any]:
    resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    return dict(migrate_settings(resolved))
