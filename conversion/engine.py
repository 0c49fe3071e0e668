"""Phrase trees to head-final dependencies (Chun et al. 2018, sections 4.4 and 5.3).

The engine knows no treebank. A `HeadFinder` tells it how to find heads and conjuncts, and rule tables name the arcs.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from functools import lru_cache
from operator import attrgetter
from typing import NamedTuple

from gumun.conversion.head_rules import HeadRules
from gumun.errors import InputError
from gumun.korean.hangul import is_syllable, split_syllable
from gumun.korean.marks import CLOSES_GLOSS, OPENS_GLOSS
from gumun.korean.rules import RuleTable
from gumun.treebank.editing.tree_editor import record_rule
from gumun.treebank.phrase import Empty, Phrase
from gumun.treebank.sentence import Sentence, Word

PUNCTUATION = "punctuation"
ELLIPSIS = "*?*"
_LABEL = attrgetter("label", "functions")


@dataclass(slots=True, eq=False)
class Leaf:
    """A word for the rules. 말/NNC+하/XSV+다/EFN has the stem 말, the ending 다, the tag EFN and the kind VV.

    `stands_in` marks an argument or adjunct that heads its clause because the predicate is `*?*`.
    """

    word: Word
    tags: tuple[str, ...]
    tag: str
    stem: str
    ending: str
    kind: str
    arc: Arc | None
    dependents: list[Arc]
    stands_in: bool = False


@dataclass(slots=True, eq=False)
class Constituent:
    """A phrase or a single word. Its particle or ending is on `last`, the last word but for marks and glosses.

    `elided` marks a phrase whose predicate, or a part of it, is `*?*`.
    """

    label: str
    functions: tuple[str, ...]
    head: Leaf
    first: Leaf
    last: Leaf
    edge: Leaf
    elided: bool = False


@dataclass(slots=True, eq=False)
class Arc:
    """`dependent` and `governor` are sisters in a phrase of the category `parent`; `word` and `head` head them."""

    dependent: Constituent
    governor: Constituent
    word: Leaf
    head: Leaf
    parent: str
    head_rule: str
    coordinated: bool

    @property
    def follows(self) -> bool:
        return self.word.word.id > self.head.word.id


Sisters = list[Constituent]


class HeadFinder(NamedTuple):
    """How a treebank's phrases are headed.

    `kind` gives a word's label for the head rules from its form and tags. `candidates` leaves out the sisters that
    cannot be the head. `conjuncts` splits sisters into conjuncts, and leaves them as one where nothing is coordinated.
    Before them, `group` may `bind` the sisters that belong together in a flat phrase.
    """

    kind: Callable[[str, tuple[str, ...]], str]
    heads: HeadRules
    candidates: Callable[[Sisters], Sisters]
    conjuncts: Callable[[str, Sisters], list[Sisters]]
    group: Callable[[str, Sisters, HeadFinder], Sisters] | None = None


def find_heads(sentence: Sentence, finder: HeadFinder, tree: Phrase) -> list[Leaf]:
    """The words with their arcs, by `tree`, which holds the tokens of `sentence.tree` in any order."""
    assert sentence.tree is not None
    leaves: list[Leaf] = []
    built: dict[int, Constituent] = {}
    for token, word in zip(sentence.tree.tokens(), sentence.words, strict=True):
        tags, morphemes = _split_tags(word.xpos), token.morphemes
        if len(morphemes) == 1 < len(tags):
            stem, ending = _edges_of_form(word.form, tags[-1])
        else:
            stem, ending = (morphemes[0].form, morphemes[-1].form) if morphemes else (word.form, word.form)
        leaf = Leaf(word, tags, tags[-1], stem, ending, finder.kind(word.form, tags), None, [])
        leaves.append(leaf)
        built[id(token)] = Constituent(leaf.kind, (), leaf, leaf, leaf, leaf)
    gaps: set[int] = set()
    for phrase in reversed(tree.phrases()):
        children = phrase.children
        if len(children) == 1 and (only := built.get(id(children[0]))):
            only.label, only.functions = phrase.category, phrase.functions
            built[id(phrase)] = only
            continue
        sisters = list(filter(None, map(built.get, map(id, children))))
        has_gap = len(sisters) < len(children) and _lacks_predicate(phrase, gaps)
        if sisters:
            built[id(phrase)] = _build(phrase, sisters, finder, has_gap)
        elif has_gap:
            gaps.add(id(phrase))
    return leaves


@lru_cache(maxsize=4096)
def _split_tags(xpos: str) -> tuple[str, ...]:
    return tuple(xpos.split("+"))


def _edges_of_form(form: str, last_tag: str) -> tuple[str, str]:
    """The leaf (ncn+jca 집에) has no morphemes. Its outer syllables tell the rules enough, but for the ㄹ of 갈."""
    is_future = last_tag in ("etm", "EAN") and is_syllable(form[-1]) and split_syllable(form[-1])[2] == "ㄹ"
    return form[0], "ㄹ" if is_future else form[-1]


def _lacks_predicate(phrase: Phrase, gaps: set[int]) -> bool:
    return any(
        child.kind == ELLIPSIS
        if isinstance(child, Empty)
        else isinstance(child, Phrase) and id(child) in gaps and not child.functions
        for child in phrase.children
    )


def _build(phrase: Phrase, sisters: Sisters, finder: HeadFinder, has_gap: bool) -> Constituent:
    built = join(phrase.category, sisters, finder)
    if has_gap and (built.functions or built.label == "ADVP"):
        built.head.stands_in = True
    built.label, built.functions, built.elided = phrase.category, phrase.functions, has_gap or built.elided
    return built


def join(category: str, sisters: Sisters, finder: HeadFinder) -> Constituent:
    """Attach sisters as in a phrase of this category. The result has the label of the one that heads them."""
    if finder.group and len(sisters) > 1:
        sisters = finder.group(category, sisters, finder)
    if len(sisters) == 1:
        return _span(sisters, sisters[0])
    conjuncts = finder.conjuncts(category, sisters)
    governor = _attach_sisters(category, conjuncts[0], finder)
    for conjunct in conjuncts[1:]:
        # Each conjunct hangs from the next, so that the last is the head (section 4.2).
        previous, governor = governor, _attach_sisters(category, conjunct, finder)
        _attach([previous], governor, category, "coordination", coordinated=True)
    return _span(sisters, governor)


def bind(category: str, sisters: Sisters, governor: Constituent, rule: str, coordinated: bool = False) -> Constituent:
    """Attach the other sisters to `governor`, in the name of a rule."""
    _attach(sisters, governor, category, rule, coordinated=coordinated)
    return _span(sisters, governor)


def _span(sisters: Sisters, governor: Constituent) -> Constituent:
    closing = sisters[-1]
    if not _can_close(closing):
        closing = next(filter(_can_close, reversed(sisters)), closing)
    first, edge = sisters[0].first, sisters[-1].edge
    return Constituent(governor.label, governor.functions, governor.head, first, closing.last, edge, governor.elided)


def _can_close(sister: Constituent) -> bool:
    return sister.last.kind != PUNCTUATION and sister.label != "PRN"


def _attach_sisters(category: str, sisters: Sisters, finder: HeadFinder) -> Constituent:
    if len(sisters) == 1:
        return sisters[0]
    words = [sister for sister in sisters if sister.head.kind != PUNCTUATION] or sisters
    candidates = finder.candidates(words) or words
    position, rule = finder.heads.choose(category, tuple(map(_LABEL, candidates)))
    _attach(sisters, candidates[position], category, rule, coordinated=False)
    return candidates[position]


def _attach(sisters: Sisters, governor: Constituent, parent: str, rule: str, *, coordinated: bool) -> None:
    for sister in sisters:
        if sister is not governor:
            arc = sister.head.arc = Arc(sister, governor, sister.head, governor.head, parent, rule, coordinated)
            governor.head.dependents.append(arc)


def label_words(leaves: list[Leaf], deprels: RuleTable[Arc, str], upos: Callable[[Leaf], str], explain: bool) -> None:
    """Fill in UPOS, HEAD and DEPREL. An arc that no rule names is `dep`."""
    for leaf in leaves:
        word, arc = leaf.word, leaf.arc
        word.upos = upos(leaf)
        rule = arc and deprels.first(arc)
        word.head, word.deprel = (arc.head.word.id, rule.result if rule else "dep") if arc else (0, "root")
        if explain:
            record_rule(word, f"{arc.head_rule},{rule.name if rule else 'unspecified'}" if arc else "root")


def check_tags(sentence: Sentence, known: Collection[str], treebank: str) -> None:
    for word in sentence.words:
        for tag in _split_tags(word.xpos):
            if tag not in known:
                raise InputError(sentence.place, f"{word.form} has the tag {tag}, which is no {treebank} tag")


def is_parenthetical(sister: Constituent) -> bool:
    return sister.first.word.form in OPENS_GLOSS and sister.edge.word.form in CLOSES_GLOSS


def split_after(sisters: Sisters, ends: Sequence[int]) -> list[Sisters]:
    """Cut after each of the positions."""
    return [sisters[start + 1 : end + 1] for start, end in zip([-1, *ends], [*ends, len(sisters)], strict=True)]
