"""Habits of a treebank that are easier to apply by rule than to learn."""

import random
from collections.abc import Sequence
from typing import NamedTuple

from gumun.conversion.modernize import shorten_auxiliary_lemma
from gumun.conversion.order import to_head_final, to_ud_order
from gumun.treebank.sentence import Sentence, Word

# The share of arcs that must survive the round trip for `head_final: auto`.
_LEAST_KEPT = 0.995
_PROBED_SENTENCES = 2000


class Conventions(NamedTuple):
    # The network learns conj, flat and fixed headed by their last word, and the output is turned back.
    head_final: bool
    # An auxiliary's LEMMA is its stem, with the morphemes in OrigLemma, as from UD 2.11 on.
    stem_lemmas: bool

    @classmethod
    def learn(cls, train: Sequence[Sentence], head_final: bool | str) -> "Conventions":
        parsed = [s for s in train[:: 1 + len(train) // _PROBED_SENTENCES] if s.words[0].head is not None]
        if head_final == "auto":
            kept = [
                (gold.head, gold.deprel) == (word.head, word.deprel)
                for sentence in parsed
                for gold, word in zip(sentence.words, to_ud_order(to_head_final(sentence)).words, strict=True)
            ]
            head_final = sum(kept) >= _LEAST_KEPT * len(kept)
        stem_lemmas = any("OrigLemma=" in word.misc for sentence in train for word in sentence.words)
        return cls(bool(head_final and parsed), stem_lemmas)

    def for_training(self, sentence: Sentence) -> Sentence:
        return to_head_final(sentence) if self.head_final and sentence.words[0].head is not None else sentence

    def for_output(self, sentence: Sentence) -> Sentence:
        if self.head_final and sentence.words[0].probability is not None:
            learned, sentence = sentence, to_ud_order(sentence)
            for before, word in zip(learned.words, sentence.words, strict=True):
                if before.head != word.head:
                    word.probability = _weakest_link(learned.words, word.id, word.head or 0)
        if self.stem_lemmas:
            for word in sentence.words:
                shorten_auxiliary_lemma(word)
        return sentence


def _weakest_link(words: Sequence[Word], one: int, other: int) -> float:
    """A moved arc rests on every learned arc between its two words."""

    def ancestry(node: int) -> set[int]:
        found = set()
        while node:
            found.add(node)
            node = words[node - 1].head or 0
        return found

    return min(words[node - 1].probability or 0.0 for node in ancestry(one) ^ ancestry(other))


def drop_final_punctuation(sentences: Sequence[Sentence], share: float, seed: int) -> list[Sentence]:
    """A parser that always saw a full stop misreads the last word of a sentence without one."""
    draw = random.Random(seed)
    result = []
    for sentence in sentences:
        *rest, last = sentence.words
        droppable = last.upos == "PUNCT" and last.head != 0 and all(word.head != last.id for word in rest)
        dropped = draw.random() < share and rest and droppable and sentence.tree is None
        result.append(Sentence(rest, sentence.comments) if dropped else sentence)
    return result
