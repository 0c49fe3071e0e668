"""Sentences on their way through a network, and how many go through it at once."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate, chain, pairwise
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from gumun.treebank.columns import Columns
from gumun.treebank.phrase import Phrase
from gumun.treebank.sentence import Sentence, Word, columns_of
from gumun.treebank.word import Located

BATCH_WORDS = 600


class Batch(Columns):
    """The columns of the words, with the comments of each sentence and its phrase tree, if it gets one."""

    def __init__(self, firsts: list[int], comments: Sequence[list[str]] = (), **values: list[Any]) -> None:
        super().__init__(firsts, **values)
        self.comments = list(comments) or [[] for _ in firsts[1:]]
        self.trees: list[Phrase | None] = [None] * len(self.comments)
        # By column, what its decoder keeps for each sentence, in case a constraint calls for another value.
        self.scores: dict[str, list[Any]] = {}

    @classmethod
    def of(cls, sentences: Sequence[Sentence]) -> Self:
        columns = columns_of(sentences)
        return cls(columns.firsts, [list(sentence.comments) for sentence in sentences], **columns.values)

    @classmethod
    def of_forms(cls, sentences: Sequence[Sequence[str]]) -> Self:
        return cls(list(accumulate(map(len, sentences), initial=0)), form=list(chain.from_iterable(sentences)))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        firsts = list(accumulate((count for part in parts for count in part.counts), initial=0))
        whole = cls(firsts, [comments for part in parts for comments in part.comments])
        whole.values = {name: list(chain.from_iterable(part[name] for part in parts)) for name in parts[0].values}
        whole.trees = [tree for part in parts for tree in part.trees]
        whole.scores = {name: [one for part in parts for one in part.scores[name]] for name in parts[0].scores}
        return whole

    def part(self, sentences: slice) -> Self:
        firsts = self.firsts[sentences.start : sentences.stop + 1]
        if len(firsts) == len(self.firsts):
            return self
        values = {name: column[firsts[0] : firsts[-1]] for name, column in self.values.items()}
        return type(self)([first - firsts[0] for first in firsts], self.comments[sentences], **values)

    @cached_property
    def counts(self) -> list[int]:
        """The number of words in each sentence."""
        return [end - first for first, end in pairwise(self.firsts)]

    @cached_property
    def mask(self) -> NDArray[np.bool_]:
        """[sentences, longest sentence], true at words."""
        return np.arange(max(self.counts)) < np.array(self.counts)[:, None]

    def set_morphemes(self, located: Sequence[Located | None], lemmas: list[str], xpos: list[str]) -> None:
        """`Word.set_morphemes` for every word."""
        self.values |= {"located_morphemes": list(located), "lemma": lemmas, "xpos": xpos}
        self.values.pop("morpheme_offset", None)
        if any("OrigLemma" in misc for misc in set(self["misc"])):
            words = [Word(1, "_", misc=misc) for misc in self["misc"]]
            for word in words:
                word.set_misc("OrigLemma", None)
            self.write(0, words, ["misc"])

    def as_sentences(self) -> list[Sentence]:
        """Copies of the words, but the same lists of comments."""
        parts = zip(pairwise(self.firsts), self.comments, self.trees, strict=True)
        return [Sentence(self.words(*span), comments, tree=tree) for span, comments, tree in parts]
