"""The label of each content word in a head-final tree. The morphemes decide where they can, and else the source."""

import re

from gumun.conversion.unified.arcs import Arc
from gumun.korean.features import QUOTING_ENDING, find_feats
from gumun.korean.marks import LIST_DOTS, SEPARATORS
from gumun.korean.particles import COMITATIVES, LIMITS
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.unified_upos import CONJUNCTIONS, is_emoticon
from gumun.korean.word_classes import ADDITIVE_ENDINGS, ALTERNATIVE_ENDINGS, COMPLEMENT_TAKERS, EXISTENTIALS

# The result of a rule that leaves the choice to a model, and the question put to it.
GUESSED = {"?role": "role", "?clause": "clause"}
SOURCE_ROLES = {"nsubj": "nsubj", "csubj": "nsubj", "obj": "obj"} | dict.fromkeys(
    ["obl", "iobj", "advmod", "nmod", "mark"], "obl"
)
QUESTION_ENDING = re.compile("(ㄴ|는|ㄹ|던|ㄹ는)(지|가|까)|(느)?냐")
# 온다는 소문, 가려는 뜻: the clause says what the noun is.
CONTENT_ENDING = re.compile(".*[다라냐자려](는|던)|.*[단란]")
CONJOINING_PARTICLES = (*COMITATIVES, "나", "이나")
POSTPOSITIONAL_VERBS = frozenset({"대하", "관하", "위하", "의하", "인하", "통하", "따르"})
# The bound nouns that name a person or thing, and so may fill a gap: 오신 분.
REFERRING_BOUND_NOUNS = frozenset({"것", "거", "분", "이", "자", "놈", "데", "쪽", "씨"})


def _is_quoted(arc: Arc) -> bool:
    quoting = arc.own.case == "JKQ" or bool(QUOTING_ENDING.fullmatch(arc.ending))
    before_hada = arc.ending in ("라", "다", "ㄴ다") and arc.is_adjacent and arc.of_head.first.form == "하"
    return quoting or before_hada or (arc.own.quotes and arc.ending == "고")


def _is_complement_sentence(arc: Arc) -> bool:
    closed = any(word.form[0] in "\"'”’" for word in arc.between[:3])
    return arc.own.ending.tag == "EF" and (closed or arc.source_label in ("ccomp", "obj", "xcomp"))


def _is_stative(arc: Arc) -> bool:
    stem = [morpheme for morpheme in arc.own.stem if morpheme.tag[0] in "VX"]
    return arc.word.upos == "ADJ" or (bool(stem) and (stem[-1].tag == "VCP" or stem[-1].form in (*EXISTENTIALS, "싶")))


def _is_coordinate_clause(arc: Arc) -> bool:
    """Bare 고 and 며 on an action mean "and then" or "while". They coordinate where the clause stands on its own."""
    if arc.own.ending.tag != "EC" or arc.own.particles or arc.own.quotes or arc.head.id < arc.word.id:
        return False
    if arc.head.upos in ("ADV", "DET", "INTJ"):
        return False
    if arc.ending.endswith((*ALTERNATIVE_ENDINGS, "든")):  # 든 only in a pair: 먹든 말든
        return arc.ending.endswith("거나") or arc.ending == arc.of_head.ending.form
    if arc.ending not in ADDITIVE_ENDINGS:
        return False
    tensed = not {"었", "겠"}.isdisjoint(arc.own.prefinals)
    new_subject = any(other.may_be_subject and other.word.id > arc.word.id for other in arc.siblings)
    is_manner = arc.of_head.lemma.endswith(("가", "오", "다니", "나서", "살"))  # 타고 가다
    return tensed or _is_stative(arc) or arc.next_form == "," or new_subject or (arc.is_adjacent and not is_manner)


def _is_adnominal(arc: Arc) -> bool:
    return arc.own.ending.tag == "ETM"


def _spells_out_noun(arc: Arc) -> bool:
    is_bound = arc.of_head.first.tag == "NNB" and arc.of_head.first.form not in REFERRING_BOUND_NOUNS
    return is_bound or not arc.on_noun or bool(CONTENT_ENDING.fullmatch(arc.ending)) or arc.own.quotes


def _is_nominalised(arc: Arc) -> bool:
    return arc.own.ending.tag == "ETN" or (arc.own.case in ("JKS", "JKC", "JKO", "JKG") and arc.own.ending.tag != "ETM")


def _on_stative(arc: Arc) -> bool:
    return arc.head.upos == "ADJ" and not arc.own.case


CLAUSES: RuleTable[Arc, str] = RuleTable(
    Rule("content-clause", "acl", lambda a: _is_adnominal(a) and _spells_out_noun(a), "온다는 소문, 먹을 뿐"),
    Rule("postposition", "acl", lambda a: _is_adnominal(a) and a.own.lemma in POSTPOSITIONAL_VERBS, "환경에 대한 관심"),
    Rule("adjective", "amod", lambda a: _is_adnominal(a) and a.word.upos == "ADJ" and not a.has_arguments, "큰 집"),
    Rule("source-relative", "acl:relcl", lambda a: _is_adnominal(a) and a.source_label == "acl:relcl", "내가 산 집"),
    Rule("source-content-clause", "acl", lambda a: _is_adnominal(a) and a.source_label in ("dep", "mark"), "갈 계획"),
    Rule("guessed-clause", "?clause", _is_adnominal, "내가 산 집, 집을 산 사실"),
    Rule("clausal-subject", "csubj", lambda a: a.own.case in ("JKS", "JKC"), "먹기가 쉽다"),
    Rule("clausal-object", "ccomp", lambda a: a.own.case == "JKO", "오기를 바라다"),
    Rule("nominalised-conjunct", "conj", lambda a: _is_nominalised(a) and _conjoins(a), "읽기와 쓰기"),
    Rule("nominalised-modifier", "acl", lambda a: _is_nominalised(a) and a.on_noun and a.own.case != "JKB", "먹기 전"),
    Rule("coordinate-clause", "conj", _is_coordinate_clause, "싸고 맛있다, 먹었고 마셨다"),
    Rule("clause-on-noun", "acl", lambda a: not a.on_predicate, "먹고 난 뒤"),
    Rule("phase", "xcomp", lambda a: a.ending == "기" and a.of_head.lemma.startswith("시작"), "먹기 시작하다"),
    Rule("bare-clausal-subject", "csubj", lambda a: _is_nominalised(a) and _on_stative(a), "먹기 쉽다"),
    Rule("bare-clausal-object", "ccomp", lambda a: _is_nominalised(a) and not a.own.case, "먹기 위하다"),
    Rule("quotation", "ccomp", lambda a: _is_quoted(a) or _is_complement_sentence(a), "온다고 했다"),
    Rule(
        "embedded-question", "ccomp", lambda a: QUESTION_ENDING.fullmatch(a.ending) and not a.own.case, "오는지 모르다"
    ),
    Rule(
        "run-on-sentence", "parataxis", lambda a: a.own.ending.tag == "EF" and not a.own.particles, "맛있어요 또 올게요"
    ),
    Rule(
        "manner-adjective",
        "advmod",
        lambda a: a.ending == "게" and a.word.upos == "ADJ" and not a.has_arguments,
        "크게 늘다",
    ),
    Rule("adverbial-clause", "advcl", lambda a: True, "비가 와서 늦었다"),
)


def _conjoins(arc: Arc) -> bool:
    particle = arc.own.particles[-1] if arc.own.particles else None
    alike = arc.on_noun or arc.of_head.ending.tag == "ETN"
    if particle is None or not alike or (particle.tag != "JC" and particle.form not in CONJOINING_PARTICLES):
        return False
    return arc.source_label == "conj" or (particle.tag == "JC" and arc.source_label not in SOURCE_ROLES)


def _is_listed(arc: Arc) -> bool:
    """A noun before a comma or 및, or with the particle of its head: 아들로, 손자로."""
    if not arc.on_noun or arc.head.id < arc.word.id or arc.source_label == "appos":
        return False
    if arc.source_label == "conj":
        return arc.own.is_bare or arc.own.case == arc.of_head.case or not arc.of_head.is_predicate
    separated = arc.next_form in SEPARATORS or arc.next_form in CONJUNCTIONS
    on_argument = not _source_role(arc) or not arc.on_predicate
    return separated and on_argument and (arc.own.is_bare or arc.own.particles == arc.of_head.particles)


def _is_in_row(arc: Arc) -> bool:
    """Only bare nouns stand between a bare noun and the noun that heads it."""
    if not (arc.own.is_bare and arc.on_noun and arc.head.id > arc.word.id):
        return False
    if arc.on_predicate and arc.source_label.partition(":")[0] in ("nsubj", "obj", "obl", "advmod", "dislocated"):
        return False
    others = [arc.clauses.arc(word) for word in arc.between if word.id in arc.clauses.analyses]
    return all(other.own.is_bare and (other.is_nominal or other.word.upos == "DET") for other in others)


def _is_name(arc: Arc) -> bool:
    own, next_stem = arc.own.stem, arc.of_head.stem
    kinds = {own[-1].tag, *[morpheme.tag for morpheme in next_stem[:1]]}
    whole = len(own) == 1 and all(morpheme.tag in ("XSN", "VCP") for morpheme in next_stem[1:])
    return whole and kinds in ({"NNP"}, {"SL"}, {"SH"}) and arc.head.id == arc.word.id + 1


def _is_complement(arc: Arc) -> bool:
    """What something becomes, or is not. Only an adverb may follow it: 의사가 못 되다."""
    last = all(other.word.id < arc.word.id or other.word.upos == "ADV" for other in arc.siblings)
    takes_one = arc.of_head.first.form in COMPLEMENT_TAKERS and arc.of_head.first.tag[0] == "V"
    return takes_one and last and arc.head.id > arc.word.id and arc.own.case in ("JKS", "JKC", "")


def _source_role(arc: Arc) -> str | None:
    return SOURCE_ROLES.get(arc.source_label.partition(":")[0])


def _on_suffix(arc: Arc) -> bool:
    return arc.own.is_bare and arc.is_adjacent and arc.of_head.first.tag in ("XSV", "XSA")


NOUNS: RuleTable[Arc, str] = RuleTable(
    Rule("vocative", "vocative", lambda a: a.own.case == "JKV" or a.source_label == "vocative", "철수야"),
    Rule("conjunct", "conj", _conjoins, "사과와 배"),
    Rule("listed-noun", "conj", _is_listed, "사과, 배 및 감"),
    Rule("dotted-list", "conj", lambda a: a.source_label == "conj" and a.next_form in LIST_DOTS, "지정·고시했다"),
    Rule("adnominal-oblique", "nmod", lambda a: a.own.case == "JKG" and len(a.own.particles) > 1, "미국과의 협상"),
    Rule("genitive", "nmod:poss", lambda a: a.own.case == "JKG", "한국의 산"),
    Rule("complement", "xcomp", _is_complement, "의사가 되다, 의사는 아니다"),
    Rule("subject", "nsubj", lambda a: a.own.case in ("JKS", "JKC"), "비가 온다"),
    Rule("object", "obj", lambda a: a.own.case == "JKO", "밥을 먹다"),
    Rule("oblique", "obl", lambda a: a.own.case and a.on_predicate, "학교에 가다"),
    Rule("apposition", "appos", lambda a: a.source_label == "appos" and a.on_noun and a.next_form == ",", "수도, 서울"),
    Rule("light-verb", "compound:lvc", _on_suffix, "'사랑'하다"),
    Rule("relational-noun", "nmod", lambda a: _is_in_row(a) and a.own.stem[-1][:2] == ("적", "XSN"), "정신적 피해"),
    Rule(
        "possessor", "nmod:poss", lambda a: _is_in_row(a) and "Person" in find_feats(a.word.upos, a.own.stem), "우리 집"
    ),
    Rule("number", "nummod", lambda a: _is_in_row(a) and a.word.upos == "NUM" and a.head.upos != "NUM", "세 명"),
    Rule("name", "flat", lambda a: _is_in_row(a) and _is_name(a), "버락 오바마"),
    Rule("compound", "compound", _is_in_row, "냉방 온도"),
    Rule("source-subject", "nsubj", lambda a: _source_role(a) == "nsubj", "나는 간다"),
    Rule("source-object", "obj", lambda a: _source_role(a) == "obj", "밥은 먹었다"),
    Rule("noun-modifier", "nmod", lambda a: not a.on_predicate or _precedes_noun(a), "서울에서 개최"),
    Rule("source-oblique", "obl", lambda a: _source_role(a) == "obl", "오늘은 쉰다"),
    Rule("limit", "obl", lambda a: any(p.form in LIMITS for p in a.own.particles), "내일까지"),
    Rule("guessed-role", "?role", lambda a: True, "나는, 밥은, 오늘은"),
)


def _precedes_noun(arc: Arc) -> bool:
    return arc.own.is_bare and arc.on_noun and arc.source_label in ("compound", "flat", "appos", "nummod")


def _is_gloss(arc: Arc) -> bool:
    return arc.source_label == "appos" and 0 < arc.head.id < arc.word.id


OTHERS: RuleTable[Arc, str] = RuleTable(
    Rule("root", "root", lambda a: not a.head.id),
    Rule("aside", "parataxis", lambda a: _is_gloss(a) and (a.own.is_predicate or not a.on_noun), "갔다(사진 참조)"),
    Rule("gloss", "appos", _is_gloss, "한국은행(BOK)"),
    Rule("interjection", "discourse", lambda a: a.word.upos == "INTJ" or is_emoticon(a.word.form), "아, ^^"),
    Rule("coordinator", "cc", lambda a: a.word.upos == "CCONJ", "그리고, 및"),
    Rule("determiner", "det", lambda a: a.word.upos == "DET", "그 집"),
    Rule(
        "adverb-conjunct",
        "conj",
        lambda a: a.word.upos == a.head.upos == "ADV" and a.source_label == "conj",
        "빨리, 많이",
    ),
    Rule("adverb", "advmod", lambda a: a.word.upos == "ADV", "빨리 간다"),
    Rule("loose-particle", "dep", lambda a: a.word.upos in ("ADP", "SCONJ", "PART"), "라고 했다"),
)


def find_label(arc: Arc) -> Rule[Arc, str]:
    rule = OTHERS.first(arc) or (CLAUSES if arc.own.is_predicate else NOUNS).first(arc)
    assert rule is not None
    return rule
