"""The words that exist, as a dictionary lists them."""

from typing import NamedTuple


class Entry(NamedTuple):
    """A noun or other word as it is written, or a predicate's stem: `Entry("걷", "VV", "ㄷ")`."""

    form: str
    tag: str  # a Sejong tag
    conjugation: str = ""  # regular, 여, ㄷ, ㅂ, ㅅ, ㅎ, 르, 러, 우, ㄹ or 으; empty where the dictionary does not say
