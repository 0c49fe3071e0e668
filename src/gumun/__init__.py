"""Korean parsing: treebank conversion, taggers, parsers and experiments."""

from __future__ import annotations

from typing import TYPE_CHECKING

from gumun.moved import keep_old_names

if TYPE_CHECKING:
    from pathlib import Path

    from gumun.pipeline import Pipeline

__version__ = "0.1.0"
keep_old_names()


def load(
    model: str | Path = "kaist",
    *,
    dictionary: str | Path | None = None,
    engine: str = "fast",
    device: str | None = None,
) -> Pipeline:
    """Open the ready model with KAIST tags (`kaist`) or Sejong tags (`gsd`), or a model folder.

    `dictionary` is a file of names and terms whose analysis is fixed. `engine` is `fast`, or `torch` for full
    precision and a GPU. `device` is where torch runs, such as `cpu` or `cuda:1`; by default a GPU if there is one.
    """
    from gumun.pipeline import Pipeline

    return Pipeline.open(model, dictionary, engine, device)
