"""A rank other than 0. It takes part in training, and writes nothing."""

import json
import logging
import os
import signal
import sys
import threading
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.errors import GumunError
from gumun.experiments.evaluation.scores import load_corpus, run_for
from gumun.experiments.launch import build
from gumun.system import System


def follow(settings: Mapping[str, Any], folder: Path) -> None:
    logging.getLogger("gumun").setLevel(logging.ERROR)  # rank 0 gives the same notices
    system: System = build(settings["model"], "model")
    system.fit(load_corpus(settings["data"], settings["limit"]), run_for(system, settings, folder, lambda point: None))


def _end_with_the_leader() -> None:
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


def main() -> None:
    # Slurm warns every process. One that left before its leader would turn a pre-emption into a failure.
    for name in {"SIGTERM", "SIGUSR2"} & set(dir(signal)):
        signal.signal(getattr(signal, name), signal.SIG_IGN)
    job = json.loads(sys.stdin.readline())
    threading.Thread(target=_end_with_the_leader, daemon=True).start()
    try:
        follow(job["settings"], Path(job["folder"]))
    except GumunError as error:
        sys.exit(f"gumun: {error}")
