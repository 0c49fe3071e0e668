"""The KAIST treebank to UD (Chun et al. 2018, section 5).

The paper lists no label rules. These were written from the training part of its published output, so they give the
labels of UD Korean-Kaist 2.2, oddities included; `modernize` takes them on from there.
"""

from collections.abc import Callable
from itertools import pairwise

from gumun.conversion.engine import (
    PUNCTUATION,
    Arc,
    Constituent,
    HeadFinder,
    Leaf,
    Sisters,
    bind,
    check_tags,
    find_heads,
    is_parenthetical,
    join,
    label_words,
    split_after,
)
from gumun.conversion.head_rules import HeadRules
from gumun.conversion.kaist.tags import UPOS_OF, kaist_kind, kaist_upos
from gumun.conversion.source import Source, from_trees
from gumun.korean.marks import CLOSES_GLOSS, OPENS_GLOSS
from gumun.korean.rules import Rule, RuleTable
from gumun.korean.word_classes import EXISTENTIALS
from gumun.treebank.editing.tree_editor import record_rule
from gumun.treebank.formats.phrase_files import KAIST_NOTATION, split_trees
from gumun.treebank.sentence import Sentence

# Table 2.
HEAD_RULES = HeadRules({
    "S":    "VP;ADJP;S;NP;ADVP;*",
    "VP":   "pv*|pa*|n*|VP|NP;ADJP;S;*",
    "NP":   "n*|f|NP|S|pv*|VP|pa*|ADJP;ADVP|MODP;*",
    "ADJP": "ADJP|pa*|n*;ADVP;VP;NP;S;*",
    "ADVP": "ADVP;VP;ma*;NP;S;*",
    "AUXP": "AUXP;NP;p*;n*;px;*",
    "MODP": "mm*;VP;ADJP;NP;*",
    "IP":   "ii;p*;n*;ADVP;m*;*",
    "X":    "*",
})  # fmt: skip

# Section 6.2: after ㄹ, these nouns are part of an auxiliary.
FUTURE_STEMS = ("것", "거", "겁", "건", "걸")  # 갈 것이다, and the first syllable of 겁니다


def _is_bound(leaf: Leaf) -> bool:
    return leaf.kind[0] in "jex"


def _candidates(sisters: Sisters) -> Sisters:
    """A stranded particle or a parenthesis is no head, and a predicate outranks the phrases before it."""
    words = [
        sister for n, sister in enumerate(sisters) if not (n and (_is_bound(sister.head) or is_parenthetical(sister)))
    ]
    last = words[-1]
    return [last] if last.label == last.head.kind and last.head.tag[0] == "e" and last.label != "px" else words


def _is_separator(sister: Constituent) -> bool:
    return sister.head.kind in (PUNCTUATION, "maj")


def _contains_coordination(category: str, sisters: Sisters) -> bool:
    """Algorithm 2. A particle or comma after the last sister joins the whole phrase to something else."""
    if category == "NP":
        return any(sister.edge.tag in ("maj", "sp") or sister.last.tag in ("ecc", "jcj") for sister in sisters[:-1])
    return category in ("VP", "ADJP") and any(sister.last.tag == "ecc" for sister in sisters[:-1])


def _conjuncts(category: str, sisters: Sisters) -> list[Sisters]:
    """Algorithm 1: every sister is a conjunct; a comma goes with the one before it and 및 with the one after."""
    if not _contains_coordination(category, sisters):
        return [sisters]
    ends: list[int] = []
    end = None
    for position, sister in enumerate(sisters):
        trails = _is_bound(sister.head) or sister.label == "AUXP" or is_parenthetical(sister)
        if end is not None and (trails or sister.head.tag in ("sp", "sr")):
            end = position
        elif not _is_separator(sister):
            ends += [] if end is None else [end]
            end = position
    return split_after(sisters, ends)


def _bind_glosses(category: str, sisters: Sisters, finder: HeadFinder) -> Sisters:
    """In the flat (NP 연합 ( UN ) 직원이), the gloss belongs to 연합 and not to the head of the phrase."""
    grouped: Sisters = []
    opened = 0
    for sister in sisters:
        grouped.append(sister)
        if sister.label == PUNCTUATION and sister.head.stem in OPENS_GLOSS:
            opened = len(grouped) - 1
        elif sister.label == PUNCTUATION and sister.head.stem in CLOSES_GLOSS and opened:
            host, opening, *inside, _ = grouped[opened - 1 :]
            if category == "NP" and inside and _is_noun(host.head) and host.last.tag[0] != "j":
                gloss = join(category, inside, finder)
                gloss = bind(category, [opening, gloss, sister], gloss, "flat:marks")
                gloss.label = "PRN"
                grouped[opened - 1 :] = [bind(category, [host, gloss], host, "flat:gloss")]
            opened = 0
    return grouped


def _ends(*tags: str) -> Callable[[Arc], bool]:
    return lambda arc: arc.dependent.last.tag in tags


def _takes(tag: str, *forms: str) -> Callable[[Arc], bool]:
    return lambda arc: arc.dependent.last.tag == tag and arc.dependent.last.ending in forms


def _is_adjective(leaf: Leaf) -> bool:
    return leaf.kind in ("paa", "pad")


def _is_adjectival(leaf: Leaf) -> bool:
    """The 듯 of 먹는 듯하다 still takes its clause as a noun does."""
    return _is_adjective(leaf) and leaf.tags[0] != "nbn"


def _is_verb(leaf: Leaf) -> bool:
    return leaf.kind in ("pvg", "pvd", "px")


def _is_predicate(leaf: Leaf) -> bool:
    return leaf.kind[0] == "p" or "jp" in leaf.tags


def _is_noun(leaf: Leaf) -> bool:
    return leaf.kind[0] in "nf"


def _is_adjacent(arc: Arc) -> bool:
    return arc.word.word.id + 1 == arc.head.word.id


def _closes_phrase(arc: Arc) -> bool:
    """A bare bound noun after its modifier: 사과 등, 만드는 데."""
    return arc.word.tag == "nbn" and bool(arc.word.dependents)


def _is_listed(arc: Arc) -> bool:
    """Whether a comma or 및 joins two nouns."""
    if arc.dependent.last.tag[0] in "je" or not _is_noun(arc.head):
        return False
    return (arc.coordinated or arc.governor.first.kind == "maj") and _is_noun(arc.word)


def _is_focused_clause(arc: Arc) -> bool:
    """An auxiliary particle after a connective ending: 먹고는, 좋게도."""
    return arc.dependent.last.tag in ("jxt", "jxc") and arc.word.tags[-2:-1] in (("ecs",), ("ecc",), ("ecx",))


DEPREL_RULES: RuleTable[Arc, str] = RuleTable(
    Rule("punctuation", "punct", lambda a: a.word.kind == PUNCTUATION, "간다 ."),
    Rule("auxiliary", "aux", lambda a: a.dependent.label == "AUXP" or (a.word.kind == "px" and a.follows), "가고 있다"),
    Rule("auxiliary-noun", "fixed", lambda a: a.parent == "AUXP" and a.word.kind == "nbn", "갈 수 있다"),
    Rule("symbol", "punct", lambda a: a.word.kind in ("su", "sy") and a.follows, "30 %"),
    Rule("stranded-copula", "cop", lambda a: a.word.kind == "jp", "'봄' 이다"),
    Rule("stranded-particle", "case", lambda a: _is_bound(a.word) and a.follows, "'봄' 을"),
    Rule("parenthesis", "appos", lambda a: a.follows and _is_noun(a.word), "국제연합 ( UN )"),
    Rule("subject", "nsubj", _ends("jcs"), "비가 온다"),
    Rule("object", "obj", _ends("jco"), "밥을 먹다"),
    Rule("genitive", "nmod", _ends("jcm"), "한국의 산"),
    Rule("complement", "csubj", _ends("jcc"), "의사가 되다"),
    Rule("conjunct", "conj", _ends("jcj", "jct", "ecc", "jcr"), "사과와 배"),
    Rule("vocative", "vocative", _ends("jcv"), "임이여"),
    Rule("conjunction", "cc", _ends("maj"), "그러나"),
    Rule("adverb", "advmod", lambda a: a.word.kind in ("mag", "mad") and a.word.tag[0] != "e", "빨리 간다"),
    Rule("determiner", "det", _ends("mmd"), "그 집"),
    Rule("attributive", "amod", _ends("mma"), "새 집"),
    Rule("interjection", "discourse", _ends("ii"), "아"),
    Rule("nominalized", "nmod", _ends("etn"), "먹기 위해"),
    Rule("locative", "obl", _takes("jca", "에"), "집에 가다"),
    Rule("dative", "iobj", _takes("jca", "에게", "게"), "너에게 준다"),
    Rule("adverbial-particle", "advcl", _ends("jca"), "집에서 쉬다"),
    Rule("focused-adjective", "amod", lambda a: _is_adjective(a.word) and _is_focused_clause(a), "좋게도"),
    Rule("focused-clause", "ccomp", _is_focused_clause, "먹고는"),
    Rule("topic", "dislocated", _ends("jxt"), "코끼리는 코가 길다"),
    Rule("focus", "advcl", _ends("jxc"), "너도 간다"),
    Rule("adjectival-adverbial", "xcomp", lambda a: a.word.tag == "ecs" and _is_adjective(a.word), "크게 웃다"),
    Rule("adjective", "amod", lambda a: _is_adjective(a.word), "큰 집"),
    Rule("clause-on-adjective", "conj", lambda a: _is_predicate(a.word) and _is_adjectival(a.head), "먹어서 좋다"),
    Rule("subordinate-clause", "ccomp", _ends("ecs"), "비가 오면 쉰다"),
    Rule("clause-on-predicate", "ccomp", lambda a: _is_predicate(a.word) and _is_predicate(a.head), "먹는 음식이다"),
    Rule("adnominal-clause", "acl", lambda a: _is_predicate(a.word), "먹는 음식"),
    Rule("listed-noun", "conj", _is_listed, "사과 , 배"),
    Rule("adjectival-noun", "amod", _takes("xsn", "적"), "정신적 피해"),
    Rule("suffixed-adverbial", "advmod", lambda a: a.word.tag == "xsn" and a.word.ending != "들", "사실상 끝났다"),
    Rule("numeral", "nummod", lambda a: a.word.tags in (("nnc",), ("nno",)), "세 명"),
    Rule("bound-noun", "mark", lambda a: _closes_phrase(a) and (_is_adjacent(a) or not _is_verb(a.head)), "갈 줄 안다"),
    Rule("name", "flat", lambda a: a.word.tag in ("nq", "f") and a.head.tags[0] == a.word.tag, "버락 오바마"),
    Rule("adverbial-noun", "advmod", lambda a: _is_verb(a.head) and not _is_adjacent(a), "오늘 집에 간다"),
    Rule("noun-compound", "compound", lambda a: _is_noun(a.word) and a.head.tags[0][0] in "nfx", "냉방 온도"),
)  # fmt: skip

HEAD_FINDER = HeadFinder(lambda form, tags: kaist_kind(tags), HEAD_RULES, _candidates, _conjuncts, _bind_glosses)


def convert_kaist(sentence: Sentence, *, explain: bool = False) -> Sentence:
    """Give a sentence with a KAIST phrase tree its head-final dependencies, in place."""
    assert sentence.tree is not None
    check_tags(sentence, UPOS_OF, "KAIST")
    leaves = find_heads(sentence, HEAD_FINDER, sentence.tree)
    label_words(leaves, DEPREL_RULES, lambda leaf: kaist_upos(leaf.tags), explain)
    for before, noun in pairwise(leaves):
        if auxiliary := _modal_auxiliary(before, noun):
            _demote(before, noun, auxiliary, leaves, explain)
    return sentence


def _modal_auxiliary(before: Leaf, noun: Leaf) -> Leaf | None:
    """The last word of ㄹ 것이다 or ㄹ 수 있다, where the tree takes 것 or 수 for an ordinary noun (section 6.2)."""
    if before.tag != "etm" or before.ending not in ("ㄹ", "을") or noun.kind != "nbn":
        return None
    verb = _content_word(before)
    if verb.word.head != noun.word.id:
        return None
    if noun.stem in FUTURE_STEMS and noun.tags[1:2] == ("jp",):
        return noun
    arc = noun.arc
    if noun.stem == "수" and arc and _is_adjacent(arc) and arc.head.stem in EXISTENTIALS:
        return arc.head
    return None


def _content_word(leaf: Leaf) -> Leaf:
    return leaf.arc.head if leaf.arc and leaf.word.deprel == "aux" else leaf


def _demote(before: Leaf, noun: Leaf, auxiliary: Leaf, leaves: list[Leaf], explain: bool) -> None:
    verb = _content_word(before).word
    verb.head, verb.deprel = auxiliary.word.head, auxiliary.word.deprel
    changed = [verb]
    for word in (leaf.word for leaf in leaves):
        if word.head in (noun.word.id, auxiliary.word.id):
            word.head = verb.id
            changed.append(word)
    noun.word.head, noun.word.deprel = auxiliary.word.id, "fixed"
    auxiliary.word.head, auxiliary.word.deprel = verb.id, "aux"
    if explain:
        for word in {word.id: word for word in (*changed, noun.word, auxiliary.word)}.values():
            record_rule(word, "modal-expression")


_SUFFIXES = (".txt", ".ptb", ".mrg", ".parse", ".tree", ".trees")
KAIST = Source(_SUFFIXES, split_trees, from_trees(KAIST_NOTATION, convert_kaist), head_final=True)
