"""From the Sejong morpheme tags, which KLUE and the KOMA tagger use too, to UPOS."""

from collections.abc import Sequence
from functools import lru_cache

from gumun.korean.morphemes import Morpheme
from gumun.korean.tagsets import SEJONG_PREDICATES, SEJONG_PUNCTUATION, upos_map

# The tag of a word's first morpheme decides.
BY_STEM = upos_map("Sejong") | {
    "NA": "X",  # what could not be analysed
    "SL": "NOUN",  # DNA
    "SH": "NOUN",  # 春
    "XPN": "NOUN",  # 제, apart from its noun
    "XSN": "NOUN",  # 들, cut off by a quotation mark
    "XSV": "VERB",  # 하다
    "XSA": "ADJ",  # 답다
    "VCP": "AUX",  # 이다
    "MMN": "NUM",  # 한; KLUE tells this and MMA from the other determiners
    "MMA": "ADJ",  # 새
    "JC": "ADP",  # '봄'과
    **dict.fromkeys(["EC", "ETM", "ETN"], "SCONJ"),  # "간다"며
}
# A later morpheme that makes a predicate of the word decides in its place.
BY_DERIVATION = {
    "XSV": "VERB",  # 공부하다
    "VV": "VERB",  # 빛나다
    "XSA": "ADJ",  # 깨끗하다
    "VA": "ADJ",  # 맛있다
    "VCP": "VERB",  # 학생이다, as in the UD treebanks, where the copula is no word of its own
}


def without_punctuation(morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    return [morpheme for morpheme in morphemes if morpheme.tag not in SEJONG_PUNCTUATION]


def sejong_upos(morphemes: Sequence[Morpheme]) -> str:
    return xpos_to_upos("+".join([morpheme.tag for morpheme in morphemes]))


@lru_cache(maxsize=4096)
def xpos_to_upos(xpos: str) -> str:
    """NNG+XSV+EF is a VERB."""
    tags = [tag for tag in xpos.split("+") if tag not in SEJONG_PUNCTUATION]
    if not tags:
        return "PUNCT"
    if tags[0] not in SEJONG_PREDICATES and (derived := next((tag for tag in tags if tag in BY_DERIVATION), None)):
        return BY_DERIVATION[derived]
    # A compound is what its last noun is: 3+개 is a noun and 제+3 a number. A name stays one: 김+씨.
    nouns = [tag for tag in tags if tag in ("NNG", "NNB", "NNP", "NR", "SN", "SL")]
    if nouns and tags[0] not in SEJONG_PREDICATES:
        return "PROPN" if "NNP" in nouns else BY_STEM[nouns[-1]]
    return BY_STEM.get(tags[0], "X")
