"""A root that is no word makes one stem with its suffix: 깨끗하/VA, but 중요/NNG+하/XSA.

KLUE and the corpora of the National Institute of Korean Language do so. Kaist tags every root as a noun, so roots.txt
lists those that are not. It is model-labelled: Kiwi took them for roots more often than for nouns.
"""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from gumun.treebank.morphemes import Morpheme

_STEM_TAGS = {"XSA": "VA", "XSV": "VV"}


@cache
def _roots() -> frozenset[str]:
    return frozenset(Path(__file__).with_suffix(".txt").read_text("utf-8").split())


def join_roots(morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    joined: list[Morpheme] = []
    for morpheme in morphemes:
        if joined and morpheme.tag in _STEM_TAGS and _is_bound(joined[-1], morpheme):
            morpheme = Morpheme(joined.pop().form + morpheme.form, _STEM_TAGS[morpheme.tag])
        joined.append(morpheme)
    return joined


def _is_bound(root: Morpheme, suffix: Morpheme) -> bool:
    return root.tag == "XR" or (root.tag == "NNG" and suffix[:2] == ("하", "XSA") and root.form in _roots())
