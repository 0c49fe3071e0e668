"""The UPOS that the unified scheme gives to a LEMMA and an XPOS, quickly enough to ask it of every parsed word."""

import re
from collections.abc import Sequence
from functools import lru_cache

from gumun.korean.analysis import take_apart
from gumun.korean.unified_upos import find_upos
from gumun.treebank.morphemes import Morpheme, split_morphemes

# The rules ask which word it is only of a lone stem of a closed class (및, 두, %), of 지다 and 하다, and of 적이다.
_FORMS_TELL = re.compile(r"^(?:M\w+|NNB|SW)(?:\+[JE]\w+)*$|VX|XSN\+VCP|\bS[FPSEO]|^_?$")


def upos_by_morphemes(lemmas: Sequence[str], xpos: Sequence[str]) -> list[str]:
    """For each word. It is empty for one without morphemes."""
    by_tags = map(_by_tags, xpos)
    return [found or _by_forms(lemma, tags) for found, lemma, tags in zip(by_tags, lemmas, xpos, strict=True)]


@lru_cache(maxsize=1 << 14)
def _by_tags(xpos: str) -> str:
    return "" if _FORMS_TELL.search(xpos) else _find([Morpheme("가", tag) for tag in xpos.split("+")])


@lru_cache(maxsize=1 << 16)
def _by_forms(lemma: str, xpos: str) -> str:
    morphemes = split_morphemes(lemma, xpos) if xpos not in ("", "_") else []
    return _find(morphemes) if morphemes and all(morpheme.form for morpheme in morphemes) else ""


def _find(morphemes: Sequence[Morpheme]) -> str:
    # Their own caches would only keep a second copy of each word, for the garbage collector to walk through.
    return find_upos.__wrapped__(take_apart.__wrapped__(tuple(morphemes)))
