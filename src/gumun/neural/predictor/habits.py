"""Habits of a treebank that are easier to apply by rule than to learn."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, Self

from gumun.errors import InputError, Place
from gumun.neural.predictor.word_rules import WORD_RULES, apply_word_rule
from gumun.treebank.columns import Columns
from gumun.treebank.editing.direction import REORDERED, turn_head_first
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.editing.tree_editor import TreeEditor
from gumun.treebank.sentence import Sentence, Word

_TREE = ("head", "deprel", "probability")


class TreebankHabits(NamedTuple):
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
    def stored(cls, folder: Path, config: Mapping[str, Any], scheme: str) -> Self:
        habits = cls(**config["conventions"][scheme])
        if habits.word_rule not in ("", *WORD_RULES):
            raise InputError(Place(str(folder)), f"needs the word rule {habits.word_rule!r}; upgrade gumun")
        return habits

    @property
    def writes(self) -> set[str]:
        """The columns that come by rule, and so need no head."""
        return {"feats"} if self.word_rule else set()

    def restore_order(self, columns: Columns) -> None:
        if not self.head_final:
            return
        reordered = {label for label in set(columns["deprel"]) if label.partition(":")[0] in REORDERED}
        for first, end in pairwise(columns.firsts):
            turns = not reordered.isdisjoint(columns["deprel"][first:end])
            if turns or self.reattach_punctuation:
                columns.write(first, self._in_ud_order(columns.words(first, end), turns), _TREE)

    def label_roots(self, columns: Columns) -> None:
        deprels = columns["deprel"]
        for at, head in enumerate(columns["head"] if self.root_labels else ()):
            if head == 0 and deprels[at] not in self.root_labels:
                deprels[at] = self.root_labels[0]

    def fill_features_and_lemmas(self, columns: Columns) -> None:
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


def _weakest_link(heads: Sequence[int], probabilities: Sequence[float], one: int, other: int) -> float:
    """A moved arc rests on every learned arc between its two words."""

    def ancestry(node: int) -> set[int]:
        found = set()
        while node:
            found.add(node)
            node = heads[node - 1]
        return found

    return min(probabilities[node - 1] for node in ancestry(one) ^ ancestry(other))
