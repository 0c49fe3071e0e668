"""Sentences that measure the model, and so are taught in no way."""

from collections import defaultdict
from collections.abc import Iterable

_KEY = 8  # letters


class HeldOut:
    """Kiwi may cut a text into other sentences than its source does, so a long enough part of one counts too."""

    def __init__(self, texts: Iterable[str]) -> None:
        self._whole = {"".join(text.split()) for text in texts}
        self._holding: defaultdict[str, list[str]] = defaultdict(list)
        for letters in self._whole:
            for start in range(len(letters) - _KEY + 1):
                self._holding[letters[start : start + _KEY]].append(letters)

    def __contains__(self, text: object) -> bool:
        letters = "".join(str(text).split())
        return letters in self._whole or any(letters in whole for whole in self._holding.get(letters[:_KEY], ()))
