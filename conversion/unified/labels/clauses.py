"""The label that grammar gives a clause, where people gave it none."""

import re

from gumun.conversion.unified.arcs import Arc
from gumun.conversion.unified.labels.gaps import gives_content, has_no_gap
from gumun.conversion.unified.labels.nouns import conjoins
from gumun.korean.features import QUOTING_ENDING
from gumun.korean.marks import SEPARATORS
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.unified_upos import CONJUNCTIONS
from gumun.korean.word_classes import ADDITIVE_ENDINGS, ALTERNATIVE_ENDINGS

QUESTION_ENDING = re.compile("(ㄴ|는|ㄹ|던|ㄹ는)(지|가|까)|(느)?냐")


def _is_quoted(arc: Arc) -> bool:
    """온다고 했다, 오리라 믿었다, "온다" 했다."""
    quoting = arc.own.case == "JKQ" or bool(QUOTING_ENDING.fullmatch(arc.ending))
    is_solid = arc.is_adjacent and arc.head.upos == "VERB" and all(word.upos != "PUNCT" for word in arc.between)
    is_final = arc.ending.endswith(("라", "다")) and (arc.own.ending.tag == "EF" or arc.of_head.lemma == "하")
    in_marks = arc.own.ending.tag == "EF" and any(word.form[0] in "\"'”’" for word in arc.between[:3])
    return quoting or (is_solid and is_final) or in_marks or (arc.own.quotes and arc.ending == "고")


def _is_question(arc: Arc) -> bool:
    """그런지 and 탓인지 give a reason, and ask nothing."""
    is_reason = arc.own.lemma in ("그렇", "그러", "탓이", "때문이", "덕분이")
    return bool(QUESTION_ENDING.fullmatch(arc.ending)) and not arc.own.case and not is_reason


def _is_coordinate(arc: Arc) -> bool:
    if arc.own.ending.tag != "EC" or arc.own.particles or arc.own.quotes or arc.head.id < arc.word.id:
        return False
    if arc.head.upos in ("ADV", "DET", "INTJ") or arc.said == "flat":  # GSD's one predicate of two verbs
        return False
    if arc.ending.endswith((*ALTERNATIVE_ENDINGS, "든")):  # 든 only in a pair: 먹든 말든
        return arc.ending.endswith("거나") or arc.ending == arc.of_head.ending.form
    return arc.ending in ADDITIVE_ENDINGS


def _is_listed(arc: Arc) -> bool:
    is_pair = arc.is_adnominal and arc.of_head.ending.tag == "ETM" and not arc.on_noun
    return is_pair and (arc.next_form in SEPARATORS or arc.next_form in CONJUNCTIONS)


def _is_nominalised(arc: Arc) -> bool:
    return arc.own.ending.tag == "ETN" or arc.own.case in ("JKS", "JKC", "JKO", "JKG")


def _on_stative(arc: Arc) -> bool:
    return arc.head.upos == "ADJ" and not arc.own.case


def _is_sentence(arc: Arc) -> bool:
    return arc.own.ending.tag == "EF" and not arc.own.particles


CLAUSES: RuleTable[Arc, str] = RuleTable(
    Rule("listed-clause", "conj", _is_listed, "내가 쓴, 그리고 네가 읽은 책"),
    Rule("gapless-clause", "acl", lambda a: a.is_adnominal and has_no_gap(a), "온다는 소문, 먹을 뿐, 먹은 뒤"),
    Rule("content-clause", "acl", lambda a: a.is_adnominal and gives_content(a), "집을 산 사실"),
    Rule("guessed-clause", "?clause", lambda a: a.is_adnominal, "내가 산 집, 꽃이 핀 그림"),
    Rule("clausal-subject", "csubj", lambda a: a.own.case in ("JKS", "JKC"), "먹기가 쉽다"),
    Rule("clausal-object", "ccomp", lambda a: a.own.case == "JKO", "오기를 바라다"),
    Rule("nominalised-conjunct", "conj", lambda a: _is_nominalised(a) and conjoins(a), "읽기와 쓰기"),
    Rule("nominalised-modifier", "acl", lambda a: _is_nominalised(a) and a.on_noun and a.own.case != "JKB", "먹기 전"),
    Rule("coordinate-clause", "conj", _is_coordinate, "싸고 맛있다, 먹거나 마신다"),
    Rule("clause-on-noun", "acl", lambda a: not a.on_predicate, "먹고 난 뒤"),
    Rule("bare-clausal-subject", "csubj", lambda a: _is_nominalised(a) and _on_stative(a), "먹기 쉽다"),
    Rule("bare-clausal-object", "ccomp", lambda a: _is_nominalised(a) and not a.own.case, "먹기 좋아하다"),
    Rule("quotation", "ccomp", _is_quoted, "온다고 했다"),
    Rule("embedded-question", "ccomp", _is_question, "오는지 모르다"),
    Rule("run-on-sentence", "parataxis", _is_sentence, "맛있어요 또 올게요"),
    Rule("adverbial-clause", "advcl", lambda a: True, "비가 와서 늦었다"),
)
