"""The PKT, KAIST, Sejong and JUMAN tag sets on one inventory, so that a rule is written once.

The inventory is the Penn Korean Treebank's, as in Kanayama et al. (2014), less EAU: only KAIST tells the ending before
an auxiliary from the other connective endings.
"""

import re
import unicodedata
from collections.abc import Collection
from typing import NamedTuple

from gumun.treebank.morphemes import Morpheme


class Equivalents(NamedTuple):
    """The tags that a common tag stands for, apart from the PKT tag of the same name."""

    kaist: str = ""
    sejong: str = ""
    juman: str = ""


INVENTORY = {
    "NNC": Equivalents("ncn ncpa ncps ncr", "NNG XR NF NA", "名詞 未定義語"),  # common noun: 가방
    "NPR": Equivalents("nq nqpa nqpb nqpc nqq", "NNP", "名詞-固有名詞 名詞-人名 名詞-地名 名詞-組織名"),  # 프랑스
    "NNX": Equivalents("nbn nbu nbs", "NNB", "名詞-形式名詞 名詞-副詞的名詞 接尾辞-名詞性名詞助数辞"),  # 것, 개
    "NPN": Equivalents("npp npd", "NP", "指示詞"),  # pronoun: 우리
    "NNU": Equivalents("nnc nno", "NR SN", "名詞-数詞"),  # numeral: 둘
    "NFW": Equivalents("f", "SL SH", "未定義語-アルファベット"),  # foreign word: TV
    "VV": Equivalents("pvg pvd", "VV NV", "動詞"),  # verb: 사
    "VJ": Equivalents("paa pad", "VA VCN", "形容詞"),  # adjective: 크
    "VX": Equivalents("px", "VX", "助動詞 接尾辞-動詞性接尾辞 接尾辞-形容詞性述語接尾辞"),  # auxiliary: 싶
    "CO": Equivalents("jp", "VCP", "判定詞"),  # copula: 이
    "ADV": Equivalents("mag mad xsa", "MAG", "副詞 指示詞-副詞形態指示詞"),  # adverb: 잘; the 히 of 분명히
    "ADC": Equivalents("maj", "MAJ", "接続詞"),  # conjunction: 그러나
    "DAN": Equivalents("mma mmd", "MM MMA MMD MMN", "連体詞 指示詞-連体詞形態指示詞"),  # determiner: 그
    "IJ": Equivalents("ii", "IC", "感動詞"),  # interjection: 아
    "LST": Equivalents(),  # list marker: 가.
    "PCA": Equivalents("jcs jco jcc", "JKS JKO JKC", "助詞-格助詞"),  # case particle: 이, 을
    "PAD": Equivalents("jca jct jcr jcv", "JKB JKQ JKV"),  # adverbial particle: 에게
    "PAN": Equivalents("jcm", "JKG"),  # adnominal particle: 의
    "PCJ": Equivalents("jcj", "JC", "助詞-接続助詞"),  # conjunctive particle: 과
    "PAU": Equivalents("jxt jxc jxf", "JX", "助詞"),  # auxiliary particle: 은, 도
    "EPF": Equivalents("ep", "EP"),  # prefinal ending: 었
    "EFN": Equivalents("ef", "EF", "助詞-終助詞"),  # final ending: 다
    "ECS": Equivalents("ecc ecs ecx", "EC"),  # connective ending: 고
    "EAN": Equivalents("etm", "ETM"),  # adnominal ending: 는
    "ENM": Equivalents("etn", "ETN", "接尾辞-名詞性述語接尾辞"),  # nominal ending: 기
    "XPF": Equivalents("xp", "XPN", "接頭辞"),  # prefix: 제
    "XSF": Equivalents("xsn", "XSN", "接尾辞"),  # nominal suffix: 들
    "XSV": Equivalents("xsv", "XSV"),  # verbalising suffix: the 하 of 공부하다
    "XSJ": Equivalents("xsm", "XSA", "接尾辞-形容詞性名詞接尾辞"),  # adjectivising suffix: the 하 of 중요하다
    "SCM": Equivalents("sp", "SP", "特殊-読点"),  # comma
    "SFN": Equivalents("sf", "SF", "特殊-句点"),  # full stop
    "SLQ": Equivalents("sl", "", "特殊-括弧始"),  # opening quote or bracket
    "SRQ": Equivalents("sr", "SS", "特殊-括弧終"),  # closing quote or bracket
    "SSY": Equivalents("su sd se sy", "SE SO SW", "特殊"),  # other symbol
}

NOUNS = frozenset({"NNC", "NPR", "NNX", "NPN", "NNU", "NFW"})
PREDICATES = frozenset({"VV", "VJ", "VX", "CO", "XSV", "XSJ"})
PARTICLES = frozenset({"PCA", "PAD", "PAN", "PCJ", "PAU"})
ENDINGS = frozenset({"EPF", "EFN", "ECS", "EAN", "ENM"})
PUNCTUATION = frozenset({"SCM", "SFN", "SLQ", "SRQ", "SSY"})

# The four sets spell no tag alike with different meanings, so one table serves them all.
_COMMON = {"EAU": "ECS"} | {
    tag: common for common, row in INVENTORY.items() for tag in [common, *" ".join(row).split()]
}

# Treebanks differ in the allomorph that they write: 사+ㄴ in KAIST is 사+은 in PKT.
_PARTICLE_ALLOMORPHS = {
    "가": "이", "께서": "이", "를": "을", "ㄹ": "을", "는": "은", "ㄴ": "은", "와": "과",
    "나": "이나", "란": "이란", "라도": "이라도", "랑": "이랑", "이라고": "라고",
}  # fmt: skip
_ENDING_ALLOMORPHS = (
    (re.compile("^으(?=.)"), ""),  # 으며 → 며
    (re.compile("^[ㄴ는]다"), "다"),  # ㄴ다고 → 다고
    (re.compile("^[아여]"), "어"),  # 아서 → 어서
    (re.compile("^[았였ㅆ]"), "었"),
    (re.compile("^ㄴ"), "은"),  # ㄴ데 → 은데
    (re.compile("^ㄹ"), "을"),
    (re.compile("^ㅁ"), "음"),
    (re.compile("^ㅂ"), "습"),
)


def common_tag(tag: str) -> str | None:
    """`jco`, `JKO` and `PCA` → `PCA`; None for a tag of no known set.

    A JUMAN tag is its levels joined with `-`; a level that the table does not list falls back on the one above.
    """
    while tag and tag not in _COMMON:
        tag = tag.rpartition("-")[0]
    return _COMMON.get(tag)


def is_stem(tag: str) -> bool:
    return common_tag(tag) in ("VV", "VJ", "VX")


def is_korean_tag_set(tags: Collection[str]) -> bool:
    """Whether nearly all are tags of PKT, KAIST or Sejong. Other treebanks share a few names: NNP, VV, ADV."""
    return sum(tag.isascii() and tag in _COMMON for tag in tags) > 0.75 * len(tags)


def common_morpheme(morpheme: Morpheme) -> Morpheme:
    """A Korean morpheme with its common tag and one spelling for its allomorphs: 를/jco → 을/PCA.

    A tag of no known set stays as it is.
    """
    form, tag = morpheme.form, common_tag(morpheme.tag) or morpheme.tag
    if morpheme.tag == "SS" and unicodedata.category(form[0]) in ("Ps", "Pi"):
        tag = "SLQ"
    elif tag in PARTICLES:
        form = _PARTICLE_ALLOMORPHS.get(form) or re.sub("^로", "으로", form)
    elif tag in ENDINGS:
        for pattern, spelling in _ENDING_ALLOMORPHS:
            form = pattern.sub(spelling, form)
    return Morpheme(form, tag)
