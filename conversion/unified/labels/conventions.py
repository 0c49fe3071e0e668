"""The constructions that each treebank labels in a way of its own. The scheme has one label for each."""

from gumun.conversion.unified.arcs import Arc
from gumun.conversion.unified.labels.gaps import is_complement
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.word_classes import CAUSATIVE_ENDINGS, CAUSATIVE_VERBS, COMPLEMENT_TAKERS, PRO_ADJECTIVES

POSTPOSITIONAL_VERBS = frozenset({"대하", "관하", "위하", "의하", "인하", "통하", "따르"})
# With 고 these serve as postpositions: 비에도 불구하고, 시험을 앞두고.
POSTPOSITIONS_IN_GO = frozenset({"불구하", "앞두", "제외하", "막론하", "무릅쓰"})
# The clause in 고 just before one of these says how one goes: 버스를 타고 가다.
VERBS_OF_MOTION = frozenset({"가", "오", "다니", "나서", "나오", "들어가", "들어오", "돌아다니"})


def _is_gloss(arc: Arc) -> bool:
    return arc.source_label == "appos" and 0 < arc.head.id < arc.word.id


def _is_lone_adjective(arc: Arc) -> bool:
    return arc.word.upos == "ADJ" and not arc.has_arguments


def _is_attributive(arc: Arc) -> bool:
    """A source that says the clause gives the noun's content has made a decision: 좋은 것 같다."""
    is_free = arc.said in ("", "acl:relcl", "amod")
    return arc.is_adnominal and _is_lone_adjective(arc) and is_free and (bool(arc.said) or not is_complement(arc))


def _is_postposition(arc: Arc) -> bool:
    """With a subject it is a verb like any other: 학생들이 따르는 선생님."""
    has_subject = any(other.role == "subject" or other.own.case == "JKS" for other in arc.dependents)
    return arc.is_adnominal and arc.own.lemma in POSTPOSITIONAL_VERBS and not has_subject


def _is_caused(arc: Arc) -> bool:
    """An adjective may also say how a thing is made, and people's `advmod` on it stands: 맛있게 만들다."""
    is_open = arc.said in ("", "ccomp") or (arc.word.upos == "VERB" and arc.role == "adverbial")
    is_manner = arc.own.lemma in PRO_ADJECTIVES
    return arc.ending in CAUSATIVE_ENDINGS and arc.of_head.lemma in CAUSATIVE_VERBS and is_open and not is_manner


def _is_decision(arc: Arc) -> bool:
    particles = [particle.form for particle in arc.own.particles[:1]]
    is_purpose = not arc.own.case and arc.of_head.lemma == "위하"
    return arc.ending == "기" and (is_purpose or (particles == ["로"] and arc.head.upos == "VERB"))


def _is_manner(arc: Arc) -> bool:
    return arc.ending == "게" and _is_lone_adjective(arc) and arc.said in ("", "advmod", "advcl")


def _goes_with_motion(arc: Arc) -> bool:
    is_action = arc.word.upos == "VERB" and not arc.own.prefinals
    return is_action and arc.is_adjacent and arc.of_head.lemma in VERBS_OF_MOTION


def _is_adverbial_go(arc: Arc) -> bool:
    is_free = arc.ending == "고" and not arc.own.quotes and arc.said in ("", "conj") and arc.next_form != ","
    return is_free and (arc.own.lemma in POSTPOSITIONS_IN_GO or _goes_with_motion(arc))


def _is_predicative(arc: Arc) -> bool:
    """What something becomes, or is not. Only a negation may follow it: 의사가 못 되다.

    UD treebanks call it a subject. It remains one where it may well be, or the source says so: 방은 정리가 되었다.
    """
    verb = arc.of_head.first
    if not (arc.is_nominal and verb.form in COMPLEMENT_TAKERS and verb.tag[0] == "V" and arc.head.id > arc.word.id):
        return False
    if any(other.word.id > arc.word.id and other.word.form not in ("안", "못") for other in arc.siblings):
        return False
    if arc.role != "subject":
        return arc.said not in ("obj", "obl", "iobj", "advmod") and arc.own.case in ("JKS", "JKC", "")
    is_marked = arc.own.case == "JKC" or (arc.own.case == "JKS" and verb.form == "아니")
    subjects = [other.said for other in arc.siblings if other.role == "subject" or other.may_be_subject]
    return is_marked or (bool(subjects) and "nsubj:outer" not in subjects)


def _is_likeness(arc: Arc) -> bool:
    return arc.own.lemma in ("것", "거") and not arc.own.case and arc.is_adjacent and arc.of_head.lemma == "같"


CONVENTIONS: RuleTable[Arc, str] = RuleTable(
    Rule("root", "root", lambda a: not a.head.id),
    Rule("aside", "parataxis", lambda a: _is_gloss(a) and (a.own.is_predicate or not a.on_noun), "갔다(사진 참조)"),
    Rule("gloss", "appos", _is_gloss, "한국은행(BOK)"),
    Rule("postposition", "acl", _is_postposition, "환경에 대한 관심"),
    Rule("adjective", "amod", _is_attributive, "큰 집"),
    Rule("causative", "xcomp", _is_caused, "쉬게 만들다"),
    Rule("purpose-or-decision", "ccomp", _is_decision, "가기 위해, 가기로 했다"),
    Rule("manner-adjective", "advmod", _is_manner, "크게 늘다"),
    Rule("adverbial-go", "advcl", _is_adverbial_go, "타고 가다, 비에도 불구하고"),
    Rule("phase", "xcomp", lambda a: a.ending == "기" and a.of_head.lemma.startswith("시작"), "먹기 시작하다"),
    Rule("complement", "xcomp", _is_predicative, "물이 얼음이 되다, 의사가 아니다"),
    Rule("likeness", "nsubj", _is_likeness, "올 것 같다"),
)  # fmt: skip
