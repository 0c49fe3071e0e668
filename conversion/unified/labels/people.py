"""The labels that people gave. They stand, in the scheme's name for them, whatever the morphemes suggest."""

from gumun.conversion.unified.arcs import Arc
from gumun.conversion.unified.evidence import RELATIVE
from gumun.conversion.unified.head_final import LOOSE_LABELS
from gumun.korean.rules import Rule, RuleTable

# Morphemes tell none of these, so no rule could find them again.
KEPT = (*LOOSE_LABELS, "compound:lvc", "nsubj:outer")
# GSD has `dep` in 갈 필요 and `mark` in 갈 때; Kaist and the PKT bracket 것이다 in 먹는 것이다 as an auxiliary.
_WITHOUT_GAP = ("acl", "dep", "mark", "aux")


def _is_clause(arc: Arc) -> bool:
    """A predicate that does not modify a noun."""
    return arc.own.is_predicate and not (arc.is_adnominal and arc.on_noun)


def _gives_content(arc: Arc) -> bool:
    return arc.is_adnominal and (arc.said in _WITHOUT_GAP or (arc.said == "ccomp" and arc.on_noun))


def _is_verbal_noun(arc: Arc) -> bool:
    """News leaves out 하여 in 대회에 참가, 상을 받았다. GSD's advcl on the 때 of 갈 때 is an adverbial noun."""
    is_modified = any(other.is_adnominal or other.own.case == "JKG" for other in arc.dependents[-1:])
    return arc.is_nominal and arc.own.is_bare and arc.word.upos != "NUM" and not is_modified


def _is_oblique(arc: Arc) -> bool:
    """`nmod`, `advmod` and the like name an adverbial only below a predicate, and `nmod` there may be in a compound."""
    if not arc.is_nominal or arc.role != "adverbial" or arc.own.case == "JKG":
        return False
    if arc.said in ("obl", "iobj"):
        return True
    is_argument = arc.own.case in ("JKS", "JKO") and arc.said != "advmod"
    return arc.on_predicate and not is_argument and not (arc.said == "nmod" and arc.on_noun and arc.own.is_bare)


def _is_adverbial_clause(arc: Arc) -> bool:
    if not arc.own.is_predicate:
        return arc.said == "advcl" and _is_verbal_noun(arc)
    is_sentence = arc.own.ending.tag == "EF" and not arc.own.particles
    is_adverbial = arc.role == "adverbial" and arc.said != "mark"
    return is_adverbial and not arc.is_adnominal and not is_sentence and arc.on_predicate


def _is_conjunct(arc: Arc) -> bool:
    """Converters take the 며 of "간다"며 웃었다 for "and"."""
    cannot_be = (arc.own.quotes and not arc.of_head.quotes) or (arc.is_adnominal and arc.on_noun)
    is_adverb = arc.word.upos == "ADV" and arc.head.upos != "ADV"
    return arc.said in ("conj", "list") and not (cannot_be or is_adverb or arc.word.upos == "CCONJ")


def _is_compound(arc: Arc) -> bool:
    """Of a verb with the next, or of a noun with the noun that a verb is made from."""
    if not arc.is_adjacent or arc.own.particles:
        return False
    if arc.own.is_predicate:
        return arc.said == "compound" and arc.own.ending.tag == "EC" and not arc.on_noun
    from_noun = arc.of_head.first.tag == "NNG" and arc.of_head.has_tag("XSV")
    return arc.said in ("compound", "flat") and arc.word.upos == "NOUN" and arc.own.stem[-1].tag == "NNG" and from_noun


def _keep(label: str) -> Rule[Arc, str]:
    return Rule(f"source-{label.rpartition(':')[2]}", label, lambda arc: arc.said == label and arc.word.upos != "CCONJ")


BY_PEOPLE: RuleTable[Arc, str] = RuleTable(
    Rule("source-clausal-subject", "csubj", lambda a: a.role == "subject" and _is_clause(a), "오는지는 모른다"),
    *map(_keep, KEPT),
    Rule("source-relative", RELATIVE, lambda a: a.is_adnominal and a.said in (RELATIVE, "amod"), "내가 산 집"),
    Rule("source-content-clause", "acl", _gives_content, "집을 살 계획"),
    Rule("source-subject", "nsubj", lambda a: a.role == "subject", "나는 간다"),
    Rule("source-clausal-object", "ccomp", lambda a: a.role == "object" and _is_clause(a), "온다고 했다"),
    Rule("source-verbless-clause", "ccomp", lambda a: a.said == "ccomp" and not a.own.case, '"절대 반대"라 했다'),
    Rule("source-object", "obj", lambda a: a.role == "object" and a.own.case != "JKQ", "밥은 먹었다"),
    Rule("source-second-object", "iobj", lambda a: a.said == "iobj" and a.own.case == "JKO", "형을 돈을 주다"),
    Rule("source-complement", "xcomp", lambda a: a.said == "xcomp" and not a.is_adnominal, "쉬게 만들다"),
    Rule("source-conjunct", "conj", _is_conjunct, "사과와 배, 먹고 잔다"),
    Rule("source-adverbial-clause", "advcl", _is_adverbial_clause, "비가 와서 늦었다; 대회에 참가, 우승했다"),
    Rule("source-oblique", "obl", _is_oblique, "오늘은 쉰다"),
    Rule("source-compound", "compound", _is_compound, "흘려 보내다, 추가 편성하다"),
)
