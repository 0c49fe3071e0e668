"""Kiwi with the model of its package and its default options. It gives morphemes and their tags, and no tree."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from kiwipiepy import Kiwi


class Analyser:
    def __init__(self, model: Path, workers: int) -> None:
        self.kiwi = Kiwi(num_workers=workers)

    def one(self, text: str) -> object:
        return self.kiwi.tokenize(text)

    def many(self, texts: list[str]) -> Iterable[object]:
        return self.kiwi.tokenize(texts)

    def analyse(self, texts: list[str]) -> list[dict[str, Any]]:
        found = self.kiwi.split_into_sents(texts, return_tokens=True, return_sub_sents=False)
        return [
            {
                "sentences": [sentence.text for sentence in sentences],
                "morphemes": [(token.form, token.tag) for sentence in sentences for token in sentence.tokens],
                "starts": [token.start for sentence in sentences for token in sentence.tokens],
                # Its way to restore spaces is a second analysis, which only unspaced text is worth.
                "spaced": text if " " in text else self.kiwi.space(text),
            }
            for text, sentences in zip(texts, found, strict=True)
        ]
