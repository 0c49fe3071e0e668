"""gumun's ready model, through its Python interface. It finds the cores that it may use by itself."""

from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import gumun

if TYPE_CHECKING:
    from gumun.pipeline import Pipeline
    from gumun.treebank.document import Document


def analyse_with(nlp: "Pipeline", texts: list[str]) -> list[dict[str, Any]]:
    return [
        {
            "sentences": [document.text[s.words[0].start : s.words[-1].end] for s in document.sentences],
            "morphemes": [m[:2] for s in document.sentences for word in s.words for m in word.morphemes],
            "starts": [word.start for s in document.sentences for word in s.words for _ in word.morphemes],
            "spaced": " ".join(document.text[word.start : word.end] for s in document.sentences for word in s.words),
        }
        for document in nlp.pipe(texts)
    ]


class Analyser:
    def __init__(self, model: Path, workers: int) -> None:
        self.nlp = gumun.load("kaist")

    def one(self, text: str) -> object:
        return _read(self.nlp(text))

    def many(self, texts: list[str]) -> Iterable[object]:
        return map(_read, self.nlp.pipe(texts))


def _read(document: "Document") -> list[tuple[Any, ...]]:
    """Words and morphemes are made only when they are read, so the timing has to read them all."""
    words = (word for sentence in document.sentences for word in sentence.words)
    return [(word.form, word.upos, word.head, word.deprel, word.morphemes) for word in words]
