"""The Penn Korean Treebank to UD (Chun et al. 2018, section 4)."""

import re

from gumun.conversion.engine import (
    PUNCTUATION,
    Arc,
    HeadFinder,
    Leaf,
    Sisters,
    check_tags,
    find_heads,
    label_words,
)
from gumun.conversion.head_rules import HeadRules
from gumun.conversion.pkt.coordination import find_conjuncts
from gumun.conversion.pkt.flat import NAME, NUMBER, group_sisters
from gumun.conversion.pkt.tags import BOUND, CLAUSES, UNIT, UPOS_OF, is_nominal, is_numeral, pkt_kind
from gumun.conversion.pkt.traces import map_traces
from gumun.conversion.pkt.words import DETERMINERS
from gumun.conversion.source import Source, from_trees
from gumun.korean.particles import DATIVES, QUOTATIVES
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.tagsets import PARTICLES
from gumun.korean.word_classes import COMPLEMENT_TAKERS
from gumun.treebank.formats.phrase_files import PKT_NOTATION, split_trees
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

DATIVE = re.compile(rf"\+({'|'.join(DATIVES)})(\+|$)")


def _candidates(sisters: Sisters) -> Sisters:
    """Arguments, adjuncts and stranded particles give way to the word that selects them, whatever Table 1 says."""
    words = [sister for sister in sisters if sister.head.kind not in BOUND and sister.label != "PRN"]
    free = [sister for sister in words if not sister.functions] or words
    while len(free) > 1 and free[-1].label == "VX" and free[-2].last.tag[0] == "E":
        free = free[:-1]  # (ADJP (VP 먹고) 싶다), (VP (NP 학생이어야) 한다)
    last = free[-1] if free else None
    if last is None or (last.label == "ADV" and any(map(is_nominal, free))):  # (NP 학생 모두)
        return free
    # (VP (ADJP 크게) 늘었다), (ADVP (ADVP 아주) 잘), (NP (NP 정부의) (S 물가 잡기))
    return [last] if last.label in ("VV", "VJ", "LV", "CV", "ADV") or "ENM" in last.last.tags else free


def _is_clause(arc: Arc) -> bool:
    return arc.dependent.label in CLAUSES or (is_nominal(arc.dependent) and "CO" in arc.dependent.last.tags)


def _has(arc: Arc, function: str) -> bool:
    return function in arc.dependent.functions


def _is_doubled(arc: Arc, function: str) -> bool:
    """Whether a later sister has the same function."""
    if not _has(arc, function):
        return False
    return any(
        _has(other, function) and other.word.word.id > arc.word.word.id for other in reversed(arc.head.dependents)
    )


def _is_light_verb_noun(arc: Arc) -> bool:
    """The noun is the object of 하다 unless it lacks the tag OBJ, or the two have an object between them."""
    if not _has(arc, "OBJ"):
        return arc.word.kind == "NNC" and (
            _has(arc, "LV") or (arc.governor.label == "LV" and not arc.dependent.functions)
        )
    return _has(arc, "LV") and any(_has(other, "OBJ") and other is not arc for other in arc.head.dependents)


def _is_outer_object(arc: Arc) -> bool:
    return _is_doubled(arc, "OBJ") and not any(_has(other, "LV") for other in arc.head.dependents)


def _is_remnant(arc: Arc) -> bool:
    head = arc.head
    if not (head.stands_in and any(link and link.coordinated for link in (head.arc, *head.dependents))):
        return False
    # The remnant's own modifiers are inside its noun phrase.
    return arc.parent in CLAUSES and (bool(arc.dependent.functions) or arc.dependent.label == "ADVP")


def _modifies_noun(arc: Arc) -> bool:
    return arc.parent == "NP" or is_nominal(arc.governor)


def _is_gloss(arc: Arc) -> bool:
    """A parenthesis that names again the noun before it. A remark with a predicate does not."""
    return arc.dependent.label == "PRN" and arc.follows and _modifies_noun(arc) and arc.dependent.last.tag[0] != "E"


def _is_quoted(arc: Arc) -> bool:
    last = arc.dependent.last
    return _is_clause(arc) and last.tag == "PAD" and last.ending in QUOTATIVES and arc.parent != "NP"


def _is_quotative_copula(arc: Arc) -> bool:
    return (
        arc.word.kind == "CO" and arc.governor.label in CLAUSES and (arc.head.kind[0] == "V" or arc.head.tag[0] == "E")
    )


DEPREL_RULES: RuleTable[Arc, str] = RuleTable(
    Rule("punctuation", "punct", lambda a: a.word.kind == PUNCTUATION, "늘었다 ."),
    Rule("gapped-conjunct", "conj", lambda a: a.coordinated and a.word.stands_in, "엄벌을 *?*, 선처를 요청했다"),
    Rule("conjunct", "conj", lambda a: a.coordinated, "서울과 인천"),
    Rule("remnant", "orphan", _is_remnant, "검사는 엄벌을 *?*"),
    Rule("outer-subject", "nsubj:outer", lambda a: _is_doubled(a, "SBJ"), "기업은 사정이 어렵다"),
    Rule("light-verb-noun", "compound:lvc", _is_light_verb_noun, "역사를 공부를 한다"),
    Rule("outer-object", "iobj", _is_outer_object, "동생을 용돈을 주었다"),
    Rule("clausal-subject", "csubj", lambda a: _has(a, "SBJ") and _is_clause(a), "풀기가 어렵다"),
    Rule("subject", "nsubj", lambda a: _has(a, "SBJ"), "수출이 늘었다"),
    Rule("clausal-object", "ccomp", lambda a: _has(a, "OBJ") and _is_clause(a), "바로잡기를 바란다"),
    Rule("object", "obj", lambda a: _has(a, "OBJ"), "금리를 내리면"),
    Rule("controlled-complement", "xcomp",
         lambda a: _has(a, "COMP") and _is_clause(a) and a.dependent.last.ending in ("게", "도록"), "쉬게 만들었다"),
    Rule("clausal-complement", "ccomp", lambda a: _has(a, "COMP") and _is_clause(a), "이어지겠다고 예보했다"),
    Rule("quotation", "ccomp", _is_quoted, '"간다"고 말했다'),
    Rule("dative", "iobj",
         lambda a: _has(a, "COMP") and DATIVE.search(a.dependent.last.word.lemma), "군수에게 선고했다"),
    Rule("predicative-complement", "xcomp",
         lambda a: _has(a, "COMP") and a.head.stem in COMPLEMENT_TAKERS and a.dependent.last.tag != "PAD",
         "사실이 아니다"),
    Rule("vocative", "vocative", lambda a: _has(a, "VOC"), "여러분, 감싸 주십시오"),
    Rule("parenthesis", "appos", _is_gloss, "국내총생산(GDP)"),
    Rule("leading-parenthesis", "compound",
         lambda a: a.dependent.label == "PRN" and a.parent == "NP" and not a.follows, "(주)한빛"),
    Rule("aside", "parataxis", lambda a: a.dependent.label == "PRN", "올랐다(표 참조)"),
    Rule("auxiliary", "aux", lambda a: a.dependent.label == "VX" and a.follows, "살아나고 있다"),
    Rule("auxiliary-noun", "fixed", lambda a: a.parent == "VX" and not a.follows, "줄어들 수 있다"),
    Rule("quotative-copula", "mark", _is_quotative_copula, '"갈 것"이라고'),
    Rule("stranded-copula", "cop", lambda a: a.word.kind == "CO", '"개혁"이다'),
    Rule("stranded-quotative", "mark",
         lambda a: a.word.kind in PARTICLES and a.governor.label in CLAUSES and a.governor.last.tag != "ENM",
         '"간다"고'),
    Rule("stranded-particle", "case", lambda a: a.word.kind in BOUND and a.word.tag in PARTICLES, "(GDP)은"),
    Rule("stranded-ending", "mark", lambda a: a.word.kind in BOUND and a.word.kind[0] == "E", '"간다"며'),
    Rule("stranded-affix", "compound", lambda a: a.word.kind in BOUND, '"개혁"하다'),
    Rule("conjunction", "cc", lambda a: a.word.kind == "ADC" or a.dependent.label == "ADCP", "원유 및 곡물"),
    Rule("interjection", "discourse", lambda a: a.dependent.label in ("INTJ", "IJ", "LST"), "아이고, 망쳤다"),
    Rule("part-of-number", "compound", lambda a: a.head_rule == NUMBER, "3 천 200"),
    Rule("name", "flat", lambda a: a.head_rule == NAME, "존 스미스"),
    Rule("numeral", "nummod", lambda a: is_numeral(a.word) and a.parent == "NP" and a.word.tag != "PAN", "3 일"),
    Rule("attributive", "amod", lambda a: a.word.kind == "DAN" and a.word.stem not in DETERMINERS, "헌 옷, 지난 봄"),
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
    Rule("numeral", "NUM", is_numeral, "두 명"),
    Rule("attributive", "ADJ", lambda w: w.kind == "DAN" and w.stem not in DETERMINERS, "새"),
    Rule("unit-symbol", "SYM", lambda w: w.kind == UNIT, "%"),
)


def _upos(leaf: Leaf) -> str:
    rule = UPOS_RULES.first(leaf)
    return rule.result if rule else UPOS_OF[leaf.kind]


HEAD_FINDER = HeadFinder(pkt_kind, HEAD_RULES, _candidates, find_conjuncts, group_sisters)


def convert_pkt(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """Give a sentence read from PKT its head-final dependencies, in place. Its tree keeps its traces."""
    assert sentence.tree is not None
    check_tags(sentence, UPOS_OF, "PKT")
    leaves = find_heads(sentence, HEAD_FINDER, map_traces(sentence.tree, sentence.place))
    label_words(leaves, DEPREL_RULES, _upos, explain)
    return sentence


PKT = Source((".fid", ".parse", ".mrg"), split_trees, from_trees(PKT_NOTATION, convert_pkt), head_final=True)
