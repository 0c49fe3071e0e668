"""The attachments on which the treebanks differ by convention. All others stay as people chose them."""

from collections.abc import Callable
from itertools import pairwise

from gumun.conversion.groups import reattach
from gumun.conversion.pkt.words import TITLES, is_personal_name
from gumun.conversion.unified.arcs import Arc, Clauses
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.unified_upos import NOMINALS
from gumun.korean.word_classes import ET_CETERA
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Word
from gumun.treebank.validity.constraints import NOMINAL_ROLES

Move = Callable[[Arc], Word | None]
_SUBJECTS = ("nsubj", "csubj")


def free_coordinators(clauses: Clauses) -> None:
    """A word such as 및 heads nothing, and belongs to the conjunct after it. This comes before the labels."""
    tree = clauses.tree
    for word in tree.words:
        if word.upos == "ADV":  # Kaist hangs a conjunct from whatever follows it: 썼고 또 읽었다
            for arc in clauses.below(word):
                if arc.source_label == "conj" and arc.own.is_predicate:
                    reattach(tree, arc.word, tree.head_of(word), "coordinator")
        if word.upos != "CCONJ" or not word.head:
            continue
        if word.head < word.id and (conjunct := _conjunct_after(tree, word)):
            reattach(tree, word, conjunct, "coordinator")
        for dependent in tree.dependents(word):
            reattach(tree, dependent, tree.head_of(word), "coordinator")


def _conjunct_after(tree: TreeEditor, coordinator: Word) -> Word | None:
    """The nearest word above the coordinator that follows it, or else its next sibling."""
    word = tree.head_of(coordinator)
    while 0 < word.id < coordinator.id:
        word = tree.head_of(word)
    later = (other for other in tree.dependents(tree.head_of(coordinator)) if other.id > coordinator.id)
    return word if word.id else next(later, None)


def _next_conjunct(arc: Arc) -> Word | None:
    if arc.word.deprel != "conj":
        return None
    later = (a for a in arc.siblings if arc.word.id < a.word.id < arc.head.id and a.word.deprel == "conj")
    return next((other.word for other in later if other.own.is_predicate == arc.own.is_predicate), None)


def _noun_before_deung(arc: Arc) -> Word | None:
    """등 closes a list, and has no dependent but the list's last noun."""
    if arc.of_head.lemma.removesuffix("이") not in ET_CETERA or arc.word.deprel in (*_SUBJECTS, "obl"):
        return None
    last = [other.word for other in arc.siblings if arc.word.id < other.word.id < arc.head.id][-1:]
    return last[0] if last and last[0].deprel == "compound" and arc.word.deprel != "compound" else None


def _bound_noun(arc: Arc) -> Word | None:
    """Kaist and the PKT make one auxiliary of 것 같다 and 리 없다. The clause belongs to its noun."""
    if not arc.is_adnominal or arc.on_noun:
        return None
    nouns = (other for other in arc.siblings if other.word.id > arc.word.id and other.source_label == "fixed")
    return next((other.word for other in nouns if other.is_nominal), None)


def _clause_before_auxiliary_noun(arc: Arc) -> Word | None:
    """Where the source has 것이다 as an auxiliary, a conjunct before it is one of the verb's."""
    if arc.word.deprel != "conj":
        return None
    later = (other for other in arc.siblings if arc.word.id < other.word.id < arc.head.id)
    return next((other.word for other in later if other.said == "aux"), None)


def _title(arc: Arc) -> Word | None:
    """In a row of nouns that the source leaves flat, a person's name goes with the title."""
    is_name = arc.word.upos == "PROPN" and is_personal_name(arc.word.form)
    if not is_name or (arc.said, arc.word.deprel) != ("flat", "compound"):
        return None
    link = arc
    while link.said == "flat" and not link.of_head.lemma.endswith(TITLES):
        link = arc.clauses.arc(link.head)
    return link.head if link.said == "flat" and link is not arc else None


def _move(name: str, new_head: Move, example: str) -> Rule[Arc, Move]:
    return Rule(name, new_head, new_head, example)


# Each rule finds a word's new head, if it has one. They apply to a labelled, head-final tree.
MOVES = RuleTable(
    _move("clause-before-noun", _bound_noun, "올 것 같다"),
    _move("conjunct-of-clause", _clause_before_auxiliary_noun, "먹고 잔 것이다"),
    _move("name-and-title", _title, "김민수 전 통일부 장관"),
    _move("list-before-deung", _noun_before_deung, "사과와 배 등"),
    _move("next-conjunct", _next_conjunct, "사과와 배와 감"),
)


def settle_attachments(clauses: Clauses) -> None:
    tree = clauses.tree
    for word in tree.words:
        for _ in tree.words:  # a word can move no further than through the whole sentence
            if word.id not in clauses.analyses or not (rule := MOVES.first(arc := clauses.arc(word))):
                break
            head = rule.result(arc)
            assert head is not None
            reattach(tree, word, head, rule.name)


def make_determiners_leaves(tree: TreeEditor) -> None:
    """But for an adverb, which UD allows: 약간 다른 문제."""
    for word in tree.words:
        if word.deprel == "det":
            for dependent in [other for other in tree.dependents(word) if other.deprel != "advmod"]:
                reattach(tree, dependent, tree.head_of(word), "function-word-leaf")


def share_dependents(tree: TreeEditor) -> None:
    """In UD order, what stands before all conjuncts depends on the first: 그는 in 그는 먹었고 마셨다."""
    for word in reversed(tree.words):
        if word.deprel in ("conj", "appos") and 0 < (word.head or 0) < word.id:
            for dependent in tree.dependents(word):
                if dependent.id < (word.head or 0):
                    tree.attach(dependent, word.head or 0, "shared-dependent")


def settle_doubles(tree: TreeEditor) -> None:
    """UD allows a head one subject and one object, and a noun that is an argument no oblique."""
    for head in tree.words:
        dependents = tree.dependents(head)
        for word, _ in pairwise([word for word in dependents if word.deprel in _SUBJECTS]):  # 코끼리는 코가 길다
            tree.relabel(word, "nsubj:outer", "outer-subject")
        for word, _ in pairwise([word for word in dependents if word.deprel == "obj"]):  # 사과를 두 개를 샀다
            tree.relabel(word, "obl", "second-object")
    for word in tree.words:
        head = tree.head_of(word)
        if word.deprel == "obl" and head.upos in NOMINALS and head.deprel.partition(":")[0] in NOMINAL_ROLES:
            tree.relabel(word, "nmod", "noun-modifier")
