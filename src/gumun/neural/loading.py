"""Which engine runs a stored model."""

import logging
from functools import partial
from pathlib import Path

from gumun.errors import GumunError, check_choice
from gumun.system import System, load_members, load_system
from gumun.system.names import Models, open_model

log = logging.getLogger(__name__)
ENGINES = ("fast", "torch")


def load_on_engine(models: Models, engine: str, device: str | None = None) -> System:
    """As `load_system`. The engine matters only to neural models."""
    check_choice("the engine", engine, ENGINES)
    return load_members(models, partial(_load_fast if engine == "fast" else load_system, device=device))


def _load_fast(model: str | Path, device: str | None) -> System:
    with open_model(model) as (folder, config, scheme):
        if config["kind"] == "ensemble":
            from gumun.neural.ensemble.system import Ensemble

            Ensemble.check_format(folder, config)
            return Ensemble.read(folder, config, partial(_load_fast, device=device)).for_scheme(scheme or "")
        if config["kind"] == "neural":
            if device not in (None, "cpu"):
                raise GumunError(
                    f"the fast engine runs on the CPU alone; for the device {device!r} choose the engine torch"
                )
            from gumun.neural.engines.fast.parts import NoFastTwinError
            from gumun.neural.fast_system import FastSystem

            FastSystem.check_format(folder, config)
            try:
                return FastSystem(folder, config, scheme)
            except NoFastTwinError as part:
                log.info("The fast engine does not have %s, so torch runs the model.", part)
    return load_system(model, device)
