"""The label that grammar gives a noun, where people gave it none."""

from gumun.conversion.pkt.words import is_whole_name
from gumun.conversion.unified.arcs import Arc
from gumun.korean.features import find_feats
from gumun.korean.marks import SEPARATORS
from gumun.korean.particles import LIMITS
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.unified_upos import CONJUNCTIONS


def conjoins(arc: Arc) -> bool:
    alike = arc.on_noun or arc.of_head.ending.tag == "ETN"
    return alike and not arc.role and any(particle.tag == "JC" for particle in arc.own.particles[-1:])


def _is_listed(arc: Arc) -> bool:
    """A noun before a comma or 및, which is bare or has the particle of its head: 아들로, 손자로."""
    if not arc.on_noun or arc.head.id < arc.word.id or arc.said == "appos":
        return False
    separated = arc.next_form in SEPARATORS or arc.next_form in CONJUNCTIONS
    return separated and (arc.own.is_bare or arc.own.particles == arc.of_head.particles)


def _is_in_row(arc: Arc) -> bool:
    """Only bare nouns stand between a bare noun and the noun that heads it."""
    if not (arc.own.is_bare and arc.on_noun and arc.head.id > arc.word.id):
        return False
    others = [arc.clauses.arc(word) for word in arc.between if word.id in arc.clauses.analyses]
    return all(other.own.is_bare and (other.is_nominal or other.word.upos == "DET") for other in others)


def _is_name(arc: Arc) -> bool:
    """Its first part is no name by itself, as that of 태국 방콕 is."""
    own, next_stem = arc.own.stem, arc.of_head.stem
    kinds = {own[-1].tag, *[morpheme.tag for morpheme in next_stem[:1]]}
    whole = len(own) == 1 and all(morpheme.tag in ("XSN", "VCP") for morpheme in next_stem[1:])
    is_part = arc.said != "compound" and not is_whole_name(arc.own.lemma)
    return whole and is_part and kinds in ({"NNP"}, {"SL"}, {"SH"}) and arc.head.id == arc.word.id + 1


def _is_possessor(arc: Arc) -> bool:
    return _is_in_row(arc) and "Person" in find_feats(arc.word.upos, arc.own.stem)


def _on_suffix(arc: Arc) -> bool:
    return arc.own.is_bare and arc.is_adjacent and arc.of_head.first.tag in ("XSV", "XSA")


def _precedes_noun(arc: Arc) -> bool:
    """Or a title, or a sentence that is used as a name: 삽입곡 '사랑해'를."""
    is_name = arc.of_head.case in ("JKS", "JKO", "JKB", "JKG") and arc.of_head.ending.tag != "ETN"
    return arc.own.is_bare and (arc.on_noun or is_name) and arc.said in ("compound", "flat", "appos", "nummod", "nmod")


def _has_own_arguments(arc: Arc) -> bool:
    is_action = arc.own.is_bare and arc.own.stem[-1].tag == "NNG"
    return is_action and any(other.own.case == "JKO" or other.role in ("subject", "object") for other in arc.dependents)


NOUNS: RuleTable[Arc, str] = RuleTable(
    Rule("vocative", "vocative", lambda a: a.own.case == "JKV", "철수야"),
    Rule("conjunct", "conj", conjoins, "사과와 배"),
    Rule("listed-noun", "conj", _is_listed, "사과, 배 및 감"),
    Rule("adnominal-oblique", "nmod", lambda a: a.own.case == "JKG" and len(a.own.particles) > 1, "미국과의 협상"),
    Rule("genitive", "nmod:poss", lambda a: a.own.case == "JKG", "한국의 산"),
    Rule("subject", "nsubj", lambda a: a.own.case in ("JKS", "JKC"), "비가 온다"),
    Rule("object", "obj", lambda a: a.own.case == "JKO", "밥을 먹다"),
    Rule("oblique", "obl", lambda a: a.own.case and a.on_predicate, "학교에 가다"),
    Rule("apposition", "appos", lambda a: a.said == "appos" and a.on_noun and a.next_form == ",", "수도, 서울"),
    Rule("light-verb", "compound:lvc", _on_suffix, "'사랑'하다"),
    Rule("verbal-noun-on-noun", "acl", lambda a: _has_own_arguments(a) and a.on_noun, "원인을 조사 중이다"),
    Rule("relational-noun", "nmod", lambda a: _is_in_row(a) and a.own.stem[-1][:2] == ("적", "XSN"), "정신적 피해"),
    Rule("possessor", "nmod:poss", _is_possessor, "우리 집"),
    Rule("number", "nummod", lambda a: _is_in_row(a) and a.word.upos == "NUM" and a.head.upos != "NUM", "세 명"),
    Rule("name", "flat", lambda a: _is_in_row(a) and _is_name(a), "버락 오바마"),
    Rule("compound", "compound", _is_in_row, "냉방 온도"),
    Rule("noun-modifier", "nmod", lambda a: not a.on_predicate or _precedes_noun(a), "서울에서 개최"),
    Rule("verbal-noun", "advcl", _has_own_arguments, "성명을 채택, 회담을 끝냈다"),
    Rule("limit", "obl", lambda a: any(p.form in LIMITS for p in a.own.particles), "내일까지"),
    Rule("guessed-role", "?role", lambda a: True, "나는, 밥은, 오늘은"),
)
