"""What every error analysis offers: tables and drawings that a page and Jupyter both show as they are."""

import heapq
from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Collection, Iterator, Sequence
from functools import cached_property
from typing import Literal, NamedTuple

from gumun.errors import GumunError
from gumun.reports.error_analysis.drawings import LAYOUTS, Drawings, Drawn, Layout, figure
from gumun.reports.tables import Cell, Table, percent
from gumun.scoring.breakdowns import LabelScore
from gumun.treebank.sentence import Sentence

# The most labels that a table lists. A tagger has hundreds of tag sequences.
MOST_LABELS = 40
MOST_CONFUSIONS = 15
Pair = tuple[str, str]
Breakdown = Literal["label", "length"]


class Confusion(NamedTuple):
    """One place at which a gold label was predicted as another."""

    sentence: int  # counted from 0
    word: int  # its ID; 0 for a phrase
    text: str
    # The form of the word's head on each side.
    heads: tuple[str, ...] = ()


class ErrorAnalysis(ABC):
    gold: Sequence[Sentence]
    # The metrics that the system's columns allow. The last is the one that the breakdowns use.
    available: Sequence[str]
    # A note for titles that says which sentences the scores leave out.
    left_out = ""
    # What the breakdown by length measures: the title and the first column of its table, and the order of its rows.
    lengths: tuple[str, str, Sequence[str]]

    @property
    def metric(self) -> str:
        return self.available[-1]

    @abstractmethod
    def count_by_sentence(self, wanted: Collection[str]) -> dict[str, list[tuple[int, int]]]:
        """For each wanted metric that this analysis has, a (credit, total) pair a sentence, for a test."""

    @abstractmethod
    def label_scores(self, metric: str) -> list[LabelScore]: ...

    @abstractmethod
    def scores_in(self, sentence: int, breakdown: Breakdown, metric: str) -> list[LabelScore]:
        """The counts of one sentence, for each label or for each length of an arc or span."""

    @abstractmethod
    def mistakes(self, metric: str) -> list[int]:
        """How many each sentence has."""

    @abstractmethod
    def find_confusions(self) -> Iterator[tuple[Pair, Confusion]]: ...

    @abstractmethod
    def draw(self, sentence: int, layout: Layout, metric: str) -> Drawn: ...

    @abstractmethod
    def by_arc_length(self) -> Table: ...

    @abstractmethod
    def by_sentence_length(self) -> Table: ...

    @abstractmethod
    def by_unseen_words(self) -> Table: ...

    def by_label(self) -> Table:
        scores = self.label_scores(self.metric)
        cut = f", the {MOST_LABELS} most frequent of {len(scores)}" if len(scores) > MOST_LABELS else ""
        return precision_and_recall(f"By label ({self.metric}{cut})", "Label", scores[:MOST_LABELS])

    def figure(self, sentence: int, layouts: Sequence[Layout] = LAYOUTS) -> str:
        drawn = {layout: self.draw(sentence, layout, self.metric) for layout in layouts}
        sides = {layout: {"Gold": own.gold, "Predicted": own.predicted} for layout, own in drawn.items()}
        return figure(self.gold[sentence], drawn[layouts[0]].verdict, sides)

    def worst_sentences(self, count: int = 10) -> Drawings:
        """The sentences with the most mistakes; of two with as many, the shorter."""
        mistakes = self.mistakes(self.metric)
        worst = heapq.nlargest(count, range(len(mistakes)), key=lambda at: (mistakes[at], -len(self.gold[at].words)))
        return Drawings([self.figure(at) for at in worst if mistakes[at]])

    @cached_property
    def confused(self) -> dict[Pair, list[Confusion]]:
        """The places of each gold and predicted label, the commonest pair first."""
        found: dict[Pair, list[Confusion]] = {}
        for pair, confusion in self.find_confusions():
            found.setdefault(pair, []).append(confusion)
        return dict(sorted(found.items(), key=lambda item: -len(item[1])))

    def confusions(self, count: int = MOST_CONFUSIONS) -> Table:
        pairs = Counter({pair: len(places) for pair, places in self.confused.items()})
        rows: list[list[Cell]] = [[*pair, n, percent(n, pairs.total())] for pair, n in pairs.most_common(count)]
        return Table("Label confusions", ["Gold", "Predicted", "Count", "% of confusions"], rows)

    def places_of(self, confusion: str) -> list[Confusion]:
        """Of a pair such as `obj:nsubj`. A label may hold a colon itself."""
        labels = {score.label for score in self.label_scores(self.metric)}.union(*self.confused)
        cuts = ((confusion[:at], confusion[at + 1 :]) for at, mark in enumerate(confusion) if mark == ":")
        if (pair := next((pair for pair in cuts if labels.issuperset(pair)), None)) is None:
            commonest = ", ".join(map(":".join, list(self.confused)[:5])) or "none"
            raise GumunError(
                f"{confusion} is not GOLD:PREDICTED with two labels of these trees, each without its subtype. The "
                f"commonest confusions are {commonest}."
            )
        return self.confused.get(pair, [])

    def examples(self, confusion: str) -> Table:
        """Each word or phrase whose gold and predicted labels are these, as in `obj:nsubj`."""
        places = self.places_of(confusion)
        heads = ["Gold head", "Predicted head"] if any(place.heads for place in places) else []
        ids = ["ID"] if any(place.word for place in places) else []
        rows: list[list[Cell]] = [
            [self.gold[at].sent_id or str(at + 1), *([word] if ids else []), text, *own, self.gold[at].text]
            for at, word, text, own in places
        ]
        return Table(f"{confusion}, {len(rows)} in all", ["Sentence", *ids, "Confused", *heads, "Text"], rows)


def precision_and_recall(title: str, column: str, scores: Sequence[LabelScore]) -> Table:
    rows: list[list[Cell]] = [
        [label, gold, found, percent(right, found), percent(right, gold), percent(2 * right, gold + found)]
        for label, gold, found, right in scores
    ]
    return Table(title, [column, "Gold", "Predicted", "Precision", "Recall", "F1"], rows)
