"""Reads the predictions of several systems for the same gold sentences, from run folders or CoNLL-U files."""

import hashlib
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from gumun.errors import GumunError, InputError, Place
from gumun.files.paths import STANDARD_STREAM, source_name, user_path
from gumun.runs.folder import RunFolder, has_public_text, read_sentences
from gumun.runtime.progress import progress_bar
from gumun.scoring.alignment import check_same_text, unspaced_text
from gumun.scoring.schemes import scheme_difference
from gumun.treebank.brackets import format_brackets
from gumun.treebank.sentence import Sentence

# The metrics for a CoNLL-U file. It is scored on those whose columns it fills.
FILE_METRICS = ("Words", "UPOS", "MorphemeF1", "UAS", "LAS", "F1", "ExactMatch")


class Output(NamedTuple):
    source: str | Path
    gold: list[Sentence]
    predicted: list[Sentence]
    metrics: Collection[str] = FILE_METRICS
    notice: str | None = None

    @property
    def name(self) -> str:
        return source_name(self.source)

    @property
    def has_gold_tokens(self) -> bool:
        return _tokens(self.gold) == _tokens(self.predicted)


def is_file(source: str | Path) -> bool:
    """Whether a name stands for CoNLL-U text, as a pipe and `-` do too, and not for a run folder."""
    path = user_path(source)
    return not path.is_dir() and (path.exists() or str(source) == STANDARD_STREAM or ".conll" in path.name.lower())


def read_outputs(
    sources: Sequence[str | Path], split: str | None = None, gold: str | Path | None = None, cross_scheme: bool = False
) -> tuple[list[Output], str | None]:
    """The outputs, and the split of those that are runs. Without a `gold` file, a run's gold sentences are used."""
    if [str(source) for source in (*sources, gold)].count(STANDARD_STREAM) > 1:
        raise GumunError("only one file can come from standard input")
    folders = {at: RunFolder(user_path(source)) for at, source in enumerate(sources) if not is_file(source)}
    if not folders and gold is None:
        raise GumunError("a CoNLL-U file is judged against gold sentences: name their file with --gold")
    if not folders and split:
        raise GumunError("--split chooses among the predictions of a run, and these are files")
    files = {at: read_sentences(user_path(source)) for at, source in enumerate(sources) if at not in folders}
    right = None if gold is None else read_sentences(user_path(gold))
    if folders:
        split = _choose_split(list(folders.values()), split, right or next(iter(files.values()), None))
    outputs: dict[int, Output] = {}
    for at, folder in progress_bar(folders.items(), "Reading", "run"):
        own_gold, predicted = folder.read_split(str(split))
        if gold is None and right:
            _check_same_gold(right, own_gold)
        right, result = right or own_gold, folder.read_metrics()
        outputs[at] = Output(sources[at], right, predicted, result[str(split)], result.get("notice"))
    outputs |= {at: Output(sources[at], right or [], predicted) for at, predicted in files.items()}
    for at, output in outputs.items():
        if at in files or gold is not None:
            check_same_text(output.gold, output.predicted)
            _spell_root_as_gold(output)
            if not cross_scheme and (difference := scheme_difference(output.gold, output.predicted)):
                raise GumunError(
                    f"{output.name} follows another scheme than the gold: {difference}. Bring both into one with "
                    "`gumun convert`, or score it all the same with --cross-scheme."
                )
    return [outputs[at] for at in sorted(outputs)], split


def _choose_split(folders: Sequence[RunFolder], wanted: str | None, like: Sequence[Sentence] | None) -> str:
    """The wanted split, else the one that has the text of `like`, else test, else dev."""
    scored = []
    for folder in folders:
        place = Place(str(folder.path))
        if not (metrics := folder.read_metrics()):
            if not (record := folder.read_record()):
                raise InputError(place, "is not a run folder: it has no metrics.json")
            failed = record.get("status") == "failed" and "error" in record
            raise InputError(place, f"failed: {record['error']}" if failed else "has not finished")
        scored.append([split for split in folder.splits() if isinstance(metrics.get(split), dict)])
        if not scored[-1] or (wanted and wanted not in scored[-1]):
            others = f" for {wanted}, only for {' and '.join(scored[-1])}" if scored[-1] else " with their gold files"
            raise InputError(place, f"has no predictions{others}")
    candidates = dict.fromkeys((wanted, "test", "dev", *scored[0]))
    shared = [split for split in candidates if split and all(split in has for has in scored)]
    if not shared:
        listed = dict.fromkeys(", ".join(splits) for splits in scored)
        raise GumunError(f"the runs scored no split in common: {' against '.join(listed)}")
    if wanted or not like:
        return shared[0]
    text = unspaced_text(like)
    return next((split for split in shared if unspaced_text(read_sentences(folders[0].gold(split))) == text), shared[0])


def may_show_text(system: str | Path) -> bool:
    """A run decides for its predictions, even if they are named as a file. The text of any other file is shown."""
    path = user_path(system).resolve()
    if not is_file(system):
        return has_public_text(RunFolder(path).read_record())
    run = RunFolder(path.parent.parent)
    return path != run.predictions(path.stem) or not run.record.is_file() or has_public_text(run.read_record())


def gold_digest(gold: Sequence[Sentence]) -> str:
    described = [(_annotation(sentence), sentence.tree and format_brackets(sentence.tree)) for sentence in gold]
    return hashlib.sha256(ascii(described).encode()).hexdigest()


def _annotation(sentence: Sentence) -> list[tuple[object, ...]]:
    return [(word.form, word.lemma, word.upos, word.xpos, word.head, word.deprel) for word in sentence.words]


def _check_same_gold(a: Sequence[Sentence], b: Sequence[Sentence]) -> None:
    advice = "a paired test needs runs that were scored on the same data, or one file for both in --gold"
    for first, second in zip(a, b, strict=False):
        other_tree = first.tree and second.tree and format_brackets(first.tree) != format_brackets(second.tree)
        if other_tree or _annotation(first) != _annotation(second):
            raise InputError(second.place, f"this gold sentence differs from that at {first.place}; {advice}")
    if len(a) != len(b):
        raise GumunError(f"{a[0].place.source} has {len(a)} sentences and {b[0].place.source} has {len(b)}; {advice}")


def _spell_root_as_gold(output: Output) -> None:
    """spaCy writes ROOT for root, which is no error of its trees."""
    spellings = {word.deprel.lower(): word.deprel for one in output.gold for word in one.words if word.head == 0}
    for word in (word for sentence in output.predicted for word in sentence.words if word.head == 0):
        word.deprel = spellings.get(word.deprel.lower(), word.deprel)


def _tokens(sentences: Sequence[Sentence]) -> list[list[str]]:
    return [[word.form for word in sentence.words] for sentence in sentences]
