"""Counts over a treebank, taken in one pass."""

import hashlib
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from gumun.treebank.phrase import Empty, Phrase, Token
from gumun.treebank.sentence import Sentence

FORMAT_VERSION = 1


class Overlap(NamedTuple):
    """How many sentences of `part` also stand in `other`; within one part, how many repeat an earlier one."""

    part: str
    other: str
    sentences: int


@dataclass
class Statistics:
    """Labels are counted without their subtypes. `trees` counts the sentences that have heads."""

    name: str
    sentences: int = 0
    upos: Counter[str] = field(default_factory=Counter)
    deprels: Counter[str] = field(default_factory=Counter)
    trees: int = 0
    nonprojective_trees: int = 0
    nonprojective_arcs: int = 0
    # The arcs of each label, without those from the root.
    arcs: Counter[str] = field(default_factory=Counter)
    head_final_arcs: Counter[str] = field(default_factory=Counter)
    word_orders: Counter[str] = field(default_factory=Counter)
    # For each split, the digests of its texts.
    texts: dict[str, Counter[bytes]] = field(default_factory=dict, repr=False)
    # The rest describe phrase trees. `tags` counts morphemes, and `depth` sums the depths of the trees' deepest leaves.
    phrase_trees: int = 0
    tags: Counter[str] = field(default_factory=Counter)
    phrases: Counter[str] = field(default_factory=Counter)
    function_tags: Counter[str] = field(default_factory=Counter)
    empty_elements: Counter[str] = field(default_factory=Counter)
    depth: int = 0

    @property
    def words(self) -> int:
        return self.upos.total()

    @property
    def duplicates(self) -> int:
        """The sentences that repeat an earlier one of any split."""
        return self.sentences - len(set().union(*self.texts.values()))

    def add(self, sentences: Iterable[Sentence], split: str = "all") -> None:
        texts = self.texts.setdefault(split, Counter())
        for sentence in sentences:
            words = sentence.words
            self.sentences += 1
            self.upos.update([word.upos for word in words])
            labels = [word.deprel.partition(":")[0] for word in words]
            self.deprels.update(labels)
            texts[_digest(sentence)] += 1
            if sentence.has_heads:
                self._add_tree([0, *[word.head or 0 for word in words]], labels)
            elif sentence.tree is not None:
                self._add_phrases(sentence.tree)

    def _add_phrases(self, tree: Phrase) -> None:
        self.phrase_trees += 1
        level = [tree]
        while level:
            self.depth += 1
            self.phrases.update([phrase.category for phrase in level])
            self.function_tags.update([function for phrase in level for function in phrase.functions])
            children = [child for phrase in level for child in phrase.children]
            self.tags.update([m.tag for child in children if isinstance(child, Token) for m in child.morphemes])
            self.empty_elements.update([child.kind for child in children if isinstance(child, Empty)])
            level = [child for child in children if isinstance(child, Phrase)]

    def _add_tree(self, heads: list[int], labels: list[str]) -> None:
        self.trees += 1
        crossing = count_nonprojective_arcs(heads)
        self.nonprojective_arcs += crossing
        self.nonprojective_trees += crossing > 0
        self.arcs.update([label for word, label in enumerate(labels, 1) if heads[word]])
        self.head_final_arcs.update([label for word, label in enumerate(labels, 1) if heads[word] > word])
        self.word_orders.update(_word_orders(heads, labels))

    def to_json(self) -> dict[str, Any]:
        record: dict[str, Any] = {"name": self.name, "sentences": self.sentences, "words": self.words}
        record |= {"upos": _sorted(self.upos), "deprels": _sorted(self.deprels)}
        if self.texts:
            record["duplicates"] = self.duplicates
            record["splits"] = {split: texts.total() for split, texts in self.texts.items()}
        if self.trees:
            record["nonprojective"] = {"sentences": self.nonprojective_trees, "arcs": self.nonprojective_arcs}
            record["head_direction"] = {
                label: {"head_final": self.head_final_arcs[label], "head_first": count - self.head_final_arcs[label]}
                for label, count in _sorted(self.arcs).items()
            }
            record["word_order"] = _sorted(self.word_orders)
        if self.phrase_trees:
            record |= {"tags": _sorted(self.tags), "phrases": _sorted(self.phrases)}
            record |= {"function_tags": _sorted(self.function_tags), "empty_elements": _sorted(self.empty_elements)}
            record["mean_depth"] = round(self.depth / self.phrase_trees, 2)
        return record


def find_overlaps(treebanks: Sequence[Statistics]) -> list[Overlap]:
    """The duplicates within each split, and across any two splits of any of the treebanks."""
    parts = [
        (treebank.name if len(treebank.texts) == 1 else f"{treebank.name} {split}", texts)
        for treebank in treebanks
        for split, texts in treebank.texts.items()
    ]
    overlaps = []
    for index, (name, texts) in enumerate(parts):
        overlaps.append(Overlap(name, name, texts.total() - len(texts)))
        for other, earlier in parts[:index]:
            overlaps.append(Overlap(name, other, sum(texts[text] for text in texts.keys() & earlier.keys())))
    return [overlap for overlap in overlaps if overlap.sentences]


def count_nonprojective_arcs(heads: Sequence[int]) -> int:
    """The arcs that span a word which is not below their head. `heads[0]` stands for the root."""
    dependents: list[list[int]] = [[] for _ in heads]
    for word in range(1, len(heads)):
        dependents[heads[word]].append(word)
    order, stack = [], [0]
    while stack:
        order.append(stack.pop())
        stack += dependents[order[-1]]
    # In this order the words below a head follow it without a break.
    rank, size = [0] * len(heads), [1] * len(heads)
    for position, word in enumerate(order):
        rank[word] = position
    for word in reversed(order[1:]):
        size[heads[word]] += size[word]
    # Around each word, the unbroken stretch of words below it. It grows by their whole stretches, so in linear time.
    first, last = list(range(len(heads))), list(range(len(heads)))
    for word in range(1, len(heads)):
        while 0 <= rank[first[word] - 1] - rank[word] < size[word]:
            first[word] = first[first[word] - 1]
    for word in reversed(range(1, len(heads))):
        while last[word] + 1 < len(heads) and 0 <= rank[last[word] + 1] - rank[word] < size[word]:
            last[word] = last[last[word] + 1]
    return sum(not first[head] <= word <= last[head] for word, head in enumerate(heads) if head)


def _word_orders(heads: list[int], labels: list[str]) -> Iterator[str]:
    """SOV, OSV and so on, for each head with an nsubj and an obj. Of two subjects or objects, the later counts."""
    subjects = {heads[word]: word for word, label in enumerate(labels, 1) if label == "nsubj"}
    objects = {heads[word]: word for word, label in enumerate(labels, 1) if label == "obj"}
    for verb in subjects.keys() & objects.keys():
        yield "".join(role for _, role in sorted([(subjects[verb], "S"), (objects[verb], "O"), (verb, "V")]))


def _digest(sentence: Sentence) -> bytes:
    text = unicodedata.normalize("NFC", sentence.get_comment("text") or sentence.text)
    return hashlib.blake2b(text.encode(), digest_size=12).digest()


def _sorted(counts: Counter[str]) -> dict[str, int]:
    return dict(sorted(counts.items()))
