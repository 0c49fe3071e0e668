"""Starts a task under Hydra, with the configs of the installed package."""

import logging
import os
import secrets
import sys
import traceback
from collections.abc import Callable, Mapping, Sequence
from typing import Any
from unittest import mock

import hydra
from hydra.core.hydra_config import HydraConfig
from hydra.errors import HydraException
from hydra.types import RunMode
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from gumun.errors import GumunError
from gumun.experiments.overrides import for_hydra
from gumun.settings import call_with

log = logging.getLogger(__name__)
# Keeps apart the folders of runs that start in the same second.
TOKEN = "${gumun.token:}"
OmegaConf.register_new_resolver("gumun.token", lambda: secrets.token_hex(3), use_cache=True, replace=True)


def launch(config_name: str, task: Callable[[DictConfig], Any], arguments: Sequence[str]) -> None:
    typed = sys.argv
    mistakes: list[GumunError] = []

    def start(config: DictConfig) -> Any:
        if HydraConfig.get().mode == RunMode.MULTIRUN:
            return _sweep_job(task, config)
        try:
            return task(config)
        except GumunError as error:
            mistakes.append(error)  # raised below, or Hydra would print a line of its own first
            return None

    main = hydra.main(config_path="pkg://gumun.configs", config_name=config_name, version_base="1.3")(start)
    try:
        # Hydra's parser takes no flag between two overrides.
        sys.argv = [typed[0], *sorted(for_hydra(arguments), key=lambda word: word not in ("-m", "--multirun"))]
        # Without the variable, Hydra prints a traceback of its own for a user's mistake.
        with mock.patch.dict(os.environ, HYDRA_FULL_ERROR="1"):
            main()
    except (HydraException, OmegaConfBaseException) as error:
        raise GumunError(str(error).partition("Config search path")[0].strip()) from error
    except (PermissionError, NotADirectoryError, FileExistsError) as error:
        raise GumunError(f"{error.filename}: cannot be written: {error.strerror}") from error
    except Exception as error:
        if type(error).__module__.startswith("submitit"):  # an extra, so it cannot be imported to be caught
            raise GumunError(f"the launcher lost a job; the others keep their results. {error}") from error
        if str(error) == "No trials are completed yet.":  # Optuna's
            raise GumunError("no trial of the search gave a dev score") from error
        raise
    finally:
        sys.argv = typed
    if mistakes:
        raise mistakes[0]


def _sweep_job(task: Callable[[DictConfig], Any], config: DictConfig) -> Any:
    """Hydra runs every job, and then raises only the first failure."""
    logging.getLogger("gumun").setLevel(logging.INFO)  # a launcher's process has not been through the command line
    try:
        return task(config)
    except Exception as error:
        log.error("Job %s failed: %s", HydraConfig.get().job.num, error, exc_info=not isinstance(error, GumunError))
        # Hydra keeps the error, whose frames would keep the model on the GPU while the next jobs run.
        traceback.clear_frames(error.__traceback__)
        raise


def build(settings: Mapping[str, Any], group: str) -> Any:
    """Call a config's `_target_` with its other keys. Unlike Hydra's instantiate, this lets our errors through."""
    arguments = dict(settings)
    target = hydra.utils.get_object(arguments.pop("_target_"))
    return call_with(target, group, arguments)


def resolve(config: DictConfig) -> dict[str, Any]:
    resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    return dict(resolved)
