"""The UPOS that the unified scheme gives to a LEMMA and an XPOS, quickly enough to ask it of every parsed word."""

from collections.abc import Sequence
from functools import lru_cache

from gumun.korean.analysis import take_apart
from gumun.korean.unified_upos import find_upos
from gumun.treebank.morphemes import Morpheme, split_morphemes

# The rules never ask which noun, verb, particle or ending it is, so 학교+에 and 공원+으로 share an answer.
_TAGS_THAT_TELL = ("NNG", "NNP", "NP", "NR", "XR", "SL", "SH", "SN", "VV", "VA", "VC", "XSV", "XSA", "J", "E")
_ANY_FORM = "이"


def upos_by_morphemes(lemmas: Sequence[str], xpos: Sequence[str]) -> list[str]:
    """For each word. It is empty for one without morphemes."""
    by_tags = map(_by_tags, xpos)
    return [found or _by_forms(lemma, tags) for found, lemma, tags in zip(by_tags, lemmas, xpos, strict=True)]


@lru_cache(maxsize=1 << 14)
def _by_tags(xpos: str) -> str:
    tags = xpos.split("+")
    if not all(tag.startswith(_TAGS_THAT_TELL) for tag in tags):
        return ""
    return find_upos(take_apart(tuple([Morpheme(_ANY_FORM, tag) for tag in tags])))


@lru_cache(maxsize=1 << 16)
def _by_forms(lemma: str, xpos: str) -> str:
    if lemma in ("", "_") and xpos in ("", "_"):
        return ""
    forms, tags = lemma.split("+"), xpos.split("+")
    if len(forms) != len(tags) or not all(forms):
        morphemes = split_morphemes(lemma, xpos)
        forms, tags = [morpheme.form for morpheme in morphemes], [morpheme.tag for morpheme in morphemes]
    told = [_ANY_FORM if tag.startswith(_TAGS_THAT_TELL) else form for form, tag in zip(forms, tags, strict=True)]
    return _by_telling_forms(tuple(told), tuple(tags)) if told and all(told) and xpos != "_" else ""


@lru_cache(maxsize=1 << 14)
def _by_telling_forms(forms: tuple[str, ...], tags: tuple[str, ...]) -> str:
    return find_upos(take_apart(tuple(map(Morpheme, forms, tags))))
