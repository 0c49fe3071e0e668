"""Kiwi's tokens as morphemes."""

from typing import Any

from gumun.treebank.morphemes import Morpheme

# Kiwi leaves the typo in an ending: 했엇다, 갔겟지.
_MISSPELLED_ENDINGS = {"엇": "었", "앗": "었", "엿": "었", "겟": "겠"}


def morpheme_of(token: Any) -> Morpheme:
    """The tag loses Kiwi's mark of regular or irregular conjugation: VV-I becomes VV."""
    form = _MISSPELLED_ENDINGS.get(token.form, token.form) if token.tag == "EP" else token.form
    return Morpheme(form, token.tag.partition("-")[0])
