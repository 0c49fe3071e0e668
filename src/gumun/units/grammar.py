"""Which unit may modify which (Kanayama et al. 2014, Tables 2 and 3), in the common tags.

The rules aim at coverage and leave the choice to the statistics. The first rule that fits the end of the modifier
decides. They were written from the paper and from the training split of head-final Kaist.
"""

from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.word_classes import COORDINATORS
from gumun.units.attributes import Unit

_WITH = frozenset({"함께", "같이", "달리", "더불어", "마찬가지", "반대", "대조"})
# Nouns that close an adverbial phrase without a particle, and so start no compound.
ADVERBIAL_NOUNS = "때 이때 후 이후 뒤 경우 동안 가운데 결과 만큼 데 대로 채 날 반면 이래 무렵"
# Nouns that do so as often as not.
TIME_NOUNS = "년 월 일 오늘 오늘날 당시 다음 전 중 등 사실"

TARGETS: dict[str, Callable[[Unit], bool]] = {
    "noun": lambda unit: unit.is_noun,
    "predicate": lambda unit: unit.is_predicate,
    # A topic reaches past an adjective that only describes the next noun: 하늘은 (넓은) 바다와 같다.
    "clause": lambda unit: unit.is_predicate and not (unit.head.tag == "VJ" and unit.function_words == "은"),
    "adverb": lambda unit: unit.head.tag == "ADV",
    "determiner": lambda unit: unit.head.tag == "DAN",
    "bound-noun": lambda unit: unit.first.tag == "NNX",
    "together": lambda unit: unit.head.form in _WITH,
    "until": lambda unit: "까지" in unit.function_words,
    "nominalised": lambda unit: "기" in unit.function_words.split("+") or "음" in unit.function_words.split("+"),
    "anything": lambda unit: True,
}


class Rule(NamedTuple):
    """A unit whose last morpheme has one of `tags`, and of `forms` if any are given, may modify the `targets`."""

    tags: str
    forms: str
    targets: str
    example: str
    languages: str = "ko ja"


RULES = (
    Rule("PCA", "", "predicate", "아내가 > 샀다"),
    Rule("PAN", "", "noun predicate", "私の > 買った, where の stands for が", "ja"),
    Rule("PAN", "", "noun nominalised", "프랑스의 > 가방"),
    Rule("PCJ", "", "noun nominalised together", "사과와 > 배"),
    Rule("PAD", "과", "predicate together", "친구와 > 함께"),
    Rule("PAD", "에서", "predicate until", "서울에서 > 부산까지"),
    Rule("PAD", "", "predicate", "친구에게 > 보였다"),
    Rule("PAU", "부터", "predicate until", "아침부터 > 저녁까지"),
    Rule("PAU", "은", "clause together", "아내는 > 샀다"),
    Rule("PAU", "", "predicate", "아내도 > 샀다"),
    Rule("EAN", "", "noun nominalised", "산 > 가방"),
    Rule("ECS", "", "predicate", "사서 > 보였다"),
    Rule("EFN", "", "predicate bound-noun", "'간다' > 하였다"),
    Rule("ENM", "", "predicate noun", "사기 > 때문에"),
    Rule("DAN", "", "noun", "그 > 가방"),
    Rule("ADC", " ".join([*COORDINATORS, "즉"]), "noun predicate", "및 > 배"),
    Rule("ADC IJ LST", "", "clause", "그러나 > 샀다"),
    Rule(
        "ADV", "가장 더 아주 매우 훨씬 너무 좀 좀더 조금 거의 보다 더욱 한층 한결 꽤", "predicate adverb", "아주 > 잘"
    ),
    Rule("ADV", "바로 이른바 소위 오직 특히 또", "predicate noun determiner", "이른바 > 명품"),
    Rule("ADV", "", "predicate", "잘 > 간다"),
    Rule("NNC NNX", ADVERBIAL_NOUNS, "predicate", "올 때 > 샀다"),
    Rule("NNC NPR NNX NPN NNU NFW XSF XPF", "", "noun predicate", "여행 > 가방, 오늘 > 간다"),
)
# Symbols, bare stems and tags of no known set.
FALLBACK = Rule("", "", "anything", "※ > 주의")


@lru_cache(maxsize=1 << 16)
def rule_for(unit: Unit, language: str) -> Rule:
    for rule in RULES:
        fits = unit.last.tag in rule.tags.split() and (not rule.forms or unit.last.form in rule.forms.split())
        if fits and language in rule.languages.split():
            return rule
    return FALLBACK


def modifiable(units: list[Unit], language: str) -> list[list[int]]:
    """For each unit, the indices of the later units that its rule admits."""
    kinds = [_kinds(unit) for unit in units]
    admitted = []
    for index, unit in enumerate(units[:-1]):
        targets = rule_for(unit, language).targets.split()
        admitted.append([later for later in range(index + 1, len(units)) if not kinds[later].isdisjoint(targets)])
    return admitted


@lru_cache(maxsize=1 << 16)
def _kinds(unit: Unit) -> frozenset[str]:
    return frozenset(kind for kind, fits in TARGETS.items() if fits(unit))
