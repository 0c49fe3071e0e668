"""gumun's ready model, through its Python interface. It finds the cores that it may use by itself."""

from collections.abc import Iterable
from pathlib import Path

import gumun


class Analyser:
    def __init__(self, model: Path, workers: int) -> None:
        self.nlp = gumun.load()

    def one(self, text: str) -> object:
        return self.nlp(text)

    def many(self, texts: list[str]) -> Iterable[object]:
        return self.nlp.pipe(texts)
