"""Korean parsing: treebank conversion, taggers, parsers and experiments."""

from __future__ import annotations

import os
from typing import TYPE_CHECKING

from gumun.runtime import VERSION

if TYPE_CHECKING:
    from collections.abc import Sequence
    from pathlib import Path

    from gumun.experiments.results import Result
    from gumun.pipeline import Pipeline
    from gumun.plugins import Class
    from gumun.system.names import Models

__version__ = VERSION
# onnxruntime reads this when it is imported. Every worker imports gumun first, wherever it runs.
os.environ.setdefault("ORT_DISABLE_TELEMETRY", "1")


def load(
    model: Models = "unified",
    *,
    dictionary: str | Path | None = None,
    engine: str = "fast",
    device: str | None = None,
) -> Pipeline:
    """Open the ready model in the `unified` scheme or that of a treebank (`kaist`, `gsd`), or a model of your own.

    That is a folder, a zip file of `gumun pack` or `hf://OWNER/NAME`. A list, or a sweep's folder, gives an ensemble.
    `dictionary` is a file of names and terms whose analysis is fixed. `engine` is `fast`, or `torch` for full
    precision and a GPU. `device` is where torch runs, such as `cpu` or `cuda:1`; by default a GPU if there is one.
    """
    from gumun.pipeline.opening import open_pipeline

    return open_pipeline(model, dictionary, engine, device)


def train(experiment: str, overrides: Sequence[str] = ()) -> Result:
    """Run an experiment in this process, as in `train("pkt_biaffine", ["seed=2"])`.

    The result has the run's `folder` and `metrics`. Logging, signal handlers and the working folder stay as they are.
    """
    from gumun.experiments import python_api

    return python_api.train(experiment, overrides)


def sweep(experiment: str, overrides: Sequence[str] = ()) -> list[Result]:
    """As `train`, for a grid such as `["seed=1,2,3"]` or a search. Returns the runs that finished."""
    from gumun.experiments import python_api

    return python_api.sweep(experiment, overrides)


def evaluate(model: Models, overrides: Sequence[str] = ()) -> Result:
    """Score whatever `load` opens, as in `evaluate(run, ["split=dev", "device=cpu"])`.

    The result has the scores as `metrics`, and the model's `folder`; for a list, the first one's.
    """
    from gumun.experiments import python_api

    return python_api.evaluate(model, overrides)


def pack(model: str | os.PathLike[str], output: str | os.PathLike[str], *, licence: str | None = None) -> None:
    """Write a run's model with its card into a zip file, or into a folder for the hub if `output` ends in a slash."""
    from gumun.reports.runs import packing

    packing.pack(model, output, licence)


def register(part: Class) -> Class:
    """Make your own Head, Encoder or System known by its `kind` in this process. It also serves as a decorator."""
    from gumun import plugins

    return plugins.register(part)
