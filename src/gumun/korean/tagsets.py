"""The tag sets of the treebanks and analysers in one table, so that a rule is written once.

The common tags are the Penn Korean Treebank's, as in Kanayama et al. (2014).
"""

from collections.abc import Collection
from typing import NamedTuple


class Tag(NamedTuple):
    """A class of morphemes and its names, parted by spaces. A name in several rows means the first, the most usual."""

    sejong: str
    common: str
    kaist: str = ""
    juman: str = ""
    names: str = ""  # of school grammar, UD, Okt and others, which only a user's dictionary has
    analysers: str = ""  # where MeCab and Kiwi depart from Sejong
    kiwi_dictionary: str = ""  # tags only in such a file: elsewhere, the A of 비타민/A is part of a term
    pkt: str = ""  # where it is not the common tag
    unified: str = ""  # where it is not the Sejong tag


TAGS = (
    Tag("NNG", "NNC", "ncn ncpa ncps ncr", "名詞 未定義語", "명사 일반명사 보통명사 noun nn n unknown"),  # 가방
    Tag("XR", "NNC"),  # a root that is no word: 깨끗
    Tag("NA NF", "NNC", analysers="UN", kiwi_dictionary="UN UNK ^", unified="NNG"),  # unanalysed, and taken for a noun
    Tag("NNP", "NPR", "nq nqpa nqpb nqpc nqq", "名詞-固有名詞 名詞-人名 名詞-地名 名詞-組織名",
        "고유명사 인명 지명 propn propernoun user0 user1 user2 user3 user4"),  # 프랑스
    Tag("NNB", "NNX", "nbn nbu nbs", "名詞-形式名詞 名詞-副詞的名詞 接尾辞-名詞性名詞助数辞",
        "의존명사 nnm", analysers="NNBC"),  # 것, 개
    Tag("NP", "NPN", "npp npd", "指示詞", "대명사 pron pronoun"),  # 우리
    Tag("NR", "NNU", "nnc nno", "名詞-数詞", "수사 num number"),  # 둘
    Tag("SN", "NNU"),  # 2
    Tag("SL", "NFW", "f", "未定義語-アルファベット", "외국어 foreign alpha ol"),  # TV
    Tag("SH", "NFW"),  # 春
    Tag("VV", "VV", "pvg pvd", "動詞", "동사 verb", kiwi_dictionary="V"),  # 먹
    Tag("NV", "VV", unified="VV"),  # unanalysed, and taken for a verb
    Tag("VA", "VJ", "paa pad", "形容詞", "형용사 adj adjective", kiwi_dictionary="A"),  # 크
    Tag("VCN", "VJ"),  # 아니
    Tag("VX", "VX", "px", "助動詞 接尾辞-動詞性接尾辞 接尾辞-形容詞性述語接尾辞"),  # auxiliary: 싶
    Tag("VCP", "CO", "jp", "判定詞"),  # copula: 이
    Tag("MAG", "ADV", "mag mad", "副詞 指示詞-副詞形態指示詞", "부사 일반부사 adverb"),  # 잘
    Tag("MAG", "ADV", "xsa", analysers="XSM", unified="XSM"),  # adverbial suffix: the 히 of 분명히
    Tag("MAJ", "ADC", "maj", "接続詞", "접속부사 접속사 cconj conjunction"),  # 그러나
    Tag("MM MMA MMD MMN", "DAN", "mma mmd", "連体詞 指示詞-連体詞形態指示詞", "관형사 det determiner"),  # 새, 그, 한
    Tag("IC", "IJ", "ii", "感動詞", "감탄사 intj exclamation"),  # 아
    Tag("JKS", "PCA", "jcs", "助詞-格助詞"),  # subject: 비가
    Tag("JKO", "PCA", "jco"),  # object: 밥을
    Tag("JKC", "PCA", "jcc"),  # complement: 의사가 되다
    Tag("JKB", "PAD", "jca jct"),  # adverbial: 집에
    Tag("JKQ", "PAD", "jcr"),  # quotative: "간다"고
    Tag("JKV", "PAD", "jcv", pkt="PCA"),  # vocative: 철수야
    Tag("JKG", "PAN", "jcm"),  # genitive: 한국의
    Tag("JC", "PCJ", "jcj", "助詞-接続助詞"),  # conjunctive: 사과와
    Tag("JX", "PAU", "jxt jxc jxf", "助詞", "조사 josa"),  # auxiliary particle: 은, 도
    Tag("EP", "EPF", "ep"),  # prefinal ending: 었
    Tag("EF", "EFN", "ef", "助詞-終助詞"),  # final ending: 다
    Tag("EC", "ECS", "ecc ecs", "", "어미 eomi"),  # connective ending: 면
    Tag("EC", "ECS", "ecx", pkt="EAU"),  # before an auxiliary: the 고 of 먹고 있다
    Tag("ETM", "EAN", "etm"),  # adnominal ending: 는
    Tag("ETN", "ENM", "etn", "接尾辞-名詞性述語接尾辞"),  # nominal ending: 기
    Tag("XPN", "XPF", "xp", "接頭辞", "접두사 prefix"),  # 제
    Tag("XSN", "XSF", "xsn", "接尾辞", "접미사 suffix"),  # 들
    Tag("XSV", "XSV", "xsv"),  # the 하 of 공부하다
    Tag("XSA", "XSJ", "xsm", "接尾辞-形容詞性名詞接尾辞"),  # the 하 of 중요하다
    Tag("SP", "SCM", "sp", "特殊-読点", analysers="SC"),  # ,
    Tag("SF", "SFN", "sf", "特殊-句点"),  # .
    Tag("SS", "SRQ", "sr", "特殊-括弧終", analysers="SSC"),  # )
    Tag("SS", "SLQ", "sl", "特殊-括弧始", analysers="SSO"),  # (
    Tag("SW", "SSY", "su sy", "特殊", "기호 sym",
        analysers="SY SB W_URL W_EMAIL W_HASHTAG W_MENTION W_SERIAL W_EMOJI"),  # %
    Tag("SO", "SSY", "sd"),  # ~
    Tag("SE", "SSY", "se"),  # …
    Tag("SW", "LST"),  # list marker: 가.
)  # fmt: skip

# Classes of common tags.
NOUNS = frozenset({"NNC", "NPR", "NNX", "NPN", "NNU", "NFW"})
PREDICATES = frozenset({"VV", "VJ", "VX", "CO", "XSV", "XSJ"})
PARTICLES = frozenset({"PCA", "PAD", "PAN", "PCJ", "PAU"})
ENDINGS = frozenset({"EPF", "EFN", "ECS", "EAN", "ENM"})
PUNCTUATION = frozenset({"SCM", "SFN", "SLQ", "SRQ", "SSY"})
# What never starts an eojeol: 에서, 었, 이다, 들, the 하 of 공부하다.
BOUND = PARTICLES | ENDINGS | {"CO", "XSF", "XSV", "XSJ"}

# The suffixes that make a predicate of a noun, and its tag: 공부+하, 중요+하.
DERIVED_PREDICATES = {"XSV": "VV", "XSJ": "VJ"}
# The tag map of Chun et al. (2018), section 4.3. Each treebank's converter lists where it departs from this.
UPOS_CLASSES = {
    "NOUN": ("NNC", "NNX"),
    "PROPN": ("NPR",),
    "PRON": ("NPN",),
    "NUM": ("NNU", "LST"),
    "X": ("NFW",),
    "VERB": ("VV",),
    "ADJ": ("VJ",),
    "AUX": ("VX",),
    "ADV": ("ADV",),
    "CCONJ": ("ADC", "PCJ"),
    "DET": ("DAN",),
    "INTJ": ("IJ",),
    "ADP": ("PCA", "PAD", "PAN", "PAU"),
    "PART": ("CO", "EPF", "EFN", "ECS", "EAN", "ENM", "XPF", "XSF", "XSV", "XSJ"),
    "PUNCT": ("SCM", "SFN", "SLQ", "SRQ"),
    "SYM": ("SSY",),
}

SEJONG_PREDICATES = frozenset(row.sejong for row in TAGS if row.common in PREDICATES and not row.unified)
SEJONG_PUNCTUATION = frozenset(row.sejong for row in TAGS if row.common in PUNCTUATION) - {"SW"}
TAG_SETS = {
    "KAIST": frozenset(tag for row in TAGS for tag in row.kaist.split()),
    "Sejong": frozenset(tag for row in TAGS for tag in row.sejong.split()),
    "PKT": frozenset(row.pkt or row.common for row in TAGS),
}
# The sets spell no tag alike with different meanings, so one index serves them all.
_ROWS = {
    tag: row
    for row in reversed(TAGS)
    for tag in " ".join([row.sejong, row.common, row.kaist, row.juman, row.analysers, row.pkt]).split()
}


def find_tag(tag: str) -> Tag | None:
    """None for a tag of no known set. What follows a `-` may be unlisted: Kiwi's VV-I, JUMAN's 動詞-タ形."""
    while tag and tag not in _ROWS:
        tag = tag.rpartition("-")[0]
    return _ROWS.get(tag)


def common_tag(tag: str) -> str | None:
    """`jco`, `JKO` and `PCA` → `PCA`."""
    return row.common if (row := find_tag(tag)) else None


def pkt_tag(tag: str) -> str | None:
    """`ecx` → `EAU`."""
    return row.pkt or row.common if (row := find_tag(tag)) else None


def sejong_tag(tag: str) -> str | None:
    """`jco` → `JKO`, and MeCab's `NNBC` → `NNB`."""
    return row.sejong.partition(" ")[0] if (row := find_tag(tag)) else None


def upos_map(tag_set: str) -> dict[str, str]:
    """For each tag of one of TAG_SETS, the UPOS of its common tag."""
    of_common = {tag: upos for upos, tags in UPOS_CLASSES.items() for tag in tags}
    return {tag: of_common[_ROWS[tag].common] for tag in sorted(TAG_SETS[tag_set])}


def is_stem(tag: str) -> bool:
    return common_tag(tag) in ("VV", "VJ", "VX")


def is_bound(tag: str) -> bool:
    """Unlike BOUND, this also knows the 히 of 분명히, whose common tag is that of the whole adverb."""
    return common_tag(tag) in BOUND or find_tag(tag) is _ROWS["xsa"]


def is_korean_tag_set(tags: Collection[str]) -> bool:
    """Whether nearly all are tags of Korean. Other treebanks share a few names: NNP, VV, ADV."""
    return sum(tag.isascii() and tag in _ROWS for tag in tags) > 0.75 * len(tags)
