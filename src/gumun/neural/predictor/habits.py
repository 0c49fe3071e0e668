"""Habits of a treebank that are easier to apply by rule than to learn."""

from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from pathlib import Path
from typing import Any, NamedTuple, Self

from gumun.errors import InputError, Place
from gumun.neural.predictor.decoders.arcs import ROOT_LABEL
from gumun.neural.predictor.word_rules import WORD_RULES, apply_word_rule, columns_by_rule
from gumun.treebank.columns import Columns
from gumun.treebank.editing.direction import REORDERED, Turning
from gumun.treebank.editing.punctuation import attach_punctuation
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.validity.checking import NAMES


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
    # The names of the CONSTRAINTS that the treebank obeys, and so every parse.
    constraints: Sequence[str] = ()

    @classmethod
    def stored(cls, folder: Path, config: Mapping[str, Any], scheme: str) -> Self:
        habits = cls(**config["conventions"][scheme])
        if habits.word_rule not in ("", *WORD_RULES):
            raise InputError(Place(str(folder)), f"needs the word rule {habits.word_rule!r}; upgrade gumun")
        if unknown := set(habits.constraints) - set(NAMES):
            raise InputError(Place(str(folder)), f"needs the constraint {min(unknown)!r}; upgrade gumun")
        return habits

    @property
    def writes(self) -> set[str]:
        """The columns that come by rule, and so need no head."""
        return {"feats"} if self.word_rule else set()

    @property
    def root_label(self) -> str:
        return next(iter(self.root_labels), ROOT_LABEL)

    def restore_order(self, columns: Columns) -> None:
        if not self.head_final:
            return
        heads, deprels, probabilities = columns["head"], columns["deprel"], columns["probability"]
        reordered = {label for label in set(deprels) if label.partition(":")[0] in REORDERED}
        for first, end in pairwise(columns.firsts):
            if self.reattach_punctuation or not reordered.isdisjoint(deprels[first:end]):
                turning = self.turned(learned := [0, *heads[first:end]], ["", *deprels[first:end]])
                if self.reattach_punctuation:
                    self.reattach_marks(turning, columns["form"][first:end], columns["upos"][first:end])
                heads[first:end], deprels[first:end] = turning.heads[1:], turning.deprels[1:]
                probabilities[first:end] = probabilities_after(learned, [0.0, *probabilities[first:end]], turning)[1:]

    def turned(self, heads: list[int], deprels: list[str]) -> Turning:
        """Copies of one sentence's arcs in UD's order. The root is at 0."""
        turning = Turning(list(heads), list(deprels))
        if self.head_final:
            turning.head_first()
        return turning

    def reattach_marks(self, turning: Turning, forms: list[str], upos: list[str], but: Collection[int] = ()) -> None:
        """A mark in `but` keeps a word for its head."""
        rows = enumerate(zip(forms, upos, turning.heads[1:], turning.deprels[1:], strict=True), 1)
        words = [Word(number, form, upos=tag, head=head, deprel=label) for number, (form, tag, head, label) in rows]
        attach_punctuation(Sentence(words))
        governors = {word.head for word in words}
        for word in words:
            if (head := turning.heads[word.id]) != word.head:
                if word.id in but and head and word.id not in governors and upos[head - 1] != "PUNCT":
                    continue
                turning.moved.add(word.id)
            turning.heads[word.id], turning.deprels[word.id] = word.head or 0, word.deprel

    def label_roots(self, columns: Columns) -> None:
        deprels = columns["deprel"]
        for at, head in enumerate(columns["head"] if self.root_labels else ()):
            if head == 0 and deprels[at] not in self.root_labels:
                deprels[at] = self.root_label

    def fill_features_and_lemmas(self, columns: Columns) -> None:
        if self.word_rule:
            apply_word_rule(columns, self.word_rule, range(columns.firsts[-1]))
        elif self.stem_lemmas:
            apply_word_rule(columns, "stem_lemmas", [at for at, upos in enumerate(columns["upos"]) if upos == "AUX"])

    def lemma_and_feats(self, lemma: str, upos: str, xpos: str, deprel: str) -> tuple[str, str | None]:
        """What `fill_features_and_lemmas` will give one word. With None, its FEATS stay."""
        if self.word_rule:
            return columns_by_rule(self.word_rule, lemma, upos, xpos, deprel)[:2]
        shortens = self.stem_lemmas and upos == "AUX"
        return columns_by_rule("stem_lemmas", lemma, upos, xpos, deprel)[0] if shortens else lemma, None


def probabilities_after(heads: list[int], probabilities: list[float], turning: Turning) -> list[float]:
    """From the learned arcs, with the root at 0. A moved arc rests on every learned arc between its two words."""
    found = list(probabilities)
    for word in turning.moved:
        if turning.heads[word] == heads[word]:
            found[word] = probabilities[turning.sources[word]]
        else:
            found[word] = min(map(probabilities.__getitem__, _path(heads, word, turning.heads[word])))
    return found


def _path(heads: list[int], one: int, other: int) -> set[int]:
    """The words whose arcs lead from one to the other."""
    found: set[int] = set()
    for node in (one, other):
        while node:
            found ^= {node}
            node = heads[node]
    return found
