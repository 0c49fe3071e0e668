"""The error report of one system's output: scores, breakdowns and the worst sentences."""

import logging
from pathlib import Path

from gumun.files.paths import source_name, user_path
from gumun.reports.error_analysis import analyse
from gumun.reports.error_analysis.examples import packed_examples
from gumun.reports.error_analysis.outputs import may_show_text, read_outputs
from gumun.reports.pages import render
from gumun.reports.tables import Cell, Table, percent
from gumun.runs.folder import read_sentences
from gumun.scoring.breakdowns import mark_unseen_words, unseen_sentences

log = logging.getLogger(__name__)


class ErrorReport:
    """The errors of a CoNLL-U file against `gold`, or of a run folder. `train` tells what is unseen."""

    def __init__(
        self,
        system: str | Path,
        gold: str | Path | None = None,
        *,
        split: str | None = None,
        train: str | Path | None = None,
        cross_scheme: bool = False,
    ) -> None:
        (self._output,), split = read_outputs([system], split, gold, cross_scheme)
        self._has_public_text = may_show_text(system)
        sentences = self._output.gold
        self._sets = {"all": list(range(len(sentences)))}
        if train is not None:
            known = read_sentences(user_path(train))
            mark_unseen_words(sentences, known)
            if 0 < len(unseen := unseen_sentences(sentences, known)) < len(sentences):
                self._sets["not in train"] = unseen
        if self._output.notice:
            log.warning("%s", self._output.notice)
        self.errors = analyse(sentences, self._output.predicted)
        self.title = f"{self._output.name} on {split if gold is None else source_name(gold)}{self.errors.left_out}"

    def scores(self) -> Table:
        counts = self.errors.count_by_sentence(self._output.metrics)
        rows: list[list[Cell]] = []
        for name, chosen in self._sets.items():
            sums = [[sum(pairs[at][side] for at in chosen) for side in (0, 1)] for pairs in counts.values()]
            rows.append([name, len(chosen), *(percent(credit, total) for credit, total in sums)])
        return Table(self.title, ["Sentences", "Count", *counts], rows)

    def tables(self) -> list[Table]:
        errors = self.errors
        breakdowns = [errors.by_label(), errors.by_arc_length(), errors.by_sentence_length(), errors.by_unseen_words()]
        return [table for table in (self.scores(), *breakdowns, errors.confusions()) if table.rows]

    def page(self, *, show_text: bool = False) -> str:
        """The sentences of a run on the user's own files, which may be licensed, are drawn only with `show_text`."""
        return render(
            "errors.html",
            title=self.title,
            notice=self._output.notice,
            scores=self.scores(),
            analysis=self.errors,
            packed_examples=packed_examples,
            show_text=show_text or self._has_public_text,
        )

    def confusion_page(self, confusion: str) -> str:
        """Every sentence in which a gold label was taken for another, as in `obj:nsubj`."""
        examples = self.errors.examples(confusion)
        return render(
            "confusion.html", title=self.title, examples=examples, packed=packed_examples(self.errors, confusion)
        )
