"""All that a lexicon says of each string of syllables: the words that it is, and the stems that it may show."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from enum import IntFlag, auto
from typing import NamedTuple

from gumun.korean.allomorphs import after_vowel
from gumun.korean.conjugation import CONJUGATIONS, guess_conjugation
from gumun.korean.hangul import CODAS
from gumun.korean.lexicon import Entry
from gumun.korean.lexicon.inflections import stem_shapes
from gumun.korean.tagsets import ENDINGS, PARTICLES, common_tag, is_stem, sejong_tag


class Kind(IntFlag):
    NOUN = auto()  # 가방
    NAME = auto()  # 프랑스
    BOUND_NOUN = auto()  # 것
    PRONOUN = auto()  # 우리
    NUMERAL = auto()  # 둘
    ROOT = auto()  # 깨끗
    ACTION = auto()  # the 공부 of 공부하다, and the 발견 of 발견되다
    STATE = auto()  # the 중요 of 중요하다
    ADVERB = auto()  # 잘
    DETERMINER = auto()  # 새
    INTERJECTION = auto()  # 아
    VERB = auto()  # in any of its shapes: 돕, 도와
    ADJECTIVE = auto()  # 파랗, 파래
    UNCLASSED = auto()  # a stem without a class. Word lists that give none also hold dialect and joined verbs.
    AFTER_NOUN = auto()  # a particle, a suffix or the copula: 에서, 들, 입
    ENDING = auto()  # 었, 다, and the 니다 of 갑니다


class Reading(NamedTuple):
    """Three sets of at most 16 flags."""

    kinds: int = 0
    shapes: int = 0
    # For a stem as it is listed: a flag for each of its CONJUGATIONS, and LISTED_STEM.
    classes: int = 0


LISTED_STEM = 1 << len(CONJUGATIONS)
# Some dictionaries say only that a word is a particle, an ending or an affix.
COARSE_TAGS = {"J": Kind.AFTER_NOUN, "E": Kind.ENDING, "X": Kind(0)}
_KINDS = {
    "NNC": Kind.NOUN,
    "NPR": Kind.NAME,
    "NNX": Kind.BOUND_NOUN,
    "NPN": Kind.PRONOUN,
    "NNU": Kind.NUMERAL,
    "ADV": Kind.ADVERB,
    "ADC": Kind.ADVERB,
    "DAN": Kind.DETERMINER,
    "IJ": Kind.INTERJECTION,
    "VV": Kind.VERB,
    "VX": Kind.VERB,
    "VJ": Kind.ADJECTIVE,
    **dict.fromkeys((*PARTICLES, "XSF", "CO"), Kind.AFTER_NOUN),
    **dict.fromkeys(ENDINGS, Kind.ENDING),
}


def kind_of(tag: str) -> Kind:
    """For a tag of any known set."""
    if tag in COARSE_TAGS:
        return COARSE_TAGS[tag]
    return Kind.ROOT if sejong_tag(tag) == "XR" else _KINDS.get(common_tag(tag) or "", Kind(0))


def conjugations_in(classes: int) -> list[str]:
    return [name for at, name in enumerate(CONJUGATIONS) if classes >> at & 1]


def index_readings(entries: Collection[Entry]) -> dict[str, Reading]:
    classed = {entry.form for entry in entries if entry.conjugation}
    found: defaultdict[str, Reading] = defaultdict(Reading)
    for entry in entries:
        if entry.conjugation or entry.form not in classed or not is_stem(entry.tag):
            for form, new in _readings(entry):
                found[form] = Reading(*map(int.__or__, found[form], new))
    return {form: reading for form, reading in found.items() if any(reading)}


def _readings(entry: Entry) -> Iterator[tuple[str, Reading]]:
    form, tag, conjugation = entry
    kind = kind_of(tag)
    if is_stem(tag):
        own_class = 1 << CONJUGATIONS.index(conjugation) if conjugation else 0
        yield form, Reading(classes=LISTED_STEM | own_class)
        if len(form) > 2 and form[-1] in "하되":  # thousands, whose last syllable is always inflected alike
            yield form[:-1], Reading(Kind.STATE if kind == Kind.ADJECTIVE else Kind.ACTION)
        else:
            for written, shape in stem_shapes(form, conjugation or guess_conjugation(form)):
                yield written, Reading(kind, shape) if conjugation else Reading(Kind.UNCLASSED)
        return
    yield form, Reading(kind)
    if common_tag(tag) == "CO":
        yield from ((written, Reading(kind)) for written, _ in stem_shapes(form, "regular"))
    elif kind == Kind.ENDING and (short := after_vowel(form, tag))[1:] and short[0] in CODAS:
        yield short[1:], Reading(kind)  # its first letter closes the stem
