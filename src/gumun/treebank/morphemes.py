"""Morphemes, and their `+`-joined spelling in LEMMA and XPOS."""

import re
from typing import NamedTuple

from gumun.korean.morphemes import Morpheme

# No morpheme is empty, so a `+` where one should start is a literal plus.
_MORPHEME = re.compile(r"(.[^+]*)(?:\+|$)", re.DOTALL)
# Takes half the time of a named tuple's constructor, which is written in Python.
_new = tuple.__new__


class Spelled(NamedTuple):
    """Morphemes with their spans in a word, packed. No form or tag among them has a `+`."""

    lemma: str
    xpos: str
    starts: bytes
    ends: bytes

    def __call__(self, shift: int = 0) -> list[Morpheme]:
        lemma, xpos, starts, ends = self
        if len(starts) == 1:
            return [_new(Morpheme, (lemma, xpos, starts[0] + shift, ends[0] + shift))]
        return [
            _new(Morpheme, (form, tag, start + shift, end + shift))
            for form, tag, start, end in zip(lemma.split("+"), xpos.split("+"), starts, ends)  # noqa: B905, as strict is slow
        ]


def split_morphemes(lemma: str, xpos: str) -> list[Morpheme]:
    """Pair 사+ㄴ with pvg+etm. Columns that cannot be paired give one morpheme that holds both whole."""
    if xpos == "_":
        return []
    tags = [tag for tag in xpos.split("+") if tag]
    if len(tags) == 1:
        return [Morpheme(lemma, tags[0])]
    forms = lemma.split("+")
    if len(forms) != len(tags) or "" in forms:
        forms = _MORPHEME.findall(lemma)
    if len(forms) != len(tags):  # C+++를: the pluses close a morpheme
        forms = re.split(r"\+(?!\+)(?=.)", lemma)
    if len(forms) != len(tags) or "" in forms:
        return [Morpheme(lemma, xpos)]
    return [_new(Morpheme, (form, tag, None, None)) for form, tag in zip(forms, tags, strict=True)]
