"""Habits of a treebank that are easier to apply by rule than to learn."""

import random
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from gumun.conversion.order import to_head_final, to_ud_order
from gumun.neural.predictor.decoders.arcs import find_root_labels
from gumun.neural.predictor.word_rules import apply_word_rule, find_word_rule
from gumun.treebank.columns import Columns
from gumun.treebank.editing.direction import REORDERED, turn_head_first
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Sentence, Word

# The share of arcs that must survive the round trip for `head_final: auto`.
_LEAST_KEPT = 0.995
_LEAST_GAIN = 0.0005
_PROBED_SENTENCES = 2000
_TREE = ("head", "deprel", "probability")


class Conventions(NamedTuple):
    # The network learns conj, flat and fixed headed by their last word, and the output is turned back.
    head_final: bool
    # An auxiliary's LEMMA is its stem, with the morphemes in OrigLemma, as from UD 2.11 on.
    stem_lemmas: bool
    # Turning the trees back misplaces punctuation, and the rule that UD attached it by puts it right.
    reattach_punctuation: bool = False
    # The network reads each character of a form, and not one for each letter, which would hide the vowels of Tamil.
    as_written: bool = False
    # One of WORD_RULES, which gives each word its FEATS and its LEMMA in the place of `stem_lemmas`.
    word_rule: str = ""
    # The treebank's labels for a root, of which the first replaces any other. They are never those of a base model.
    root_labels: Sequence[str] = ()

    @classmethod
    def learn(
        cls, train: Sequence[Sentence], head_final: bool | str, base: "Conventions | None" = None
    ) -> "Conventions":
        """`base` are the conventions of a model that training starts from."""
        trees = [sentence for sentence in train if sentence.has_heads]
        parsed = trees[:: 1 + len(trees) // _PROBED_SENTENCES]
        restored = [to_ud_order(to_head_final(sentence)) for sentence in parsed]
        kept = _share_kept(parsed, restored)
        if head_final == "auto" and base is not None:
            # Changing the order would undo what the base has learned, so any treebank in UD order follows it.
            in_ud_order = _share_kept(parsed, list(map(to_ud_order, parsed))) >= _LEAST_KEPT
            head_final = base.head_final and in_ud_order
        head_final = bool(parsed and (kept >= _LEAST_KEPT if head_final == "auto" else head_final))
        for sentence in restored:
            attach_punctuation(sentence)
        stem_lemmas = any("OrigLemma=" in word.misc for sentence in train for word in sentence.words)
        reattach = head_final and _share_kept(parsed, restored) > kept + _LEAST_GAIN
        return cls(
            head_final, stem_lemmas, reattach, word_rule=find_word_rule(train), root_labels=find_root_labels(trees)
        )

    @property
    def writes(self) -> set[str]:
        """The columns that come by rule, and so need no head."""
        return {"feats"} if self.word_rule else set()

    def for_training(self, sentence: Sentence) -> Sentence:
        return to_head_final(sentence) if self.head_final and sentence.has_heads else sentence

    def for_output(self, sentence: Sentence) -> Sentence:
        """Changes the sentence in place."""
        columns = Columns.of([sentence])
        self.for_columns(columns)
        for at, word in enumerate(sentence.words):
            for name in (*_TREE, "lemma", "feats", "misc"):
                setattr(word, name, columns[name][at])
        return sentence

    def for_columns(self, columns: Columns) -> None:
        if self.head_final and columns["probability"][0] is not None:
            reordered = {label for label in set(columns["deprel"]) if label.partition(":")[0] in REORDERED}
            for first, end in pairwise(columns.firsts):
                turns = not reordered.isdisjoint(columns["deprel"][first:end])
                if turns or self.reattach_punctuation:
                    columns.write(first, self._in_ud_order(columns.words(first, end), turns), _TREE)
        if self.root_labels and columns["probability"][0] is not None:
            heads, deprels = columns["head"], columns["deprel"]
            for at in (at for at, head in enumerate(heads) if head == 0 and deprels[at] not in self.root_labels):
                deprels[at] = self.root_labels[0]
        if self.word_rule:
            apply_word_rule(columns, self.word_rule, range(columns.firsts[-1]))
        elif self.stem_lemmas:
            apply_word_rule(columns, "stem_lemmas", [at for at, upos in enumerate(columns["upos"]) if upos == "AUX"])

    def _in_ud_order(self, words: list[Word], turns: bool) -> list[Word]:
        heads, probabilities = [word.head or 0 for word in words], [word.probability or 0.0 for word in words]
        if turns:
            # A long sentence was parsed in short pieces, which no reordered arc leaves.
            turn_head_first(TreeEditor(Sentence(words), any_length=True), REORDERED)
        if self.reattach_punctuation:
            attach_punctuation(Sentence(words))
        for head, word in zip(heads, words, strict=True):
            if head != word.head:
                word.probability = _weakest_link(heads, probabilities, word.id, word.head or 0)
        return words


def _share_kept(gold: Sequence[Sentence], restored: Sequence[Sentence]) -> float:
    pairs = [
        pair for one, other in zip(gold, restored, strict=True) for pair in zip(one.words, other.words, strict=True)
    ]
    return sum(a.head == b.head and (a.deprel == b.deprel or a.head == 0) for a, b in pairs) / max(len(pairs), 1)


def _weakest_link(heads: Sequence[int], probabilities: Sequence[float], one: int, other: int) -> float:
    """A moved arc rests on every learned arc between its two words."""

    def ancestry(node: int) -> set[int]:
        found = set()
        while node:
            found.add(node)
            node = heads[node - 1]
        return found

    return min(probabilities[node - 1] for node in ancestry(one) ^ ancestry(other))


def drop_final_punctuation(sentences: Sequence[Sentence], share: float, seed: int) -> list[Sentence]:
    """A parser that always saw a full stop misreads the last word of a sentence without one."""
    draw = random.Random(seed)
    result = []
    for sentence in sentences:
        *rest, last = sentence.words
        droppable = last.upos == "PUNCT" and last.head != 0 and all(word.head != last.id for word in rest)
        dropped = draw.random() < share and rest and droppable and sentence.tree is None
        result.append(Sentence(rest, sentence.comments, place=sentence.place) if dropped else sentence)
    return result
