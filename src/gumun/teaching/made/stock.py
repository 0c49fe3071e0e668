"""What the rules draw on: short known trees, which are their hosts, and words to put into them."""

import random
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property, lru_cache
from typing import NamedTuple

from gumun.conversion.unified.labels.conventions import POSTPOSITIONAL_VERBS, POSTPOSITIONS_IN_GO
from gumun.korean.lexicon import Entry
from gumun.korean.rules import Rule
from gumun.teaching.made.draft import Draft, Node, spelled
from gumun.teaching.made.styles import inflect, is_plain, spoken_ending
from gumun.treebank.morphemes import split_morphemes
from gumun.treebank.sentence import Sentence, find_tree_fault

_LONGEST_HOST, _LONGEST_CLAUSE = 11, 8
_WEIGHT_OF_TALK = 3
_EVEN_USES = 8
_WORD = re.compile(r"[0-9A-Za-z]*[가-힣]+|,")
# A clause with one of these could stand alone: 비가 와서 → 비가 와요.
_FREE_CLAUSE = r" (?:고|며|어서|지만|는데|ㄴ데|니까|므로|면)/EC$"
# A parser's tree with one of these is seldom right, and an address or a filler should not meet another.
_ODD_LABELS = frozenset({"dep", "parataxis", "discourse", "vocative", "appos", "goeswith", "case", "mark", "cop"})


class Recipe(NamedTuple):
    """`change` gets a copy of a host and the word that the rule applies to, and tells whether it made a sentence."""

    share: float  # of the words, beside the other rules' shares
    change: Callable[[Draft, Node, "Stock"], bool]
    spoken: bool = True  # a written host is first made one of talk


MakingRule = Rule[Node, Recipe]


def is_root(word: Node) -> bool:
    return word.head is None


class Stock:
    def __init__(self, sentences: Iterable[Sentence], lexicon: Sequence[Entry], draw: random.Random) -> None:
        self.draw, self._lexicon = draw, lexicon
        self._nouns_that: dict[Callable[[str], object], list[str]] = {}
        self._taken: Counter[str] = Counter()
        self.hosts: list[Draft] = []
        for sentence in sentences:
            if whole := _draft_of(sentence):
                if _is_host(whole, _LONGEST_HOST):
                    self.hosts += [whole] * (1 if is_plain(whole) else _WEIGHT_OF_TALK)
                else:
                    self.hosts += _clauses(whole, draw)
        draw.shuffle(self.hosts)

    def chance(self, probability: float) -> bool:
        return self.draw.random() < probability

    def takes_more(self, stem: str) -> bool:
        """Ever more seldom, so that a rule's sentences do not all go to 있다 and 없다."""
        is_taken = self.chance((_EVEN_USES / (1 + self._taken[stem])) ** 2)
        self._taken[stem] += is_taken
        return is_taken

    def one_of(self, words: str) -> str:
        return self.draw.choice(words.split())

    def another_host(self, fits: Callable[[Draft], object]) -> Draft | None:
        tried = (self.draw.choice(self.hosts) for _ in range(30))
        return next((host.copy() for host in tried if fits(host)), None)

    @cached_property
    def _nodes(self) -> list[Node]:
        return [node for host in {id(host): host for host in self.hosts}.values() for node in host.nodes]

    @cached_property
    def nouns(self) -> list[str]:
        """The lexicon's common nouns of two syllables or more, or without it those of the hosts."""
        listed = {entry.form for entry in self._lexicon if entry.tag == "NNG"}
        found = listed or {node.stem for node in self._nodes if node.has(r"^\S+/NNG(?: \S+/J\w+)+$")}
        return sorted(filter(re.compile("[가-힣]{2,6}").fullmatch, found))

    @cached_property
    def real_words(self) -> frozenset[str]:
        return frozenset([*self.nouns, *(node.form for node in self._nodes)])

    @cached_property
    def with_particles(self) -> frozenset[str]:
        return frozenset(node.form for node in self._nodes if node.has(r"/J\w+$"))

    @cached_property
    def action_nouns(self) -> frozenset[str]:
        """Those that 하다 makes a predicate of, so that with 하고 they look like one: 연구하고."""
        return frozenset(node.stem for node in self._nodes if node.has(r"^\S+/NNG 하/XS"))

    @cached_property
    def qualities(self) -> list[str]:
        """The stems of the adjectives in 하다: `성실/NNG 하/XSA`, `깨끗하/VA`."""
        stem = re.compile(r"\S\S+/NNG 하/XSA|\S\S+하/VA")
        return sorted({found.group() for node in self._nodes if (found := stem.match(node.line))})

    @cached_property
    def objects(self) -> dict[str, list[str]]:
        """For the first morpheme of each verb, the nouns that were its objects."""
        found = defaultdict(set)
        for node in self._nodes:
            if node.head and node.deprel == "obj" and node.has(r"^\S\S+/NNG \S+/JKO$"):
                found[node.head.stem].add(node.stem)
        return {verb: sorted(nouns) for verb, nouns in found.items()}

    def noun_that(self, fits: Callable[[str], object]) -> str:
        """A noun, or nothing if none fits."""
        if fits not in self._nouns_that:
            self._nouns_that[fits] = list(filter(fits, self.nouns)) or [""]
        return self.draw.choice(self._nouns_that[fits])


@lru_cache(maxsize=1 << 17)
def _line_of(lemma: str, xpos: str) -> str:
    return " ".join(map(str, split_morphemes(lemma, xpos)))


def _draft_of(sentence: Sentence) -> Draft | None:
    words = sentence.words
    if len(words) < 2 or find_tree_fault(words):
        return None
    nodes = [Node(w.form, _line_of(w.whole_lemma, w.xpos), w.upos, w.deprel) for w in words]
    for node, word in zip(nodes, words, strict=True):
        node.head = nodes[word.head - 1] if word.head else None
        node.space_after = word.id == len(words) or words[word.id].form != ","
    stop = nodes[-1]
    if stop.form not in (".", "?", "!") or not stop.head or any(node.head is stop for node in nodes):
        return Draft(nodes)
    return Draft(nodes[:-1], stop.form)


def _is_host(draft: Draft, longest: int) -> bool:
    """One short sentence of plain words that ends in its predicate."""
    *others, last = nodes = draft.nodes
    if not 2 <= len(nodes) <= longest or not last.line.endswith("/EF") or not draft.root.is_predicate:
        return False
    if nodes[0].is_mark or any(node.line.endswith(("/EF", "/IC")) for node in others):
        return False
    if not all(_WORD.fullmatch(n.form) and n.line and n.upos != "_" and n.deprel not in _ODD_LABELS for n in nodes):
        return False
    # The last word is often inflected anew, so it must be one that its morphemes spell.
    return not is_plain(draft) or spelled(last.line)[0] == last.form


def _clauses(whole: Draft, draw: random.Random) -> Iterator[Draft]:
    """The clauses of a longer sentence that can stand alone, each without the clauses that it is joined to."""
    for top in whole.nodes:
        if not top.is_predicate or top.deprel not in ("root", "advcl", "conj"):
            continue
        if top.stem in POSTPOSITIONAL_VERBS | POSTPOSITIONS_IN_GO or not whole.dependents(top, "nsubj", "obj"):
            continue
        part = Draft(whole.subtree(top), whole.stop if top.head is None else ".")
        for other in part.dependents(top, "advcl", "conj", "cc", "punct"):
            part.remove(other)
        if len(part.nodes) > _LONGEST_CLAUSE:
            continue
        head, top.head = top.head, None
        clause, top.head = part.copy(), head
        clause.root.deprel, last = "root", clause.nodes[-1]
        last.space_after = True
        if last.has(_FREE_CLAUSE) and spelled(last.line)[0] == last.form:
            inflect(last, spoken_ending(draw))
        if _is_host(clause, _LONGEST_CLAUSE):
            yield clause
