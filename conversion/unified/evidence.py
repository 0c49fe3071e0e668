"""What a source's labels say that people decided. The rest is a converter's default, and says nothing.

People labelled the arcs of a UD treebank. In the PKT, Sejong and KLUE they gave function tags, which the converters
turn into labels one for one. In KAIST they gave only brackets and the tags of morphemes.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple, Self, TypeVar

from gumun.conversion.unified.arcs import Arc
from gumun.conversion.unified.morphology.tagging import has_kaist_tags
from gumun.korean.tagsets import TAG_SETS
from gumun.korean.word_classes import ADDITIVE_ENDINGS, ALTERNATIVE_ENDINGS, CONTRASTIVE_ENDINGS
from gumun.treebank.phrase import Empty, Phrase
from gumun.treebank.sentence import Sentence

Item = TypeVar("Item")
RELATIVE = "acl:relcl"
_OPERATOR = "*op*"
_SENTENCES_AHEAD = 500
# What Kaist's converter gives by a word's last tag alone: ccomp to 와서, and advcl to 집에서 and 너도.
_KAIST_DEFAULTS_OF_CLAUSES = frozenset({"ccomp", "xcomp", "conj", "amod", "nmod", "dislocated", "dep"})
_KAIST_DEFAULTS_OF_NOUNS = frozenset({"advcl", "dislocated", "csubj", "ccomp", "xcomp", "dep"})


class Origin(NamedTuple):
    """Whose habits a sentence has, as far as its tags tell."""

    kaist: bool  # KAIST's tags without `acl:relcl`, which its converter never gives
    pkt: bool
    marks_relatives: bool  # and so its plain `acl` is a clause without a gap

    @classmethod
    def of(cls, sentence: Sentence, marks_relatives: bool) -> Self:
        pkt = TAG_SETS["PKT"].issuperset(tag for word in sentence.words for tag in word.xpos.split("+"))
        marks_relatives = marks_relatives or has_relative(sentence) or (pkt and sentence.tree is not None)
        return cls(has_kaist_tags(sentence) and not marks_relatives, pkt, marks_relatives)

    def label_by_people(self, arc: Arc) -> str:
        """The source's label for an arc of the head-final tree, or nothing where it is no decision of theirs."""
        label = arc.source_label
        if label == "acl" and not self.marks_relatives:
            return ""
        if self.pkt and label == "conj" and _may_be_adverbial(arc):
            return "advcl"
        return _kaist_label(arc) if self.kaist else label


def _may_be_adverbial(arc: Arc) -> bool:
    """The brackets of 싸지만 맛없다 and of 서울에 도착, 회담했다 do not tell coordination from an adverbial clause."""
    if arc.own.is_predicate:
        return arc.ending in CONTRASTIVE_ENDINGS
    is_gapped = any(other.said == "orphan" for other in arc.dependents)
    return arc.own.is_bare and arc.next_form == "," and not arc.on_noun and not is_gapped


def _kaist_label(arc: Arc) -> str:
    label = arc.source_label
    if not arc.own.is_predicate:
        if label == "conj" and arc.own.case == "JKB":  # the tag of 현실과 타협하다 says "with"
            return "obl"
        return "" if label in _KAIST_DEFAULTS_OF_NOUNS or (label == "compound" and not arc.on_noun) else label
    if arc.ending in ADDITIVE_ENDINGS + ALTERNATIVE_ENDINGS and not (arc.own.particles or arc.own.quotes):
        # People tagged these endings as coordinating, or else as subordinating.
        return "advcl" if label in ("ccomp", "xcomp") else label
    if label == "xcomp" and arc.own.has_tag("VV", "XSV") and arc.word.upos == "VERB":
        return label  # the converter gives it only to adjectives
    return "" if label in _KAIST_DEFAULTS_OF_CLAUSES or (label == "advcl" and arc.own.particles) else label


def with_relatives(sentence: Sentence) -> Sentence:
    """With `acl:relcl` on each clause that has an operator: (S (WHNP-1 *op*) (S …))."""
    if sentence.tree is None or len(tokens := sentence.tree.tokens()) != len(sentence.words):
        return sentence
    labelled = sentence.copy()
    words = {id(token): word for token, word in zip(tokens, labelled.words, strict=True)}
    for phrase in filter(_has_operator, sentence.tree.phrases()):
        inside = {words[id(token)].id: words[id(token)] for token in phrase.tokens()}
        for word in inside.values():
            if word.head not in inside and word.deprel == "acl":
                word.deprel = RELATIVE
    return labelled


def has_relative(sentence: Sentence) -> bool:
    return any(word.deprel == RELATIVE for word in sentence.words)


def _has_operator(phrase: Phrase) -> bool:
    below = (node for child in phrase.children if isinstance(child, Phrase) for node in child.children)
    return any(isinstance(node, Empty) and node.kind == _OPERATOR for node in below)


def look_ahead(sentences: Iterable[Item], shows: Callable[[Item], bool]) -> tuple[bool, Iterator[Item]]:
    """Whether a treebank marks relative clauses, by its first sentences; and all of its sentences."""
    rest = iter(sentences)
    first = []
    for sentence in islice(rest, _SENTENCES_AHEAD):
        first.append(sentence)
        if shows(sentence):
            return True, chain(first, rest)
    return False, chain(first, rest)
