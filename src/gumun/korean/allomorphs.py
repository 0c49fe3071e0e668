"""The shapes of each ending and particle, and the one that a treebank writes for them all.

KAIST and Sejong write what is spoken: 가+ㄴ, 먹+은. PKT writes the shape that follows a consonant, as does the common
spelling of the transfer systems and the chart parser. The unified scheme writes an ending as it is after a vowel.
"""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.marks import CLOSING_OF
from gumun.korean.morphemes import Morpheme
from gumun.korean.tagsets import ENDINGS, PARTICLES, common_tag, pkt_tag

_ENDINGS = ENDINGS | {"EAU"}


class Allomorphs(NamedTuple):
    """`start` matches the part of a morpheme that varies, in any of its shapes, and the columns spell that part."""

    tags: frozenset[str]  # PKT's
    start: str
    after_vowel: str
    after_consonant: str
    # Where these spellings depart from the shape after a consonant.
    pkt: str | None = None
    common: str | None = None


# The first row that fits a morpheme is its own.
ALLOMORPHS = (
    # The common spelling makes one ending of a verb's 는다 and an adjective's 다.
    Allomorphs(_ENDINGS, "[ㄴ는](?=[다단달담답댔]|대(?!로))", "ㄴ", "는", common=""),  # 간다, 먹는다; 간단다, 먹는단다
    Allomorphs(_ENDINGS, "[ㄴ은]", "ㄴ", "은"),  # 간, 먹은; 큰데, 좋은데
    Allomorphs(_ENDINGS, "[ㄹ을]", "ㄹ", "을"),  # 갈까, 먹을까
    Allomorphs(_ENDINGS, "[ㅁ음]", "ㅁ", "음"),  # 감, 먹음
    Allomorphs(_ENDINGS, "[ㅂ읍](?=[시사세소쇼])", "ㅂ", "읍"),  # 갑시다, 먹읍시다
    Allomorphs(_ENDINGS, "[ㅂ습읍]", "ㅂ", "습"),  # 갑니다, 먹습니다, and 먹읍니다 until 1988
    Allomorphs(_ENDINGS, "으?(?=[며면려리시]|므로|러$|세요|니까)", "", "으", common=""),  # 가며, 먹으며
    Allomorphs(frozenset({"ECS"}), "으?(?=(나|나마|니|니만큼)$)", "", "으", common=""),  # 먹으나, but 먹나?
    Allomorphs(_ENDINGS, "으(?=.)", "", "으", common=""),  # 좋으냐, 먹으라: without 으, these may be other endings
    Allomorphs(_ENDINGS, "[어아여]", "어", "어"),  # 먹어서, 잡아서, 하여서
    Allomorphs(_ENDINGS, "[었았였ㅆ]", "었", "었"),  # 먹었다, 잡았다, 하였다, 갔다
    Allomorphs(_ENDINGS, "예요$", "에요", "에요"),  # 학교예요, 책이에요
    Allomorphs(_ENDINGS, "죠$", "지요", "지요"),  # 가죠, 가지요
    Allomorphs(PARTICLES, "[가이]$", "가", "이"),  # 비가, 눈이
    Allomorphs(PARTICLES, "께서$", "께서", "께서", common="이"),  # 어머니께서
    Allomorphs(PARTICLES, "[를을ㄹ]$", "를", "을"),  # 나를, 책을, 날
    Allomorphs(PARTICLES, "[는은ㄴ]$", "는", "은"),  # 나는, 책은, 난
    Allomorphs(PARTICLES, "[와과]", "와", "과"),  # 사과와, 감과
    Allomorphs(PARTICLES, "으?(?=로)", "", "으"),  # 차로, 손으로; also 서울로
    Allomorphs(PARTICLES, "이?(?=라고$)", "", "이", pkt="", common=""),  # "가자"라고, "끝"이라고
    Allomorphs(PARTICLES, "이?(?=(나|나마|란|라도|랑|든|든지|든가|야말로)$)", "", "이"),  # 차나, 밥이나
    Allomorphs(frozenset({"PCJ", "PAU"}), "이?(?=[며야]$)", "", "이"),  # 배며 감이며, but not "간다"며
    Allomorphs(PARTICLES, "이(?=[나라랑며든야란])", "", "이"),  # 책이라는: without 이, this may be an ending
    Allomorphs(PARTICLES, "[야아]$", "야", "아"),  # 철수야, 영숙아
)


@lru_cache(maxsize=1 << 12)
def _split(form: str, tag: str) -> tuple[Allomorphs, str, str]:
    """The morpheme's row, the part of it that varies, and the rest."""
    kind = pkt_tag(tag)
    for row in ALLOMORPHS:
        if kind in row.tags and (found := re.match(row.start, form)):
            return row, found.group(), form[found.end() :]
    return Allomorphs(frozenset(), "", "", ""), "", form


def after_vowel(form: str, tag: str) -> str:
    """을 → 를, 습니다 → ㅂ니다. A contraction stays, such as the ㄹ of 날."""
    row, start, rest = _split(form, tag)
    return row.after_vowel + rest if start == row.after_consonant else form


def after_consonant(form: str, tag: str) -> str:
    """를 → 을, ㅂ니다 → 습니다."""
    row, start, rest = _split(form, tag)
    return row.after_consonant + rest if start == row.after_vowel else form


def unified_ending(form: str, tag: str) -> str:
    """습니다 → ㅂ니다, 아서 → 어서."""
    row, _, rest = _split(form, tag)
    return row.after_vowel + rest


def common_morpheme(morpheme: Morpheme) -> Morpheme:
    """The morpheme with its common tag and spelling: 를/jco → 을/PCA. A tag of no known set stays as it is."""
    form, tag = morpheme.form, morpheme.tag
    if tag == "SS" and (form[0] in CLOSING_OF or unicodedata.category(form[0]) in ("Ps", "Pi")):
        return Morpheme(form, "SLQ")
    row, _, rest = _split(form, tag)
    return Morpheme((row.after_consonant if row.common is None else row.common) + rest, common_tag(tag) or tag)


def in_pkt_spelling(morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    """One word's morphemes, with their offsets kept: 오/pvg+면/ecs → 오/VV+으면/ECS."""
    spelled: list[Morpheme] = []
    for morpheme in morphemes:
        tag = pkt_tag(common_morpheme(morpheme).tag if morpheme.tag == "SS" else morpheme.tag) or morpheme.tag
        row, _, rest = _split(morpheme.form, tag)
        form = (row.after_consonant if row.pkt is None else row.pkt) + rest
        # The command of 가라고 is 으라; the 라 of 책이라고 and 아니라고 is another ending.
        is_command = tag in _ENDINGS and form[:1] == "라" and bool(spelled) and spelled[-1].tag in ("VV", "VX", "XSV")
        spelled.append(morpheme._replace(form="으" * is_command + form, tag=tag))
    return spelled
