"""Auxiliaries, stranded particles and units: the words that go below the content word before them."""

import re
from typing import NamedTuple

from gumun.conversion.groups import absorb, is_below
from gumun.conversion.unified.evidence import RELATIVE, Origin
from gumun.conversion.unified.reasons import ReasonedTree
from gumun.korean.analysis import Analysis, analysis_of, take_apart
from gumun.korean.features import auxiliary_lemma
from gumun.korean.marks import is_unit_symbol
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.word_classes import CAUSATIVE_ENDINGS, CAUSATIVE_VERBS, EXISTENTIALS, FUTURE_NOUNS, PRO_ADJECTIVES
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word

# An ending, and the stems that are auxiliaries after it.
AUXILIARIES = {
    "고": "있 계시 싶 싶어하 말 나",  # 먹고 있다
    "어": "있 계시 주 드리 달 보 놓 두 버리 대 지 하",  # 먹어 보다
    "지": "않 못하 말 아니하",  # 먹지 않다
    "게 게끔 도록": "되 하",  # 먹게 되다
    "어야": "하 되",  # 먹어야 하다
    "려 려고 고자 곤 기": "하",  # 먹으려고 하다, 먹기도 하다
    "나 ㄴ가 는가 ㄹ까": "보 싶",  # 먹나 보다
    "ㄴ 는 ㄹ 던": "듯하 듯싶 만하 뻔하 척하 체하 법하 성싶",  # 먹을 만하다
}
_STEMS_AFTER = {ending: frozenset(stems.split()) for row, stems in AUXILIARIES.items() for ending in row.split()}
# These are main verbs too after such an ending, where the source makes a clause of it: 사서 주다, 내리도록 하다.
ALSO_MAIN_VERBS = {
    "어": ("주", "드리", "보", "놓", "두", "버리", "대"),
    "고": ("나",),
    **dict.fromkeys(CAUSATIVE_ENDINGS, CAUSATIVE_VERBS),
}
_CLAUSE_LABELS = ("ccomp", "xcomp", "advcl", "advmod", "conj")
# A bound noun after an adnominal ending, and the verbs with which it makes an auxiliary of two words.
MODAL_NOUNS = {"수": EXISTENTIALS, "듯": ("하", "싶"), "성": ("싶",), **dict.fromkeys("만뻔척체법", ("하",))}
# Sejong tags these as main verbs wherever they stand.
_TAGGED_AS_VERBS = frozenset({"되"})


class Pair(NamedTuple):
    """A word, and the phrase before it: a content word with the function words that it has so far."""

    before: Analysis
    word: Analysis
    following: Analysis
    linked: bool  # the word is the head of the phrase before it
    is_clause: bool  # and people made that phrase its complement or adverbial clause
    is_relative: bool  # or its relative clause

    @property
    def after_prospective(self) -> bool:
        return self.before.ending[:2] == ("ㄹ", "ETM")

    def after_noun(self, *nouns: str) -> bool:
        """The phrase ends in a clause and one of these nouns, which has begun an auxiliary."""
        last = self.before.stem[-2:]
        return len(last) == 2 and last[0].tag == "ETM" and last[1].form in nouns and not self.before.ending.tag


def _is_existential(word: Analysis) -> bool:
    return word.first.form in EXISTENTIALS and word.is_predicate


def _is_auxiliary(pair: Pair) -> bool:
    before, first = pair.before, pair.word.first
    if not before.is_predicate or not pair.word.is_predicate or before.case not in ("", "JKO"):
        return False
    if before.ending.form == "게" and before.lemma in PRO_ADJECTIVES:  # 이렇게 하다 has no auxiliary
        return False
    if before.ending.form == "기" and (not before.particles or before.case):  # 먹기를 하다
        return False
    if pair.is_clause and first.form in ALSO_MAIN_VERBS.get(before.ending.form, ()):
        return False
    stems = _STEMS_AFTER.get(before.ending.form, ())
    return first.tag == "VX" or (pair.linked and (pair.word.lemma in stems or first.form in stems))


def _is_ability(pair: Pair) -> bool:
    has_verb = pair.word.is_predicate or _is_existential(pair.following) or not pair.following.stem
    return pair.after_prospective and pair.word.first.form == "수" and has_verb


def _is_modal_noun(pair: Pair) -> bool:
    noun = pair.word
    is_bound = pair.before.ending.tag == "ETM" and noun.first.tag == "NNB" and not noun.is_predicate and not noun.case
    return is_bound and pair.following.is_predicate and pair.following.lemma in MODAL_NOUNS.get(noun.lemma, ())


def _ends_modal(pair: Pair) -> bool:
    if not (pair.after_noun(*MODAL_NOUNS) and pair.word.is_predicate):
        return False
    return pair.word.first.form in MODAL_NOUNS[pair.before.stem[-1].form]


def _is_future(pair: Pair) -> bool:
    lemma = pair.word.lemma
    if not pair.after_prospective or lemma[:1] not in FUTURE_NOUNS or pair.is_relative:
        return False
    if len(lemma) == 1:  # a mark or a space cuts the copula off: "올 것"이라고
        return pair.word.is_bare and (pair.following.first.tag == "VCP" or pair.following.case == "JKQ")
    return lemma[1:] == "이" and pair.word.is_predicate


def _is_copula(pair: Pair) -> bool:
    """The 라 of "간다"라 했다 only quotes."""
    quotes = pair.before.ending.tag in ("EF", "EC") and pair.word.ending.form.startswith(("라", "란"))
    return pair.word.first.tag == "VCP" and not quotes


def _is_stranded(pair: Pair) -> bool:
    return not pair.word.stem or (len(pair.word.stem) == 1 and pair.word.first.tag in ("XSN", "VCP"))


def _is_stranded_ending(pair: Pair) -> bool:
    return _is_stranded(pair) and (pair.before.is_predicate or bool(pair.word.ending.tag))


FUNCTION_WORDS: RuleTable[Pair, str] = RuleTable(
    Rule("stranded-copula", "cop", _is_copula, "'봄'이다, 총무과 입니다"),
    Rule("particle-after-su", "fixed", lambda p: p.after_noun("수") and not p.word.stem, "먹을 수 밖에 없다"),
    Rule("stranded-ending", "mark", _is_stranded_ending, '"간다"고'),
    Rule("stranded-particle", "case", _is_stranded, "'봄'을"),
    Rule("ability", "aux", _is_ability, "먹을 수 있다"),
    Rule("modal-noun", "aux", _is_modal_noun, "먹는 듯 하다"),
    Rule("verb-after-noun", "fixed", _ends_modal, "먹을 수 있다, 먹는 듯 하다"),
    Rule("future", "aux", _is_future, "먹을 것이다"),
    Rule("auxiliary", "aux", _is_auxiliary, "먹고 싶다"),
)


def demote_function_words(tree: ReasonedTree, glossed: set[int], origin: Origin) -> dict[int, Analysis]:
    """Attach and label the function words. Returns each content word's analysis, with those of its function words."""
    phrases: dict[int, list[Word]] = {}
    words = [word for word in tree.words if word.upos != "PUNCT"]
    # The last content word outside the glosses, and inside the present one.
    last: dict[bool, Word | None] = {False: None, True: None}
    for word, following in zip(words, [*words[1:], Word(0, "")], strict=False):
        inside = word.id in glossed
        last[True] = last[True] if inside else None
        content, rule = last[inside], None
        if content and is_unit_symbol(word.form) and content.upos == "NUM":
            numbers = [other for other in tree.dependents(content) if (other.upos, other.deprel) == ("NUM", "conj")]
            absorb(tree, word, content, "unit")
            for number in numbers:  # both ends of 50 ~ 60% count the unit
                tree.attach(number, content.id, "range")
        elif content:
            phrase = phrases[content.id]
            before = _analysis(phrase)
            _mend_quoting_particle(before, word)
            linked = content.head == word.id
            said = (linked and content.deprel in _CLAUSE_LABELS, linked and _is_relative(tree, content, origin))
            rule = FUNCTION_WORDS.first(Pair(before, analysis_of(word), analysis_of(following), linked, *said))
        if content and rule and (rule.result != "aux" or not _is_marked_off(tree, phrases[content.id][-1], word)):
            _demote(tree, phrases[content.id], word, rule)
        else:
            last[inside], phrases[word.id] = word, [word]
    return {number: _analysis(phrase) for number, phrase in phrases.items()}


def _analysis(phrase: list[Word]) -> Analysis:
    return take_apart(tuple(morpheme for word in phrase for morpheme in word.morphemes))


def _is_relative(tree: TreeEditor, verb: Word, origin: Origin) -> bool:
    """Some treebanks call any adnominal relative, so it needs a subject on each side: 이건 내가 먹을 것이다."""
    if verb.deprel != RELATIVE:
        return False
    sides = (verb, tree.head_of(verb))
    return origin.pkt or all(any(word.deprel == "nsubj" for word in tree.dependents(side)) for side in sides)


def _is_marked_off(tree: TreeEditor, before: Word, word: Word) -> bool:
    return any(mark.form[0] in ",.?!" for mark in tree.words[before.id : word.id - 1])


def _mend_quoting_particle(before: Analysis, word: Word) -> None:
    """고 and 라고 are JKQ after a sentence, and the copula with an ending after a noun: "간다"라고, '봄'이라고."""
    if found := re.fullmatch("이?(라고|라는|란|라며|라면서)|(고|는|며|면서)", word.form):
        ending = found[1] or found[2]
        tag = "JKQ" if ending.endswith("고") else "ETM" if ending[-1] in "는란" else "EC"
        if before.ending.tag in ("EF", "EC") and (found[1] or analysis_of(word).stem == ()):
            word.morphemes, word.upos = [Morpheme(word.form, tag)], "ADP" if tag == "JKQ" else "SCONJ"
        elif found[1] and not before.is_predicate:
            word.morphemes = [Morpheme("이", "VCP"), Morpheme(ending, "EC" if tag == "JKQ" else tag)]


def _demote(tree: ReasonedTree, phrase: list[Word], word: Word, rule: Rule[Pair, str]) -> None:
    content, label = phrase[0], rule.result
    if is_below(tree, content, word) or word.head:
        absorb(tree, content, word, rule.name)
    noun = next((member for member in phrase[::-1] if member.deprel == "aux" and member.upos == "NOUN"), None)
    if label == "fixed" and noun:
        tree.attach(word, noun.id, rule.name)
    elif label == "fixed":  # 수 is written with its verb: 먹을수 있다
        label = "aux" if word.upos != "ADP" else "case"
    if rule.name == "auxiliary" and word.morphemes[0].tag in ("VV", "VA", "VX"):
        stem, *rest = word.morphemes
        word.morphemes = [Morpheme(stem.form, "VV" if stem.form in _TAGGED_AS_VERBS else "VX"), *rest]
    if label in ("aux", "cop") and auxiliary_lemma(word.morphemes):
        word.upos = "AUX"
    elif label == "aux" and word.upos != "NOUN":  # UD admits 있다, 않다, 싶다, 하다 and 이다 alone
        label = "compound"
    elif word.upos not in ("ADP", "SCONJ", "PART") and label in ("case", "mark", "cop"):
        word.upos, label = "PART", "mark" if label == "cop" else label
    tree.label(word, label, rule.name)
    phrase.append(word)
