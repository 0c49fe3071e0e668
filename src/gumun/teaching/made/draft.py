"""A tree while rules change it. Its words point at their heads, so one can be put in without renumbering."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from functools import lru_cache

from gumun.korean.allomorphs import after_consonant, after_vowel
from gumun.korean.analysis import take_apart
from gumun.korean.conjugation import spell_eojeol
from gumun.korean.hangul import is_syllable, split_syllable
from gumun.korean.morphemes import Morpheme, read_morphemes
from gumun.korean.unified_upos import find_upos
from gumun.neural.predictor.word_rules import UNIFIED, columns_by_rule
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.sentence import Sentence, Word

# What talk always contracts, and `spell_eojeol` leaves apart as newspapers do.
_CONTRACTED = (("되어", "돼"), ("주어", "줘"), ("주었", "줬"), ("두어", "둬"))
# The copula is silent before these after a vowel: 학교야, 학교지.
_AFTER_SILENT_COPULA = {"에요": "예요"} | {ending: ending for ending in ("야", "지", "네요", "거든요", "잖아")}
_MARK_TAGS = {",": "SP", ".": "SF", "?": "SF", "!": "SF", "...": "SE", "…": "SE"}


@dataclass(slots=True, eq=False)
class Node:
    form: str
    line: str  # its morphemes, as `학교/NNG 에/JKB`
    upos: str
    deprel: str
    head: Node | None = None
    space_after: bool = True

    @classmethod
    def of(cls, line: str, deprel: str, head: Node | None = None, form: str = "") -> Node:
        node = cls("", "", "", deprel, head)
        node.respell(line, form)
        return node

    def respell(self, line: str, form: str = "") -> None:
        """Without a `form`, the morphemes are spelled out, and each particle takes the shape that its noun asks for."""
        self.form, self.line = (form, line) if form else spelled(line)
        if self.upos != "AUX":
            self.upos = _upos(self.line)

    def has(self, pattern: str) -> bool:
        return _compiled(pattern).search(self.line) is not None

    @property
    def is_mark(self) -> bool:
        return self.upos == "PUNCT"

    @property
    def is_predicate(self) -> bool:
        return self.upos in ("VERB", "ADJ")

    @property
    def stem(self) -> str:
        """The first morpheme's form."""
        return self.line.partition("/")[0]


_compiled = lru_cache(maxsize=1 << 9)(re.compile)


@lru_cache(maxsize=1 << 16)
def _upos(line: str) -> str:
    return find_upos(take_apart(tuple(read_morphemes(line))))


@lru_cache(maxsize=1 << 16)
def _columns(line: str) -> tuple[str, str]:
    morphemes = read_morphemes(line)
    return "+".join([morpheme.form for morpheme in morphemes]), "+".join([morpheme.tag for morpheme in morphemes])


def coda_of(text: str) -> str:
    return split_syllable(text[-1])[2] if is_syllable(text[-1:]) else ""


@lru_cache(maxsize=1 << 16)
def spelled(line: str) -> tuple[str, str]:
    """학교/NNG 을/JKO → 학교를, and 학교/NNG 를/JKO."""
    morphemes: list[Morpheme] = []
    for base, tag, *_ in read_morphemes(line):
        form = base
        if tag[0] == "J" and morphemes and is_syllable(morphemes[-1].form[-1]):
            coda = coda_of(morphemes[-1].form)
            form = after_consonant(base, tag)
            if not coda or (coda == "ㄹ" and form.startswith("으로")):
                form = after_vowel(form, tag)
        morphemes.append(Morpheme(form, tag))
    word = spell_eojeol(morpheme[:2] for morpheme in morphemes)
    for apart, joined in _CONTRACTED if morphemes[-1].tag[0] == "E" else ():
        before, found, after = word.rpartition(apart)
        word = before + joined + after if found else word
    if (ending := morphemes[-1].form) in _AFTER_SILENT_COPULA and "이/VCP" in map(str, morphemes[-2:-1]):
        noun = word.removesuffix(f"이{ending}")
        word = noun + _AFTER_SILENT_COPULA[ending] if is_syllable(noun[-1:]) and not coda_of(noun) else word
    return word, " ".join(map(str, morphemes))


def phrase(text: str, deprel: str, head: Node | None = None) -> list[Node]:
    """Words that all hang from the last: `고개/NNG+를/JKO:obj 숙이/VV+었/EP+다/EF`."""
    items = [item.partition(":") for item in text.split()]
    last = Node.of(items[-1][0].replace("+", " "), deprel, head)
    return [*(Node.of(line.replace("+", " "), label, last) for line, _, label in items[:-1]), last]


def mark(form: str, head: Node) -> Node:
    return Node(form, f"{form}/{_MARK_TAGS.get(form, 'SS')}", "PUNCT", "punct", head)


@dataclass(slots=True)
class Draft:
    nodes: list[Node]
    stop: str = ""  # the closing mark, which is not among the nodes
    rules: list[str] = field(default_factory=list)

    def copy(self) -> Draft:
        copies = {n: Node(n.form, n.line, n.upos, n.deprel, n.head, n.space_after) for n in self.nodes}
        for node in copies.values():
            node.head = node.head and copies[node.head]
        return Draft(list(copies.values()), self.stop, list(self.rules))

    @property
    def root(self) -> Node:
        return next(node for node in self.nodes if node.head is None)

    def dependents(self, head: Node, *deprels: str) -> list[Node]:
        """All, or those with one of these labels."""
        return [node for node in self.nodes if node.head is head and (not deprels or node.deprel in deprels)]

    def subtree(self, top: Node) -> list[Node]:
        found = []
        for node in self.nodes:
            above: Node | None = node
            while above is not None and above is not top:
                above = above.head
            if above:
                found.append(node)
        return found

    def beside(self, node: Node, step: int) -> Node | None:
        at = self.nodes.index(node) + step
        return self.nodes[at] if 0 <= at < len(self.nodes) else None

    def put_before(self, node: Node, *new: Node) -> None:
        at = self.nodes.index(node)
        self.nodes[at:at] = new

    def put_after(self, node: Node, *new: Node) -> None:
        at = self.nodes.index(node) + 1
        self.nodes[at:at] = new

    def set_off(self, node: Node, form: str) -> None:
        """Write a mark after it, if `form` is one."""
        if form:
            node.space_after = False
            self.put_after(node, mark(form, node))

    def remove(self, top: Node) -> None:
        gone = self.subtree(top)
        self.nodes = [node for node in self.nodes if node not in gone]

    def sentence(self) -> Sentence:
        nodes = [*self.nodes, *([mark(self.stop, self.root)] if self.stop else [])]
        numbers, words = {node: number for number, node in enumerate(nodes, 1)}, []
        for node, following in zip(nodes, [*nodes[1:], None], strict=True):
            whole_lemma, xpos = _columns(node.line)
            lemma, feats, misc = columns_by_rule(UNIFIED, whole_lemma, node.upos, xpos, node.deprel)
            head = numbers[node.head] if node.head else 0
            word = Word(numbers[node], node.form, lemma, node.upos, xpos, feats, head, node.deprel, misc=misc)
            if following and not (node.space_after and node is not self.nodes[-1]):
                word.space_after = False
                if not node.is_mark and not following.is_mark:
                    word.set_misc("CorrectSpaceAfter", "Yes")
            words.append(word)
        sentence = Sentence(words)
        attach_punctuation(sentence, anew=True)
        sentence.set_comment("text", sentence.text)
        sentence.set_comment("made", ",".join(self.rules))
        return sentence
