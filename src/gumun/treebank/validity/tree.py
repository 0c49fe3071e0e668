"""A sentence as the constraints see it: a list for each column, with a blank root at 0.

Several sentences may stand end to end, and share that root.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Self

from gumun.treebank.sentence import Sentence

# From LEMMA, UPOS, XPOS and DEPREL to the LEMMA and the FEATS that will be written, or None for FEATS that stay.
WordRule = Callable[[str, str, str, str], tuple[str, str | None]]


def universal(deprel: str) -> str:
    return deprel.partition(":")[0]


@dataclass(slots=True)
class Tree:
    heads: list[int]
    deprels: list[str]
    upos: list[str]
    # With all the morphemes, as `Word.whole_lemma` has them.
    lemmas: list[str]
    xpos: list[str]
    feats: list[str]
    misc: list[str]
    # What gives the final LEMMA and FEATS: a rule, or the LEMMA column of a sentence that is already written.
    finals: WordRule | list[str]
    # Empty until a check needs it.
    by_morphemes: list[str] = field(default_factory=list)
    # The first word in each role that a head has only once, as a check meets them.
    fillers: defaultdict[str, dict[int, int]] = field(default_factory=lambda: defaultdict(dict), init=False)
    _outermost: dict[bool, dict[int, int]] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, sentence: Sentence) -> Self:
        def column(name: str) -> list[str]:
            return ["", *[getattr(word, name) for word in sentence.words]]

        heads = [0, *[word.head or 0 for word in sentence.words]]
        return cls(heads, *map(column, ("deprel", "upos", "whole_lemma", "xpos", "feats", "misc", "lemma")))

    def part(self, first: int, end: int, heads: list[int], deprels: list[str]) -> Self:
        """The words after `first` up to `end`, with these arcs."""
        whole = self.upos, self.lemmas, self.xpos, self.feats, self.misc, self.by_morphemes
        upos, lemmas, xpos, feats, misc, by_morphemes = [["", *column[first + 1 : end + 1]] for column in whole]
        return type(self)(heads, deprels, upos, lemmas, xpos, feats, misc, self.finals, by_morphemes)

    def lemma_and_feats(self, word: int) -> tuple[str, str]:
        if isinstance(self.finals, list):
            return self.finals[word], self.feats[word]
        lemma, feats = self.finals(self.lemmas[word], self.upos[word], self.xpos[word], self.deprels[word])
        return lemma, feats or self.feats[word]

    def feature(self, word: int, name: str) -> str:
        return self.lemma_and_feats(word)[1].partition(f"{name}=")[2].partition("|")[0]

    def label(self, word: int) -> str:
        return universal(self.deprels[word])

    def outermost(self, *, last: bool) -> dict[int, int]:
        """By head, its first or its last dependent."""
        if last not in self._outermost:
            heads, words = self.heads, range(len(self.heads))
            self._outermost[last] = dict(zip(heads, words) if last else zip(heads[::-1], words[::-1]))  # noqa: B905
        return self._outermost[last]

    def dependents(self, head: int) -> list[int]:
        heads, last = self.heads, self.outermost(last=True).get(head, 0)
        return (
            [word for word in range(self.outermost(last=False)[head] or 1, last + 1) if heads[word] == head]
            if last
            else []
        )

    def labelled(self, head: int, *labels: str) -> list[int]:
        return [word for word in self.dependents(head) if self.label(word) in labels]

    def path_up(self, word: int) -> Iterator[int]:
        """The word and its ancestors."""
        while word:
            yield word
            word = self.heads[word]
