"""From the KAIST morpheme tags to UPOS (Chun et al. 2018, section 5.2), as UD Korean-Kaist 2.2 has them."""

from functools import lru_cache

from gumun.conversion.engine import PUNCTUATION
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.tagsets import upos_map

Tags = tuple[str, ...]

UPOS_OF = upos_map("KAIST") | {
    "xsn": "NOUN",  # 들
    "pad": "VERB",  # 그렇다
    "xsv": "VERB",  # the 하 of 공부하다
    "xsm": "VERB",  # the 하 of 중요하다
    "mma": "ADJ",  # 새
    "jcj": "ADP",  # the 와 of 사과와
    "jp": "ADP",  # the copula
    "sd": "PUNCT",  # ~
    "se": "PUNCT",  # …
}
# A particle or ending that fixes the word's role decides its UPOS too.
BY_LAST_TAG = {
    "CCONJ": ("ecc", "jcj", "jct"),  # 먹고, 사과와
    "SCONJ": ("ecs",),  # 먹으면
    "ADV": ("jca", "jxc", "xsa"),  # 집에, 집도, 조용히
    "VERB": ("jcr", "jxf"),  # 간다고
    "INTJ": ("jcv",),  # 임이여
}
# How the head rules see a word that a suffix has made a predicate or an adverb.
DERIVED_KINDS = {"xsv": "pvg", "xsm": "paa", "xsa": "mag"}


def _has(tags: Tags, upos: str) -> bool:
    return any(UPOS_OF[tag] == upos for tag in tags)


def _ends_in(upos: str, endings: Tags) -> Rule[Tags, str]:
    return Rule(f"ends-in-{'-'.join(endings)}", upos, lambda t: t[-1] in endings)


def _inflected(tags: Tags) -> bool:
    return tags[-1][0] == "e"


def _case_marked(tags: Tags) -> bool:
    return tags[-1][0] == "j"


# A word that no rule catches takes the UPOS of its last morpheme.
UPOS_RULES: RuleTable[Tags, str] = RuleTable(
    Rule("stranded-conjunctive", "CCONJ", lambda t: t[0][0] == "j" and t[-1] == "jcj", "'봄'과"),
    Rule("stranded-particle", "ADP", lambda t: t[0][0] == "j", "'봄'을"),
    Rule("starts-with-affix", "PART", lambda t: t[0][0] in "xe", "'개혁'하다, 제+1"),
    *(_ends_in(upos, endings) for upos, endings in BY_LAST_TAG.items()),
    Rule("auxiliary", "AUX", lambda t: _inflected(t) and "px" in t, "않는다, 이루어지다"),
    Rule("adjective", "ADJ", lambda t: _inflected(t) and "paa" in t, "좋은"),
    Rule("predicate", "VERB", _inflected, "먹는, 학생이다, 깨끗한"),
    Rule("marked-name", "PROPN", lambda t: _case_marked(t) and _has(t, "PROPN"), "로마제국의"),
    Rule("marked-pronoun", "PRON", lambda t: _case_marked(t) and _has(t, "PRON"), "그들은"),
    Rule("marked-numeral", "NUM", lambda t: _case_marked(t) and _has(t, "NUM"), "3개를"),
    Rule("marked-noun", "NOUN", _case_marked, "사과를, 먹기가"),
)


@lru_cache(maxsize=4096)
def kaist_upos(tags: Tags) -> str:
    rule = UPOS_RULES.first(tags)
    return rule.result if rule else UPOS_OF[tags[-1]]


@lru_cache(maxsize=4096)
def kaist_kind(tags: Tags) -> str:
    """The tag under which the head rules see a word: its first, unless a suffix makes it something else."""
    if all(UPOS_OF[tag] == "PUNCT" for tag in tags):
        return PUNCTUATION
    if tags[0][0] in "je" or (tags[0][0] == "x" and tags[0] != "xp"):
        return tags[0]
    derived = [DERIVED_KINDS[tag] for tag in tags if tag in DERIVED_KINDS]
    return derived[-1] if derived else next((tag for tag in tags if tag != "xp"), "xp")
