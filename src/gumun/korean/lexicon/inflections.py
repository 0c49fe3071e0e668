"""The shapes that a stem takes under its conjugation class, and whether a word is one of its inflections."""

from collections.abc import Iterator
from enum import IntFlag, auto
from functools import lru_cache

from gumun.korean.allomorphs import unified_ending
from gumun.korean.conjugation import guess_conjugation, other_spellings, spell_eojeol
from gumun.korean.hangul import is_syllable, split_syllable


class Shape(IntFlag):
    """How a stem is written before an ending. A shape includes what the ending adds to its last syllable."""

    PLAIN = auto()  # 먹, 가
    PLAIN_IRREGULAR = auto()  # the 걷 of 걷고, which changes before a vowel
    PLAIN_RIEUL = auto()  # the 걸 of 걸고
    RIEUL_FOR_DIGEUT = auto()  # 걸 from 걷
    SIOT_DROPPED = auto()  # 부 from 붓
    RIEUL_DROPPED = auto()  # 사 from 살
    U_FOR_BIEUP = auto()  # 도우, 도운, 도와 from 돕
    HIEUH_DROPPED = auto()  # 파라, 파란, 파래 from 파랗
    CLOSED = auto()  # 산 from 사
    RIEUL_CLOSED = auto()  # 산 from 살
    CONTRACTED = auto()  # 봐 and 봤 from 보, 해 from 하
    EU_DROPPED = auto()  # 써 from 쓰, 몰라 from 모르, and also 퍼 from 푸


# By class: the shape of the stem as listed, before 면 or 니, closed by an ending's consonant, and fused with 어.
_SHAPES = {
    "ㄷ": (Shape.PLAIN_IRREGULAR, *[Shape.RIEUL_FOR_DIGEUT] * 3),
    "ㅅ": (Shape.PLAIN_IRREGULAR, *[Shape.SIOT_DROPPED] * 3),
    "ㅂ": (Shape.PLAIN_IRREGULAR, *[Shape.U_FOR_BIEUP] * 3),
    "ㅎ": (Shape.PLAIN_IRREGULAR, *[Shape.HIEUH_DROPPED] * 3),
    "ㄹ": (Shape.PLAIN_RIEUL, Shape.RIEUL_DROPPED, Shape.RIEUL_CLOSED, Shape.PLAIN_RIEUL),
    **dict.fromkeys(("으", "르", "러", "우"), (Shape.PLAIN, Shape.PLAIN, Shape.CLOSED, Shape.EU_DROPPED)),
    **dict.fromkeys(("regular", "여"), (Shape.PLAIN, Shape.PLAIN, Shape.CLOSED, Shape.CONTRACTED)),
}
# An ending changes at most so many syllables of a stem: 모르 → 몰라.
_CHANGING = 2
# Shortenings that the standard admits beside the full form: the end of the stem, the start of the ending, and both.
_SHORT_FORMS = (
    ("말", "어", "마"),  # 하지 마
    ("말", "라", "마라"),
    ("놓", "어", "놔"),
    ("놓", "었", "놨"),
    ("아니", "야", "아냐"),
    ("아니", "에", "아녜"),
    ("하", "지", "치"),  # 원치
    ("하", "지", "지"),  # 생각지
    ("하", "게", "케"),  # 가능케
    ("하", "도", "토"),  # 검토토록
)


def stem_shapes(stem: str, conjugation: str) -> Iterator[tuple[str, Shape]]:
    """걷 of the class ㄷ gives 걷 and 걸."""
    kept = stem[:-_CHANGING]
    return ((kept + end, shape) for end, shape in _shapes_of_end(stem[-_CHANGING:], conjugation))


@lru_cache(maxsize=1 << 12)
def _shapes_of_end(stem: str, conjugation: str) -> list[tuple[str, Shape]]:
    plain, opened, closed, fused = _SHAPES[conjugation]
    found = [(stem, plain)]
    # The syllables of an ending that stays apart are cut off again. The 우 of 도우니 counts to the stem.
    length = len(stem) + (conjugation == "ㅂ")
    for ending in ("니까", "ㄴ", "ㄹ", "ㅁ", "ㅂ시다", "어", "었"):
        for spelled in _spellings(stem, conjugation, ending, "EC"):
            shape = opened if ending == "니까" else fused if ending in "어었" else closed
            if spelled[:length] != stem or (spelled == stem and shape == fused):  # the 가 of 가서 holds an 어
                found.append((spelled[:length], shape))
    return found


def _spellings(stem: str, conjugation: str, ending: str, tag: str) -> list[str]:
    ending = unified_ending(ending, tag) if ending[0] in "아았여였ㅆ" else ending
    spelled = [spell_eojeol([(stem, "VV"), (ending, tag)], conjugation)]
    if ending[0] in "어었":
        spelled += [one + ending[1:] for one in other_spellings(stem, ending[0])]
    shortened = [(end, short) for end, start, short in _SHORT_FORMS if stem.endswith(end) and ending[0] == start]
    return spelled + [stem.removesuffix(end) + short + ending[1:] for end, short in shortened]


def is_respelled(written: str, stem: str) -> bool:
    """Whether no class would write the stem so, as in 머거 for 먹어.

    But 닫 would give 달아, were it like 듣.
    """
    coda = split_syllable(stem[-1])[2] if is_syllable(stem[-1]) else ""
    conjugations = {guess_conjugation(stem), coda if coda in ("ㄷ", "ㅂ", "ㅅ") else "regular"}
    return not any(written.startswith(shape) for one in conjugations for shape, _ in stem_shapes(stem, one))


def is_inflection(written: str, stem: str, conjugation: str, ending: str, tag: str) -> bool:
    """Whether the stem and the ending are written so: 실어 is 싣+어, and 걸은 is not 걸+은.

    Past the stem only the next consonant counts, since people play with endings (먹구) and the next may fuse (가셨).
    """
    kept, end = stem[:-_CHANGING], stem[-_CHANGING:]
    return written.startswith(kept) and _seam(written[len(kept) :], len(end)) in _seams(end, conjugation, ending, tag)


@lru_cache(maxsize=1 << 14)
def _seams(stem: str, conjugation: str, ending: str, tag: str) -> list[str]:
    return [_seam(spelled, len(stem)) for spelled in _spellings(stem, conjugation, ending, tag)]


def _seam(written: str, stem_length: int) -> str:
    following = written[stem_length : stem_length + 1]
    return written[:stem_length] + (split_syllable(following)[0] if is_syllable(following) else following)
