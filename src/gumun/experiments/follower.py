"""A rank other than 0. It takes part in training, and writes nothing."""

import json
import logging
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.errors import GumunError
from gumun.experiments.evaluation import load_corpus
from gumun.experiments.launch import build
from gumun.scoring import score_with
from gumun.system import Run, System


def follow(settings: Mapping[str, Any], folder: Path) -> None:
    logging.getLogger("gumun").setLevel(logging.ERROR)  # rank 0 gives the same notices
    system: System = build(settings["model"], "model")
    run = Run(
        folder,
        settings["seed"],
        lambda gold, predicted: score_with(system.metrics, gold, predicted),
        trainer=settings["trainer"],
    )
    system.fit(load_corpus(settings["data"], settings["limit"]), run)


if __name__ == "__main__":
    job = json.load(sys.stdin)
    try:
        follow(job["settings"], Path(job["folder"]))
    except GumunError as error:
        sys.exit(f"gumun: {error}")
