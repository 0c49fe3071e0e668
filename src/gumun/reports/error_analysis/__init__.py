"""Error analysis of predictions, for reports and notebooks."""

from collections.abc import Sequence
from pathlib import Path

from gumun.errors import InputError, Place
from gumun.files.paths import user_path
from gumun.reports.error_analysis.base import ErrorAnalysis
from gumun.reports.error_analysis.phrases import PhraseErrors
from gumun.reports.error_analysis.words import WordErrors
from gumun.runs.folder import RunFolder
from gumun.scoring.alignment import filled_parts
from gumun.treebank.sentence import Sentence


def analyse(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> ErrorAnalysis:
    """Phrase trees are judged if the system predicts these and no heads; else the words are."""
    phrases = len(gold) == len(predicted) and all(sentence.tree for sentence in (*gold, *predicted))
    if phrases and "head" not in filled_parts(predicted):
        return PhraseErrors(gold, predicted)
    return WordErrors(gold, predicted)


def analyse_run(run_folder: str | Path, split: str = "dev") -> ErrorAnalysis:
    folder = RunFolder(user_path(run_folder))
    if split not in (splits := folder.splits()):
        others = f", only for {' and '.join(splits)}" if splits else ""
        raise InputError(Place(str(folder.path)), f"has no predictions for {split}{others}")
    return analyse(*folder.read_split(split))
