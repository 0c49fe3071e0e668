"""Starts a task under Hydra, with the configs of the installed package."""

import inspect
import os
import secrets
import sys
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

# Keeps apart the folders of runs that start in the same second.
OmegaConf.register_new_resolver("gumun.token", lambda: secrets.token_hex(3), use_cache=True, replace=True)


def launch(config_name: str, task: Callable[[DictConfig], Any], arguments: Sequence[str]) -> None:
    typed = sys.argv
    mistakes: list[GumunError] = []

    def start(config: DictConfig) -> Any:
        sys.argv = typed  # Lightning starts the other ranks with the command as it was typed
        try:
            return task(config)
        except GumunError as error:
            if HydraConfig.get().mode == RunMode.MULTIRUN:
                raise
            mistakes.append(error)  # raised below, or Hydra would print a line of its own first
            return None

    main = hydra.main(config_path="pkg://gumun.configs", config_name=config_name, version_base="1.3")(start)
    try:
        sys.argv = [typed[0], *for_hydra(arguments)]
        # Without the variable, Hydra prints a traceback of its own for a user's mistake.
        with mock.patch.dict(os.environ, HYDRA_FULL_ERROR="1"):
            main()
    except (HydraException, OmegaConfBaseException) as error:
        raise GumunError(str(error).partition("Config search path")[0].strip()) from error
    finally:
        sys.argv = typed
    if mistakes:
        raise mistakes[0]


def build(settings: Mapping[str, Any], group: str) -> Any:
    """Call a config's `_target_` with its other keys. Unlike Hydra's instantiate, this lets our errors through."""
    arguments = dict(settings)
    target = hydra.utils.get_object(arguments.pop("_target_"))
    try:
        inspect.signature(target).bind(**arguments)
    except TypeError as error:
        raise GumunError(f"the {group} settings do not fit: {error}") from None
    return target(**arguments)


def resolve(config: DictConfig) -> dict[str, Any]:
    resolved: Any = OmegaConf.to_container(config, resolve=True, throw_on_missing=True)
    return dict(resolved)
