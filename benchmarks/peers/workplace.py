"""The systems, and where their interpreters, models and logs are."""

import sys
from pathlib import Path
from typing import NamedTuple

GUMUN = (sys.executable, "-m", "gumun")
NAMES = {"gumun": "gumun", "kiwi": "Kiwi", "spacy": "spaCy", "stanza": "Stanza", "udpipe": "UDPipe 1"}
PARSERS = ("gumun", "spacy", "stanza", "udpipe")


class Workplace(NamedTuple):
    folder: Path
    peers_python: Path

    def model(self, system: str) -> Path:
        return self.folder / system / "model"

    def trained(self, system: str) -> Path:
        """The record of a training run, which is written only once the model is whole."""
        return self.folder / system / "trained.json"

    def log(self, system: str, job: str) -> Path:
        return self.folder / system / f"{job}.log"

    def worker(self, system: str, job: str, *arguments: object) -> list[object]:
        python = sys.executable if system == "gumun" else self.peers_python
        return [python, "-m", "benchmarks.peers.worker", system, job, self.model(system), *arguments]
