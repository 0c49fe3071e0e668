"""gumun's ready model, through its Python interface. It finds the cores that it may use by itself."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

import gumun


def analyse_with(nlp: "gumun.Pipeline", texts: list[str]) -> list[dict[str, Any]]:
    return [
        {
            "sentences": [document.text[s.words[0].start : s.words[-1].end] for s in document.sentences],
            "morphemes": [m[:2] for s in document.sentences for word in s.words for m in word.morphemes],
        }
        for document in nlp.pipe(texts)
    ]


class Analyser:
    def __init__(self, model: Path, workers: int) -> None:
        self.nlp = gumun.load()

    def one(self, text: str) -> object:
        return self.nlp(text)

    def many(self, texts: list[str]) -> Iterable[object]:
        return self.nlp.pipe(texts)
