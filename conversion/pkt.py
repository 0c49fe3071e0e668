"""The Penn Korean Treebank to UD (Chun et al. 2018, section 4)."""

import re
from functools import lru_cache
from itertools import pairwise, takewhile

from gumun.conversion.engine import (
    PUNCTUATION,
    Arc,
    Constituent,
    HeadFinder,
    Leaf,
    Sisters,
    check_tags,
    find_heads,
    label_words,
    split_after,
)
from gumun.conversion.head_rules import HeadRules
from gumun.conversion.rules import Rule, RuleTable, record_rule
from gumun.conversion.source import Source
from gumun.conversion.traces import map_traces
from gumun.treebank.conllu import Block
from gumun.treebank.phrase_files import PKT_NOTATION, parse_entry, split_trees
from gumun.treebank.sentence import Sentence

# Table 1. The paper's `J` in the row LV is read as VJ.
HEAD_RULES = HeadRules({
    "S":    "VP;ADJP;S;NP;ADVP;*",
    "VP":   "VP;ADJP;VV|VJ;CV;LV;V*;NP;S;*",
    "NP":   "N*;S;N*;VP;ADJP|ADVP;*",
    "DANP": "DANP|DAN;VP;*",
    "ADVP": "ADVP;ADV;-ADV;VP;NP;S;*",
    "ADJP": "ADJP;VJ;LV;*",
    "ADCP": "ADC;VP;NP|S;*",
    "ADV":  "VJ;NNC;*",
    "VX":   "V*;NNX;*",
    "VV":   "VV;NNC;VJ;*",
    "VJ":   "VJ;NNC;*",
    "PRN":  "NPR;N*|NP|VP|S|ADJP|ADVP;*",
    "CV":   "VV;*",
    "LV":   "VV;VJ;*",
    "INTJ": "INTJ;IJ;VP;*",
    "LST":  "NNU;*",
    "X":    "*",
})  # fmt: skip

# Section 4.3. A word takes the tag of its kind, unless a rule of UPOS_RULES comes first.
TAG_MAP = {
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
    "PART": ("CO", "EPF", "EFN", "ECS", "EAN", "ENM", "EAU", "XPF", "XSF", "XSV", "XSJ"),
    "PUNCT": ("SCM", "SFN", "SLQ", "SRQ", PUNCTUATION),
    "SYM": ("SSY",),
}
UPOS_OF = {tag: upos for upos, tags in TAG_MAP.items() for tag in tags}
PARTICLES = frozenset((*TAG_MAP["ADP"], "PCJ"))
BOUND = PARTICLES | frozenset(TAG_MAP["PART"])
CLAUSES = ("S", "VP", "ADJP", "VV", "VJ", "CV", "LV")
DERIVED_KINDS = {"XSV": "VV", "XSJ": "VJ"}
UNIT = "NSY"  # A symbol that counts as a noun for the head rules: the % of 4%.

UNIT_SYMBOLS = frozenset("%％$＄₩￦¥€℃℉°㎜㎝㎞㎡㎢㎥㎎㎏㎖ℓ")
PUNCTUATION_SYMBOLS = frozenset("-–—―─~∼·ㆍ…△▲▽▼○●◇◆□■※:;/.,'\"")
# DAN holds determiners, and these adjectives that have no predicative form (section 4.3).
ATTRIBUTIVE_ADJECTIVES = frozenset(
    ("새", "헌", "옛", "맨", "순", "첫", "온갖", "갖은", "뭇", "외딴", "오랜", "주", "구", "신", "현")
)
NUMERAL_DETERMINERS = frozenset(("한", "두", "세", "네", "석", "넉", "스무", "한두", "두세", "서너"))
COORDINATING_ENDINGS = frozenset(("고", "으며", "며", "거나", "든지", "든가", "지만", "으나", "나", "요"))
CONJUNCTIONS = frozenset(("및", "또는", "혹은", "그리고", "내지", "겸"))
DATIVE = re.compile(r"\+(에게|한테|께)(\+|$)")


@lru_cache(maxsize=4096)
def _kind_of_tags(tags: tuple[str, ...]) -> str:
    """The last content morpheme decides, as a suffix may change it: 불/XPF+필요/NNC+하/XSJ is a VJ."""
    kind = tags[0]
    for tag in tags[1:]:
        if tag in DERIVED_KINDS and kind not in BOUND:
            kind = DERIVED_KINDS[tag]
        elif tag not in BOUND and tag != "VX" and tag[0] != "S":
            kind = tag
    return PUNCTUATION if kind in TAG_MAP["PUNCT"] else kind


def _kind(form: str, tags: tuple[str, ...]) -> str:
    kind = _kind_of_tags(tags)
    if kind == "SSY":
        return UNIT if form[0] in UNIT_SYMBOLS else PUNCTUATION if PUNCTUATION_SYMBOLS.issuperset(form) else kind
    return kind


def _candidates(sisters: Sisters) -> Sisters:
    """Arguments, adjuncts and stranded particles give way to the word that selects them, whatever Table 1 says."""
    words = [sister for sister in sisters if sister.head.kind not in BOUND and sister.label != "PRN"]
    free = [sister for sister in words if not sister.functions] or words
    if len(free) > 1 and free[-1].label in ("VV", "VJ", "LV", "CV", "ADV"):
        return free[-1:]  # (VP (ADJP 크게) 늘었다), (ADVP (ADVP 아주) 잘)
    return free


def _conjuncts(category: str, sisters: Sisters) -> list[Sisters] | None:
    if category in ("NP", "PRN"):
        return _nominal_conjuncts(sisters)
    return _clausal_conjuncts(sisters) if category in CLAUSES else None


def _nominal_conjuncts(sisters: Sisters) -> list[Sisters] | None:
    """서울과 인천, 수원 및 안양: a conjunct ends at PCJ, at a comma, or before a conjunction."""
    ends, noun, end = [], None, None
    for position, sister in enumerate(sisters):
        if sister.label[0] == "N":
            if end is not None:
                ends.append(end)
            noun, end = sister, position if sister.last.tag == "PCJ" else None
        elif noun is None or noun.last.tag == "PAN":
            continue
        elif sister.last.tag == "PCJ" or sister.head.tag == "SCM" or sister.head.stem in ("·", "ㆍ"):
            end = position
        elif end is None and _is_conjunction(sister):
            end = position - 1
    return split_after(sisters, ends)


def _is_conjunction(sister: Constituent) -> bool:
    return sister.head.kind == "ADC" or sister.head.stem in CONJUNCTIONS


def _clausal_conjuncts(sisters: Sisters) -> list[Sisters] | None:
    """What stands outside the conjuncts is shared, and goes with the last."""
    clauses = [position for position, sister in enumerate(sisters) if sister.label in CLAUSES]
    conjuncts: list[Sisters] = []
    shared: Sisters = []
    done = 0
    for left, right in pairwise(clauses):
        between = sisters[left + 1 : right]
        if _are_coordinated(sisters[left], sisters[right], between):
            start = done if conjuncts and not shared else left
            shared += sisters[done:start]
            done = left + 1 + sum(1 for _ in takewhile(lambda sister: sister.head.tag == "SCM", between))
            conjuncts.append(sisters[start:done])
    return [*conjuncts, shared + sisters[done:]] if conjuncts else None


def _are_coordinated(left: Constituent, right: Constituent, between: Sisters) -> bool:
    if left.functions != right.functions or (left.label == "S") != (right.label == "S"):
        return False
    if left.elided:
        return _fills_gap(left, right)
    if left.last.tag == "ECS":
        return left.last.ending in COORDINATING_ENDINGS
    # 싸고 좋은, 그리고 튼튼한: like endings with a comma or a conjunction between them.
    joined = any(sister.head.tag == "SCM" or _is_conjunction(sister) for sister in between)
    return left.last.tag == "PCJ" or (joined and left.last.tag == right.last.tag)


def _fills_gap(gapped: Constituent, full: Constituent) -> bool:
    """Section 4.1.3: `*?*` has no index, so its predicate is that of a sister with like arguments.

    검사는 엄벌을 *?*, 변호인은 선처를 요청했다.
    """
    remnants = {arc.dependent.functions for arc in gapped.head.dependents} - {()}
    return not remnants or bool(remnants & {arc.dependent.functions for arc in full.head.dependents})


def _is_clause(arc: Arc) -> bool:
    return arc.dependent.label in CLAUSES


def _has(arc: Arc, function: str) -> bool:
    return function in arc.dependent.functions


def _is_outer_subject(arc: Arc) -> bool:
    if not _has(arc, "SBJ"):
        return False
    return any(_has(other, "SBJ") and other.word.word.id > arc.word.word.id for other in reversed(arc.head.dependents))


def _is_remnant(arc: Arc) -> bool:
    conjunct = arc.head.arc
    if conjunct is None or not (conjunct.coordinated and conjunct.dependent.elided):
        return False
    # The remnant's own modifiers are inside its noun phrase.
    return arc.parent in CLAUSES and (bool(arc.dependent.functions) or arc.dependent.label == "ADVP")


def _modifies_noun(arc: Arc) -> bool:
    return arc.parent == "NP" or arc.governor.label[0] == "N"


def _is_numeral(leaf: Leaf) -> bool:
    return leaf.kind == "NNU" or (leaf.kind == "DAN" and leaf.stem in NUMERAL_DETERMINERS and _counts(leaf))


def _counts(leaf: Leaf) -> bool:
    return leaf.arc is not None and leaf.arc.head.kind == "NNX"


DEPREL_RULES: RuleTable[Arc, str] = RuleTable(
    Rule("punctuation", "punct", lambda a: a.word.kind == PUNCTUATION, "늘었다 ."),
    Rule("gapped-conjunct", "conj", lambda a: a.coordinated and a.dependent.elided, "엄벌을 *?*, 선처를 요청했다"),
    Rule("conjunct", "conj", lambda a: a.coordinated, "서울과 인천"),
    Rule("remnant", "orphan", _is_remnant, "검사는 엄벌을 *?*"),
    Rule("outer-subject", "nsubj:outer", _is_outer_subject, "기업은 사정이 어렵다"),
    Rule("clausal-subject", "csubj", lambda a: _has(a, "SBJ") and _is_clause(a), "풀기가 어렵다"),
    Rule("subject", "nsubj", lambda a: _has(a, "SBJ"), "수출이 늘었다"),
    Rule("clausal-object", "ccomp", lambda a: _has(a, "OBJ") and _is_clause(a), "바로잡기를 바란다"),
    Rule("object", "obj", lambda a: _has(a, "OBJ"), "금리를 내리면"),
    Rule("controlled-complement", "xcomp",
         lambda a: _has(a, "COMP") and _is_clause(a) and a.dependent.last.ending in ("게", "도록"), "쉬게 만들었다"),
    Rule("clausal-complement", "ccomp", lambda a: _has(a, "COMP") and _is_clause(a), "이어지겠다고 예보했다"),
    Rule("dative", "iobj",
         lambda a: _has(a, "COMP") and DATIVE.search(a.dependent.last.word.lemma), "군수에게 선고했다"),
    Rule("predicative-complement", "xcomp",
         lambda a: _has(a, "COMP") and a.head.stem in ("되", "아니") and a.dependent.last.tag != "PAD",
         "사실이 아니다"),
    Rule("vocative", "vocative", lambda a: _has(a, "VOC"), "여러분, 감싸 주십시오"),
    Rule("parenthesis", "appos", lambda a: a.dependent.label == "PRN" and _modifies_noun(a), "국내총생산(GDP)"),
    Rule("aside", "parataxis", lambda a: a.dependent.label == "PRN", "올랐다(표 참조)"),
    Rule("auxiliary", "aux", lambda a: a.dependent.label == "VX" and a.follows, "살아나고 있다"),
    Rule("auxiliary-noun", "fixed", lambda a: a.parent == "VX" and not a.follows, "줄어들 수 있다"),
    Rule("stranded-copula", "cop", lambda a: a.word.kind == "CO", '"개혁"이다'),
    Rule("stranded-quotative", "mark", lambda a: a.word.kind in PARTICLES and a.governor.label in CLAUSES, '"간다"고'),
    Rule("stranded-particle", "case", lambda a: a.word.kind in BOUND and a.word.tag in PARTICLES, "(GDP)은"),
    Rule("stranded-ending", "mark", lambda a: a.word.kind in BOUND and a.word.kind[0] == "E", '"간다"며'),
    Rule("stranded-affix", "compound", lambda a: a.word.kind in BOUND, '"개혁"하다'),
    Rule("conjunction", "cc", lambda a: a.word.kind == "ADC" or a.dependent.label == "ADCP", "원유 및 곡물"),
    Rule("interjection", "discourse", lambda a: a.dependent.label in ("INTJ", "IJ", "LST"), "아이고, 망쳤다"),
    Rule("numeral", "nummod", lambda a: _is_numeral(a.word) and a.parent == "NP" and a.word.tag != "PAN", "3 일"),
    Rule("attributive", "amod", lambda a: a.word.kind == "DAN" and a.word.stem in ATTRIBUTIVE_ADJECTIVES, "헌 옷"),
    Rule("determiner", "det", lambda a: a.word.kind == "DAN", "이 대책"),
    Rule("adverbial-form", "advcl", lambda a: a.dependent.label == "ADVP" and a.word.kind[0] == "V", "크게 늘었다"),
    Rule("adverb", "advmod", lambda a: a.word.kind == "ADV" or a.dependent.label in ("ADVP", "ADV"), "곧 철회할"),
    Rule("adjective", "amod",
         lambda a: a.word.kind == "VJ" and a.dependent.last.tag == "EAN" and _modifies_noun(a)
         and not any(arc.dependent.functions for arc in a.word.dependents), "많은 눈"),
    Rule("adnominal-clause", "acl", lambda a: _is_clause(a) and a.parent == "NP", "부품을 만드는 기업"),
    Rule("serial-verb", "compound", lambda a: a.parent in ("CV", "VV", "VJ", "LV"), "(CV 들고 가다)"),
    Rule("juxtaposed-clause", "parataxis", lambda a: _is_clause(a) and a.dependent.last.tag == "EFN", "왔다, 보았다"),
    Rule("adverbial-clause", "advcl", _is_clause, "내리면 줄어든다"),
    Rule("genitive", "nmod", lambda a: a.parent == "NP" and a.dependent.last.tag in PARTICLES, "가계의 부담"),
    Rule("name", "flat", lambda a: a.dependent.label == a.governor.label == "NPR", "존 스미스"),
    Rule("noun-compound", "compound", lambda a: a.parent == "NP" and a.dependent.label[0] == "N", "청년 실업"),
    Rule("oblique", "obl", lambda a: a.dependent.label[0] == "N", "국회에 제출했다"),
)  # fmt: skip


def _coordinates_predicates(leaf: Leaf) -> bool:
    """Whether the word's ending joins verbs or verb phrases, as opposed to clauses."""
    arc = leaf.arc
    while arc is not None and arc.follows:  # the ending of 먹고 있고 is on the auxiliary
        arc = arc.head.arc
    return arc is not None and arc.coordinated and arc.dependent.label != "S"


def _is_auxiliary(leaf: Leaf) -> bool:
    arc = leaf.arc
    return leaf.kind == "VX" or (arc is not None and arc.dependent.label == "VX")


UPOS_RULES: RuleTable[Leaf, str] = RuleTable(
    Rule("coordinating-ending", "CCONJ", lambda w: w.tag == "ECS" and _coordinates_predicates(w), "낮추고 푼다"),
    Rule("subordinating-ending", "SCONJ", lambda w: w.tag == "ECS", "내리면"),
    Rule("conjunctive-particle", "CCONJ", lambda w: w.tag == "PCJ", "서울과"),
    Rule("auxiliary", "AUX", _is_auxiliary, "수 있다"),
    Rule("noun-with-copula", "VERB", lambda w: "CO" in w.tags and w.kind not in BOUND, "실업이다"),
    # The published Kaist and GSD treebanks do the same.
    Rule("noun-with-adverbial-particle", "ADV", lambda w: w.tag == "PAD" and w.kind[0] == "N", "국회에"),
    Rule("attributive", "ADJ", lambda w: w.kind == "DAN" and w.stem in ATTRIBUTIVE_ADJECTIVES, "새"),
    Rule("numeral", "NUM", _is_numeral, "두 명"),
    Rule("unit-symbol", "SYM", lambda w: w.kind == UNIT, "%"),
)


def _upos(leaf: Leaf) -> str:
    rule = UPOS_RULES.first(leaf)
    return rule.result if rule else UPOS_OF[leaf.kind]


HEAD_FINDER = HeadFinder(_kind, HEAD_RULES, _candidates, _conjuncts)


def convert_pkt(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """Give a sentence read from PKT its head-final dependencies, in place. Its tree keeps its traces."""
    assert sentence.tree is not None
    check_tags(sentence, UPOS_OF, "PKT")
    leaves = find_heads(sentence, HEAD_FINDER, map_traces(sentence.tree, sentence.place))
    label_words(leaves, DEPREL_RULES, _upos, explain)
    _attach_numerals(leaves, explain)
    return sentence


def _attach_numerals(leaves: list[Leaf], explain: bool) -> None:
    """In the flat (NP 6 개월 동안), Table 1 hangs every word from 동안, but the numeral belongs to its counter."""
    for numeral, counter in pairwise(leaves):
        word = numeral.word
        if word.deprel == "nummod" and counter.word.head == word.head and counter.kind in ("NNX", "NNC", "NFW", UNIT):
            word.head = counter.word.id
            if explain:
                record_rule(word, "numeral-and-counter")


def _convert_block(block: Block, source: str, *, explain: bool = False) -> Sentence:
    return convert_pkt(parse_entry(block, source, PKT_NOTATION), explain=explain)


PKT = Source((".fid", ".parse", ".mrg"), split_trees, _convert_block, head_final=True)
