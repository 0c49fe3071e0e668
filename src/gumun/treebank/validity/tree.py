"""A sentence as the constraints see it: a list for each column, with a blank root at 0."""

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
    _dependents: list[list[int]] = field(default_factory=list, init=False)
    # By head: its first and last dependent, and the first word in each of the roles that it has only once.
    _outermost: tuple[dict[int, int], dict[int, int]] | None = field(default=None, init=False)
    fillers: dict[tuple[int, str], int] = field(default_factory=dict, init=False)

    @classmethod
    def of(cls, sentence: Sentence) -> Self:
        def column(name: str) -> list[str]:
            return ["", *[getattr(word, name) for word in sentence.words]]

        heads = [0, *[word.head or 0 for word in sentence.words]]
        return cls(heads, *map(column, ("deprel", "upos", "whole_lemma", "xpos", "feats", "misc", "lemma")))

    def lemma_and_feats(self, word: int) -> tuple[str, str]:
        if isinstance(self.finals, list):
            return self.finals[word], self.feats[word]
        lemma, feats = self.finals(self.lemmas[word], self.upos[word], self.xpos[word], self.deprels[word])
        return lemma, feats or self.feats[word]

    def feature(self, word: int, name: str) -> str:
        return self.lemma_and_feats(word)[1].partition(f"{name}=")[2].partition("|")[0]

    def label(self, word: int) -> str:
        return universal(self.deprels[word])

    def dependents(self, word: int) -> list[int]:
        if not self._dependents:
            self._dependents = found = [[] for _ in self.heads]
            for dependent, head in enumerate(self.heads[1:], 1):
                found[head].append(dependent)
        return self._dependents[word]

    def outermost_dependents(self) -> tuple[dict[int, int], dict[int, int]]:
        if self._outermost is None:
            words = range(len(self.heads))
            first = dict(zip(reversed(self.heads), reversed(words), strict=True))
            self._outermost = first, dict(zip(self.heads, words, strict=True))
        return self._outermost

    def labelled(self, head: int, *labels: str) -> list[int]:
        return [word for word in self.dependents(head) if self.label(word) in labels]

    def path_up(self, word: int) -> Iterator[int]:
        """The word and its ancestors."""
        while word:
            yield word
            word = self.heads[word]
