"""From eojeols with Sejong labels (NP_SBJ, VP_MOD) and heads to the right, to today's UD."""

from itertools import pairwise
from typing import NamedTuple

from gumun.conversion.glosses import attach_glosses
from gumun.conversion.modernize import modernize
from gumun.conversion.order import to_ud_order
from gumun.conversion.retokenize import split_symbols
from gumun.korean.features import QUOTING_ENDING
from gumun.korean.particles import DATIVES
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.sejong_upos import BY_STEM, without_punctuation, xpos_to_upos
from gumun.korean.word_classes import (
    ADDITIVE_ENDINGS,
    ALTERNATIVE_ENDINGS,
    CAUSATIVE_ENDINGS,
    CAUSATIVE_VERBS,
    NOUN_COORDINATORS,
)
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

CLAUSES = frozenset({"S", "VP", "VNP", "Q"})
COORDINATING_ENDINGS = ADDITIVE_ENDINGS + ALTERNATIVE_ENDINGS
# Eojeols that Sejong makes the head of the one before, and UD its dependent; by the tag they start with.
FUNCTION_EOJEOLS = {
    "VX": "aux",  # 먹고 있다
    "VCP": "cop",  # 정도 입니다
    **{tag: "case" for tag, upos in BY_STEM.items() if upos == "ADP"},  # 서울 에서
}
# UD allows a head one subject and one object; the earlier of two gets this label.
DOUBLED = {"nsubj": "nsubj:outer", "csubj": "nsubj:outer", "obj": "obl"}  # 코끼리는 코가 길다; 사과를 두 개를 샀다


class Arc(NamedTuple):
    """NP_SBJ has the category NP and the function SBJ. `last` is the last morpheme that is not punctuation."""

    word: Word
    category: str
    function: str
    last: Morpheme
    head: Word
    dependents: list[Word]

    @property
    def is_clause(self) -> bool:
        return self.category in CLAUSES

    @property
    def on_predicate(self) -> bool:
        return self.head.upos in ("VERB", "ADJ", "AUX", "ADV")

    @property
    def is_bare(self) -> bool:
        return not self.last.tag.startswith(("J", "E"))


LABELS: RuleTable[Arc, str] = RuleTable(
    Rule("root", "root", lambda a: not a.head.id),
    Rule("punctuation", "punct", lambda a: a.word.upos == "PUNCT"),
    Rule("clausal-subject", "csubj", lambda a: a.function == "SBJ" and a.is_clause, "먹기가 쉽다"),
    Rule("subject", "nsubj", lambda a: a.function == "SBJ", "비가 온다"),
    Rule("clausal-complement", "ccomp", lambda a: a.function in ("OBJ", "CMP") and a.is_clause, "온다고 했다"),
    Rule("object", "obj", lambda a: a.function == "OBJ", "밥을 먹다"),
    Rule("complement", "xcomp", lambda a: a.function == "CMP", "의사가 되다"),
    Rule("coordinator", "cc", lambda a: a.word.upos == "CCONJ", "그러나; 및"),
    Rule("conjunct", "conj", lambda a: a.function == "CNJ", "사과와 배"),
    Rule("parenthesis", "parataxis", lambda a: a.function == "PRN"),
    Rule("vocative", "vocative", lambda a: a.last.tag == "JKV" or a.function == "INT", "철수야"),
    Rule("interjection", "discourse", lambda a: a.category == "IP" or a.word.upos == "INTJ", "아"),
    Rule("genitive", "nmod:poss", lambda a: a.last.tag == "JKG", "한국의 산"),
    Rule("adjective", "amod", lambda a: a.word.upos == "ADJ" and _is_adnominal(a) and not a.dependents, "큰 집"),
    Rule("adnominal-clause", "acl", lambda a: a.is_clause and _is_adnominal(a), "내가 산 집"),
    Rule("coordinate-clause", "conj", lambda a: _coordinates(a) and a.on_predicate, "먹고 잔다"),
    Rule("quotation", "ccomp", lambda a: _is_quoted(a) and a.head.upos == "VERB", "왔다고 밝혔다"),
    Rule("clause-on-noun", "acl", lambda a: a.is_clause and not a.on_predicate, "먹기 전"),
    Rule("adverbial-clause", "advcl", lambda a: a.is_clause, "비가 와서 늦었다"),
    Rule("determiner", "det", lambda a: a.word.upos == "DET", "그 집"),
    Rule("adverb", "advmod", lambda a: a.word.upos == "ADV", "빨리 간다"),
    Rule("number", "nummod", lambda a: a.word.upos == "NUM" and a.is_bare and a.function != "AJT", "세 명"),
    Rule("adnominal-noun", "nmod", lambda a: a.category == "DP" or a.function == "MOD", "정신적 피해"),
    Rule("dative", "iobj", lambda a: _is_dative(a) and a.head.upos == "VERB", "친구에게 주다"),
    Rule("oblique", "obl", lambda a: a.on_predicate and (a.function or a.category == "AP"), "집에 가다"),
    Rule("name", "flat", lambda a: _continues_name(a), "버락 오바마"),
    Rule("compound", "compound", lambda a: a.is_bare and not a.function, "냉방 온도"),
    Rule("noun-modifier", "nmod", lambda a: True, "서울에서 개최"),
)


def _is_adnominal(arc: Arc) -> bool:
    return arc.function == "MOD" or arc.category == "DP"


def _is_dative(arc: Arc) -> bool:
    return arc.last.form in DATIVES and not (arc.last.form == "께" and "SN" in arc.word.xpos)  # 2시께 is a time


def _coordinates(arc: Arc) -> bool:
    return not arc.function and arc.last.tag == "EC" and arc.last.form in COORDINATING_ENDINGS


def _is_quoted(arc: Arc) -> bool:
    """It often lacks the function CMP."""
    return arc.is_clause and not arc.function and bool(QUOTING_ENDING.fullmatch(arc.last.form))


def _continues_name(arc: Arc) -> bool:
    adjacent = arc.head.id == arc.word.id + 1 and not arc.function and not arc.dependents
    return adjacent and arc.word.xpos == "NNP" and arc.head.xpos.startswith("NNP")


def eojeols_to_ud(eojeols: Sentence, *, explain: bool = False) -> Sentence:
    """Convert a tree whose words are eojeols with Sejong morphemes, and whose DEPREL is a Sejong label."""
    tree = TreeEditor(eojeols.copy(), explain=explain)
    for word in tree.words:
        is_coordinator = word.form in NOUN_COORDINATORS and "+" not in word.xpos  # 내지 is also 내다 with 지
        word.upos = "CCONJ" if is_coordinator else xpos_to_upos(word.xpos)
    settled = _demote_function_eojeols(tree)
    clauses = {word.id for word in tree.words if word.deprel.partition("_")[0] in CLAUSES}
    for word in tree.words:
        if word.id not in settled:
            category, _, function = word.deprel.partition("_")
            last = (without_punctuation(word.morphemes) or [Morpheme("", "")])[-1]
            if rule := LABELS.first(Arc(word, category, function, last, tree.head_of(word), tree.dependents(word))):
                tree.relabel(word, rule.result, rule.name)
    _find_bare_conjuncts(tree)
    _chain_conjuncts(tree, clauses)
    sentence = split_symbols(to_ud_order(tree.sentence, explain=explain), explain=explain)
    attach_glosses(TreeEditor(sentence, explain=explain))
    sentence = modernize(sentence, converted=True, explain=explain)
    _relabel_doubles(TreeEditor(sentence, explain=explain))
    return sentence


def _demote_function_eojeols(tree: TreeEditor) -> set[int]:
    """Make content words the heads, and return the IDs of the eojeols that went below them."""
    demoted: set[int] = set()
    content = None
    for word in tree.words:
        deprel = FUNCTION_EOJEOLS.get(word.xpos.partition("+")[0])
        if content is None or deprel is None or content.head != word.id or _is_causative(tree, content, word):
            content = word
            word.upos = "VERB" if word.upos == "AUX" else word.upos
            continue
        own_category = content.deprel.partition("_")[0]
        for dependent in tree.dependents(word):
            if dependent is not content:
                tree.attach(dependent, content.id, f"{deprel}-below-content")
        tree.swap_with_head(content, deprel, f"{deprel}-below-content")
        if deprel == "case":  # a particle alone has the category X
            content.deprel = f"{own_category}_{content.deprel.partition('_')[2]}"
        demoted.add(word.id)
    return demoted


def _is_causative(tree: TreeEditor, verb: Word, auxiliary: Word) -> bool:
    """Each has its own subject, so they are two clauses: 형은 아기가 자도록 했다."""
    subjects = (any(word.deprel.endswith("_SBJ") for word in tree.dependents(one)) for one in (verb, auxiliary))
    return verb.lemma.endswith(CAUSATIVE_ENDINGS) and auxiliary.lemma.startswith(CAUSATIVE_VERBS) and all(subjects)


def _find_bare_conjuncts(tree: TreeEditor) -> None:
    """The noun before 및 often lacks the function CNJ, and may hang from 및 itself: 절차 및 검토."""
    for noun, coordinator in pairwise(tree.words):
        joins = coordinator.form in NOUN_COORDINATORS and coordinator.deprel == "cc"
        if joins and noun.deprel in ("compound", "nummod") and noun.head in (coordinator.id, coordinator.head):
            tree.attach(noun, coordinator.head or 0, "conjunct-before-coordinator")
            tree.relabel(noun, "conj", "conjunct-before-coordinator")


def _chain_conjuncts(tree: TreeEditor, clauses: set[int]) -> None:
    """Hang each conjunct from the next, which UD order turns into one list below the first.

    Sejong hangs both 사과와 and 배와 from 감을. A clause is no part of a list of nouns: 싸고, 배와 감이다.
    """
    following: dict[tuple[int | None, bool], int] = {}
    for word in reversed(tree.words):
        if word.deprel == "conj" and (word.head or 0) > word.id:
            series = (word.head, word.id in clauses)
            if series in following:
                tree.attach(word, following[series], "next-conjunct")
            following[series] = word.id


def _relabel_doubles(tree: TreeEditor) -> None:
    seen = set()
    for word in reversed(tree.words):
        if word.deprel in DOUBLED:
            role = (word.head, word.deprel == "obj")
            if role in seen:
                tree.relabel(word, DOUBLED[word.deprel], "doubled-argument")
            seen.add(role)
