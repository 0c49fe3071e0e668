"""Sentences that a stronger model has labelled, to train on beside the treebank: `model.taught` and `model.lessons`."""

from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from itertools import zip_longest
from pathlib import Path

from gumun.errors import GumunError, InputError, Place
from gumun.files.finding import list_files
from gumun.files.paths import user_path
from gumun.neural.learning.lessons import Lesson
from gumun.neural.learning.spool import Analyses, Joined, Spool
from gumun.runtime.progress import progress_bar
from gumun.treebank.conllu import SUFFIXES, read_conllu
from gumun.treebank.sentence import Sentence

# How each scheme's sentences are shown to the network.
Shown = Mapping[str, Callable[[Sentence], Sentence]]


def read_lessons(
    taught: Mapping[str, str], folder: str | None, shown: Shown, repeats: Mapping[str, int]
) -> list[Lesson]:
    """`folder` holds a folder for each lesson, with the same sentences in a file or folder for each of its schemes."""
    check_schemes(taught, shown, "model.taught")
    found: dict[str, Mapping[str, str | Path]] = {f"taught_{name}": {name: path} for name, path in taught.items()}
    if folder is not None:
        root = user_path(str(folder))
        if not (below := sorted(path for path in root.glob("[!.]*") if path.is_dir())):
            raise InputError(Place(str(root)), "model.lessons must be a folder with a folder for each lesson")
        for lesson in below:
            found[lesson.name] = {path.name.partition(".")[0]: path for path in sorted(lesson.glob("[!.]*"))}
            if not found[lesson.name]:
                raise InputError(Place(str(lesson)), "holds no sentence")
            check_schemes(found[lesson.name], shown, str(lesson))
    if unknown := sorted(repeats.keys() - {*found, *shown}):
        raise GumunError(
            f"model.training.repeats names {', '.join(unknown)}, but there is only {', '.join([*shown, *found])}"
        )
    return [
        Lesson(
            name,
            tuple(paths),
            Spool(progress_bar(_rows(paths, shown), f"Reading {name}", "sentence")),
            repeats.get(name, 1),
        )
        for name, paths in found.items()
    ]


def check_schemes(named: Iterable[str], schemes: Collection[str], where: str) -> None:
    if unknown := sorted(set(named) - set(schemes)):
        raise GumunError(f"{where} names {', '.join(unknown)}, but the data has only {', '.join(schemes)}")


def _read(path: str | Path) -> Iterator[Sentence]:
    sentence = None
    for file in list_files([str(path)], SUFFIXES):
        for sentence in read_conllu(file):
            yield sentence
    if sentence is None:
        raise InputError(Place(str(path)), "holds no sentence")


def _rows(paths: Mapping[str, str | Path], shown: Shown) -> Iterator[Analyses]:
    for row in zip_longest(*map(_read, paths.values())):
        first = next(sentence for sentence in row if sentence is not None)
        for path, sentence in zip(paths.values(), row, strict=True):
            if sentence is None:
                raise InputError(first.place, f"this sentence is missing from {path}")
            if sentence is not first and _letters(sentence, " ") != _letters(first, " "):
                raise InputError(sentence.place, f"this sentence has other tokens than its like at {first.place}")
        yield tuple(shown[scheme](sentence) for scheme, sentence in zip(paths, row, strict=True))


def _letters(sentence: Sentence, between: str = "") -> str:
    return between.join([word.form for word in sentence.words])


def new_lesson_text(lessons: Iterable[Lesson], gold: Iterable[Sequence[Sentence]]) -> Sequence[Sentence]:
    """The taught sentences that no treebank has, so that a second labelling makes no rare word look frequent."""
    known = {_letters(sentence) for sentences in gold for sentence in sentences}
    spools = [lesson.rows for lesson in lessons if isinstance(lesson.rows, Spool)]
    new = [array("i", [n for n in range(len(s)) if _letters(s.sentence(n, 0)) not in known]) for s in spools]
    return Joined([], [(spool, 0, numbers) for spool, numbers in zip(spools, new, strict=True)])


def with_lessons(gold: Sequence[Sentence], scheme: str, lessons: Iterable[Lesson]) -> Sequence[Sentence]:
    """A scheme's treebank, and then all that is taught in that scheme."""
    spools = [
        (lesson.rows, lesson.schemes.index(scheme), range(len(lesson.rows)))
        for lesson in lessons
        if scheme in lesson.schemes and isinstance(lesson.rows, Spool)
    ]
    return Joined(gold, spools) if spools else gold
