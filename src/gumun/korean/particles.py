"""The particles, and what else may follow a noun or a quotation, for rules that see text without its tags."""

import re
from functools import cache

from gumun.korean.allomorphs import after_vowel
from gumun.korean.word_classes import FORMS_OF_DOE, FORMS_OF_HA

DATIVES = ("에게", "한테", "께")  # 친구에게
COMITATIVES = ("과", "와", "하고", "이랑", "랑")  # "with" in 친구와 가다, and "and" in 사과와 배
QUOTATIVES = ("고", "라고", "이라고")  # "간다"고
LIMITS = ("부터", "까지", "마다")  # 내일까지

# By Sejong tag. The allomorph table adds the shapes after a vowel. 보고 and 치고 are left out, as mostly verbs.
PARTICLES = {
    "JKS": "이 께서",  # 눈이
    "JKO": "을",  # 밥을
    "JKG": "의",  # 한국의
    "JKB": "에 엔 에서 서 에다 에다가 으로 으론 론 으로서 으로써 처럼 같이 보다 만큼 더러 "
    + " ".join(DATIVES + COMITATIVES),
    "JKV": "아 여",  # 영숙아
    "JKQ": f"이라 이라는 {' '.join(QUOTATIVES)}",  # "끝"이라는
    "JC": "이나 이며 이든 이든지",  # 밥이나 빵
    "JX": f"은 도 만 뿐 요 조차 마저 밖에 대로 커녕 이나마 이라도 이란 이야 이야말로 {' '.join(LIMITS)}",
}
# No other particle follows these: 학교에서도, but 도서 is a noun.
_FINAL = frozenset("은는도의이가을를")
# Where no tag tells, these are more often words: 나도 갈게, 아 진짜, 같이 가자.
_MOSTLY_WORDS = frozenset([*"나아야여요고서라", "같이"])
# These start no word, so they are particles even after a space.
_NEVER_WORDS = ("을", "를", "는", "에", "한테", "으로", "처럼", *LIMITS)
# Before the particles: 학생들, 선생님, 철수씨, 정신적.
_NOUN_SUFFIXES = "들님씨적"
# Whatever starts with one of these is the copula or a light verb with its endings: 학교였다, 공부합니다.
_PREDICATE_STARTS = f"였예입인일임{FORMS_OF_HA}{FORMS_OF_DOE}"

# What makes a quotation part of a clause though a space follows it: "가자." 하고 말했다.
QUOTING = (
    r"(?:이?[라란]|[고며]|이?라(?:고[도는요]?|는|며|면서|던[가지]?|든[가지]|니)"
    r"|[하했](?:고[는도]?|며|면서|는데?|더니|니|던|였다|다)|등(?:[의을이은과에]|으로)?)(?!\w)"
)
# The syllables of particles and endings that hardly any word starts with (사람⏎들을), that mostly end their word
# (사람을⏎보았다), and that hardly ever do (먹었⏎다).
START_NO_WORD = "을를는은에의며게께던든들록럼렇랑러려른면니습써았었였했됐겠졌렸왔갔님데도로으란까터요죠냐됩된될됨"
END_A_WORD = "을를는은며된될할던른께럼록게에의와서고면및"
END_NO_WORD = "으습았었였했됐겠졌렸왔갔있없않되하"
# A particle or ending that hardly any noun ends like, and that no sentence ends in: 꽃이 들판에⏎피었다.
UNFINISHED = "[^ ][을를에는은며]|에서|에게|으로"


def _any_particle(*without: frozenset[str]) -> str:
    """A pattern that tries them from the longest down."""
    forms = {shape for tag, row in PARTICLES.items() for one in row.split() for shape in (one, after_vowel(one, tag))}
    return "|".join(sorted(forms.difference(*without), key=len, reverse=True))


@cache
def _run_of_particles() -> re.Pattern[str]:
    # No step is taken back (*+), since a long run can be cut in countless ways.
    return re.compile(f"(?!에이|$)님?(?:{_any_particle(_FINAL, _MOSTLY_WORDS)})*+[{''.join(_FINAL)}]?")


@cache
def _rest_of_noun() -> re.Pattern[str]:
    return re.compile(f"(?:[{_PREDICATE_STARTS}].*|{_any_particle()}|[{_NOUN_SUFFIXES}다])++")


def are_particles(text: str, after_space: bool = False) -> bool:
    """Whether the text is surely a run of particles, or 님 with any: 를, 에서부터는, 님이, but not the cry 에이."""
    return (not after_space or text.startswith(_NEVER_WORDS)) and _run_of_particles().fullmatch(text) is not None


def may_follow_noun(text: str) -> bool:
    """Whether the text can be the rest of a noun's eojeol: 들에게, 였다, or the 다 of 학교다."""
    return _rest_of_noun().fullmatch(text) is not None
