"""The UPOS that a word's morphemes give it in the unified scheme."""

import re
import unicodedata
from functools import lru_cache

from gumun.korean.analysis import Analysis
from gumun.korean.marks import LAUGHS_AND_TEARS, is_unit_symbol
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.sejong_upos import xpos_to_upos
from gumun.korean.tagsets import SEJONG_PREDICATES
from gumun.korean.word_classes import CONTRASTIVE_COORDINATORS, COORDINATORS, NUMERAL_DETERMINERS

NOMINALS = frozenset({"NOUN", "PROPN", "PRON", "NUM", "SYM", "X"})
# Other connectives, such as 따라서 and 그래서, are adverbs.
CONJUNCTIONS = COORDINATORS + CONTRASTIVE_COORDINATORS
_EMOTICON = re.compile(rf"\^+|[{LAUGHS_AND_TEARS}]+")


def is_emoticon(form: str) -> bool:
    is_picture = unicodedata.category(form[0]) == "So" and form[0] >= "\u2600" and not is_unit_symbol(form[0])
    return is_picture or bool(_EMOTICON.fullmatch(form))


def _first_predicate(word: Analysis) -> str:
    return next((morpheme.tag for morpheme in word.stem if morpheme.tag in SEJONG_PREDICATES), "")


def _is_only(word: Analysis, *tags: str) -> bool:
    return len(word.stem) == 1 and word.stem[0].tag in tags


# AUX is given by the tree, since only some auxiliaries may have it.
UPOS: RuleTable[Analysis, str] = RuleTable(
    Rule("particle", "ADP", lambda w: not w.stem and not w.is_predicate and w.particles, "'봄'을"),
    Rule("final-ending", "PART", lambda w: not w.stem and w.ending.tag == "EF", "'봄'다"),
    Rule("ending", "SCONJ", lambda w: not w.stem and w.is_predicate, '"간다"며'),
    Rule("mark", "PUNCT", lambda w: not w.stem, "."),
    Rule("suffix", "PART", lambda w: _is_only(w, "XSN") and not w.is_predicate, "5%씩"),
    Rule(
        "unit-or-emoticon",
        "SYM",
        lambda w: _is_only(w, "SW") and (is_unit_symbol(w.lemma) or is_emoticon(w.lemma)),
        "%",
    ),
    Rule("other-symbol", "PUNCT", lambda w: _is_only(w, "SW") and not any(map(str.isalnum, w.lemma)), "*"),
    Rule("change-of-state", "VERB", lambda w: str(w.stem[-1]) in ("지/VX", "하/VX"), "커지다"),
    Rule("adjective", "ADJ", lambda w: w.is_predicate and _first_predicate(w) in ("VA", "XSA", "VCN"), "크다"),
    Rule(
        "adjective-in-jeok",
        "ADJ",
        lambda w: w.is_predicate and w.lemma.endswith("적이") and w.has_tag("XSN"),
        "지적이다",
    ),
    Rule(
        "stative-auxiliary",
        "ADJ",
        lambda w: _is_only(w, "VX") and re.fullmatch("[듯만뻔법]하|.?싶", w.lemma),
        "갈 듯하다",
    ),
    Rule("verb", "VERB", lambda w: w.is_predicate, "먹다, 공부하다, 학생이다"),
    Rule("coordinator", "CCONJ", lambda w: _is_only(w, "MAJ", "MAG", "NNB") and w.lemma in CONJUNCTIONS, "및"),
    Rule("adverb", "ADV", lambda w: w.stem[-1].tag in ("MAG", "MAJ"), "빨리, 따라서"),
    Rule("numeral", "NUM", lambda w: _is_only(w, "MM") and w.lemma in NUMERAL_DETERMINERS, "두 개"),
    Rule("determiner", "DET", lambda w: w.stem[-1].tag == "MM" and not w.particles, "그 집"),
    Rule("interjection", "INTJ", lambda w: w.stem[-1].tag == "IC", "아"),
)


@lru_cache(maxsize=1 << 17)
def find_upos(word: Analysis) -> str:
    if rule := UPOS.first(word):
        return rule.result
    # 긴머리 is the noun that it ends in.
    tags = [morpheme.tag for morpheme in word.stem if morpheme.tag.startswith(("N", "S", "XSN", "XR"))]
    upos = xpos_to_upos("+".join(tags)) if tags else "NOUN"
    return upos if upos in NOMINALS else "NOUN"
