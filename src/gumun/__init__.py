"""Korean parsing: treebank conversion, taggers, parsers and experiments."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pathlib import Path

    from gumun.pipeline import Pipeline


def load(model: str | Path = "kaist", *, dictionary: str | Path | None = None, engine: str = "fast") -> Pipeline:
    """Open the ready model with KAIST tags (`kaist`) or Sejong tags (`gsd`), or a model folder.

    `dictionary` is a file of names and terms whose analysis is fixed. `engine` is `fast`, or `torch` for full
    precision and a GPU.
    """
    from gumun.neural.engines import load_on_engine
    from gumun.pipeline import PhrasePipeline, Pipeline

    system = load_on_engine(model, engine)
    return (PhrasePipeline if system.phrase_tags and system.reads else Pipeline)(system, dictionary, engine)
