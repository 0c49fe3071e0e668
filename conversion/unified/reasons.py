"""What MISC says of a word's analysis: which parts a model chose, and with `--explain` which rules made it."""

from collections.abc import Mapping
from typing import NamedTuple

from gumun.treebank.editing.tree_editor import RULE_KEY, TreeEditor
from gumun.treebank.sentence import Sentence, Word

MODEL_KEY, SOURCE_KEY = "ModelLabelled", "SourceDeprel"


class Reason(NamedTuple):
    rule: str = "punctuation"
    guessed: bool = False
    said: str = ""  # the label that people gave the arc


def mark_model_labelled(word: Word, column: str) -> None:
    """Add a column to those that a model filled: `ModelLabelled=morphemes,deprel`."""
    earlier = word.get_misc(MODEL_KEY)
    if column not in (earlier or ""):
        word.set_misc(MODEL_KEY, f"{earlier},{column}" if earlier else column)


class ReasonedTree(TreeEditor):
    """Keeps each label's rule with the label, which moves to the first word of a list in UD order."""

    def __init__(self, sentence: Sentence, *, explain: bool = False) -> None:
        super().__init__(sentence, explain=explain)
        self._given = [(word.head, word.get_misc(RULE_KEY)) for word in self.words]
        self._reasons = [Reason()] * (len(self.words) + 1)

    def label(self, word: Word, deprel: str, rule: str, *, guessed: bool = False, said: str = "") -> None:
        word.deprel, self._reasons[word.id] = deprel, Reason(rule, guessed, said)

    def relabel(self, word: Word, deprel: str, rule: str) -> None:
        word.deprel, self._reasons[word.id] = deprel, self._reasons[word.id]._replace(rule=rule)

    def pass_labels(self, sources: Mapping[int, int]) -> None:
        for number, reason in [(number, self._reasons[source]) for number, source in sources.items()]:
            self._reasons[number] = reason
        super().pass_labels(sources)

    def write_reasons(self) -> None:
        """`Rule=` names the rules that moved the word, unless it ended where it began, and last that of its label.

        `SourceDeprel=` has the label that people gave, where the word now has another.
        """
        for word, (head, earlier), reason in zip(self.words, self._given, self._reasons[1:], strict=True):
            rule, guessed, said = reason
            if guessed:
                mark_model_labelled(word, "deprel")
            if self.explain:
                word.set_misc(SOURCE_KEY, said if word.head and said not in ("", word.deprel) else None)
                moves = (earlier if word.head == head else word.get_misc(RULE_KEY)) or ""
                word.set_misc(
                    RULE_KEY, ",".join([*[name for name in moves.split(",") if name not in ("", rule)], rule])
                )
