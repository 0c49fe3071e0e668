"""What every error analysis offers: tables and drawings that a page and Jupyter both show as they are."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Sequence
from dataclasses import dataclass

from gumun.reports.tables import Cell, Table, percent
from gumun.scoring.breakdowns import LabelScore
from gumun.treebank.drawing import scrolling, svg
from gumun.treebank.sentence import Sentence

# The most labels that a table lists. A tagger has hundreds of tag sequences.
MOST_LABELS = 40


@dataclass
class Drawings:
    figures: list[str]

    def __html__(self) -> str:
        return "".join(self.figures)

    _repr_html_ = __html__

    def __repr__(self) -> str:
        return f"<{len(self.figures)} drawn sentences>"


class ErrorAnalysis(ABC):
    # The metrics that the system's columns allow. The last is the one that the breakdowns use.
    available: Sequence[str]
    # A note for titles that says which sentences the scores leave out.
    left_out = ""

    @property
    def metric(self) -> str:
        return self.available[-1]

    @abstractmethod
    def count_by_sentence(self, wanted: Collection[str]) -> dict[str, list[tuple[int, int]]]:
        """For each wanted metric that this analysis has, a (credit, total) pair a sentence, for the bootstrap."""

    @abstractmethod
    def label_scores(self, metric: str) -> list[LabelScore]: ...

    @abstractmethod
    def confused_labels(self) -> Counter[tuple[str, str]]: ...

    @abstractmethod
    def by_arc_length(self) -> Table: ...

    @abstractmethod
    def by_sentence_length(self) -> Table: ...

    @abstractmethod
    def by_unseen_words(self) -> Table: ...

    @abstractmethod
    def worst_sentences(self, count: int = 10) -> Drawings: ...

    def by_label(self) -> Table:
        scores = self.label_scores(self.metric)
        cut = f", the {MOST_LABELS} most frequent of {len(scores)}" if len(scores) > MOST_LABELS else ""
        return precision_and_recall(f"By label ({self.metric}{cut})", "Label", scores[:MOST_LABELS])

    def confusions(self, count: int = 15) -> Table:
        pairs = self.confused_labels()
        rows: list[list[Cell]] = [[*pair, n, percent(n, pairs.total())] for pair, n in pairs.most_common(count)]
        return Table("Label confusions", ["Gold", "Predicted", "Count", "% of confusions"], rows)


def precision_and_recall(title: str, column: str, scores: Sequence[LabelScore]) -> Table:
    rows: list[list[Cell]] = [
        [label, gold, found, percent(right, found), percent(right, gold), percent(2 * right, gold + found)]
        for label, gold, found, right in scores
    ]
    return Table(title, [column, "Gold", "Predicted", "Precision", "Recall", "F1"], rows)


def figure(sentence: Sentence, verdict: str, gold: Sequence[str], predicted: Sequence[str]) -> str:
    """Gold and predicted drawings, side by side where there is room. The style is inline, for Jupyter."""
    note = " · ".join(filter(None, [sentence.sent_id, verdict]))
    sides = "".join(
        f'<div style="max-width:100%"><b>{name}</b>{"".join(map(scrolling, drawings))}</div>'
        for name, drawings in (("Gold", gold), ("Predicted", predicted))
    )
    return (
        f'<figure lang="ko"><figcaption>{svg.as_text(sentence.text)} <small>{svg.as_text(note)}</small></figcaption>'
        f'<div style="display:flex;flex-wrap:wrap;gap:8px 32px">{sides}</div></figure>\n'
    )
