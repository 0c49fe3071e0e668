"""Kiwi with the model of its package and its default options. It gives morphemes and their tags, and no tree."""

from collections.abc import Iterable
from pathlib import Path

from kiwipiepy import Kiwi


class Analyser:
    def __init__(self, model: Path, workers: int) -> None:
        self.kiwi = Kiwi(num_workers=workers)

    def one(self, text: str) -> object:
        return self.kiwi.tokenize(text)

    def many(self, texts: list[str]) -> Iterable[object]:
        return self.kiwi.tokenize(texts)
