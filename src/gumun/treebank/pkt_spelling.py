"""KAIST's and Sejong's morphemes as the Penn Korean Treebank writes them.

PKT has one spelling for each particle and ending, the one that follows a consonant: 가면 is 가/VV+으면/ECS.
"""

import re
from collections.abc import Sequence

from gumun.korean.tagsets import ENDINGS, PARTICLES, common_morpheme
from gumun.treebank.morphemes import Morpheme

# The first pattern that fits respells the start of the morpheme.
ENDING_SPELLINGS = (
    (re.compile("^ㄴ(?=다)"), "는"),  # 간다 → 는다
    (re.compile("^ㄴ"), "은"),  # 간, 큰데 → 은, 은데
    (re.compile("^ㄹ"), "을"),  # 갈까 → 을까
    (re.compile("^ㅁ"), "음"),  # 감 → 음
    (re.compile("^ㅂ(?=시)"), "읍"),  # 갑시다 → 읍시다
    (re.compile("^ㅂ"), "습"),  # 갑니다 → 습니다
    (re.compile("^[아여]"), "어"),  # 잡아서 → 어서
    (re.compile("^[았였ㅆ]"), "었"),
    (re.compile("^(?=[며면므려러리]|시$|세요|니까)"), "으"),  # 가며, 가려고, 가시다 → 으며, 으려고, 으시
)
# These take 으 when they join clauses (먹으나), but not when they ask (먹나).
CONNECTIVES = ("나", "나마", "니", "니만큼")
PARTICLE_SPELLINGS = (
    (re.compile("^가$"), "이"),
    (re.compile("^[를ㄹ]$"), "을"),
    (re.compile("^[는ㄴ]$"), "은"),
    (re.compile("^와"), "과"),
    (re.compile("^(?=로)"), "으"),  # 로서 → 으로서
    (re.compile("^(?=(나|나마|란|라도|랑|며|든|든지|든가|야말로)$)"), "이"),
    (re.compile("^이(?=라고$)"), ""),
)
# Where PKT draws a line that the common inventory does not.
TAGS = {"ecx": "EAU", "EAU": "EAU", "jcv": "PCA", "JKV": "PCA"}  # the 고 of 먹고 있다; the 아 of 영숙아


def in_pkt_spelling(morphemes: Sequence[Morpheme]) -> list[Morpheme]:
    """One word's morphemes, with their offsets kept: 오/pvg+면/ecs → 오/VV+으면/ECS."""
    spelled: list[Morpheme] = []
    for morpheme in morphemes:
        form, tag = morpheme.form, TAGS.get(morpheme.tag) or common_morpheme(morpheme).tag
        if tag in PARTICLES:
            form = "아" if (form, tag) == ("야", "PCA") else _respell(form, PARTICLE_SPELLINGS)
        elif tag in ENDINGS or tag == "EAU":
            takes_eu = (tag == "ECS" and form in CONNECTIVES) or _is_command(form, spelled)
            form = "으" + form if takes_eu else _respell(form, ENDING_SPELLINGS)
        spelled.append(morpheme._replace(form=form, tag=tag))
    return spelled


def _is_command(ending: str, before: Sequence[Morpheme]) -> bool:
    """가라고 has 으라; the 라 of 책이라고 and 아니라고 is another ending."""
    return ending.startswith("라") and bool(before) and before[-1].tag in ("VV", "VX", "XSV")


def _respell(form: str, spellings: Sequence[tuple[re.Pattern[str], str]]) -> str:
    return next((pattern.sub(spelling, form) for pattern, spelling in spellings if pattern.match(form)), form)
