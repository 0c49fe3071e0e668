"""Statistics of the treebanks that a user names."""

from collections.abc import Sequence
from pathlib import Path

from gumun.corpora.brackets import bracket_files
from gumun.corpora.corpus import SPLITS
from gumun.corpora.klue import klue
from gumun.corpora.sources.splits import split_of
from gumun.corpora.ud import RELEASES, published
from gumun.errors import InputError, Place
from gumun.files.finding import list_files
from gumun.files.paths import source_name, user_path
from gumun.treebank.conllu import SUFFIXES as CONLLU_SUFFIXES
from gumun.treebank.formats.any_trees import BRACKET_SUFFIXES, read_trees
from gumun.treebank.statistics import Statistics


def survey(treebanks: Sequence[str]) -> list[Statistics]:
    """Count each file, folder or public corpus (`kaist`, `gsd:2.10`, `klue`). A path wins over a name.

    `NAME=PATH` gives the column its name.
    """
    given = list(map(_split_name, treebanks))
    short = [name or Path(source_name(path)).name or path for name, path in given]
    names = short if len(set(short)) == len(short) else [name or path for name, path in given]
    return [_count(path, name) for (_, path), name in zip(given, names, strict=True)]


def _split_name(treebank: str) -> tuple[str, str]:
    name, _, path = treebank.partition("=")
    if not path or Path(treebank).exists():
        return "", treebank
    return name, str(user_path(path))


def _files(treebank: str) -> Sequence[str | Path]:
    """A folder's CoNLL-U files or, if it has none, its bracketed ones."""
    if not Path(treebank).is_dir():
        return [treebank]
    found = list_files([treebank], CONLLU_SUFFIXES + BRACKET_SUFFIXES)
    return [file for file in found if Path(file).suffix.lower() in CONLLU_SUFFIXES] or bracket_files(Path(treebank))


def _count(treebank: str, name: str) -> Statistics:
    statistics, path = Statistics(name), Path(treebank)
    corpus_name, _, release = treebank.partition(":")
    if not path.exists() and (corpus_name in RELEASES or treebank == "klue"):
        corpus = klue() if treebank == "klue" else published(corpus_name, release or "2.2")
        for split, read in corpus.readers.items():
            statistics.add(read(), split)
    else:
        files = _files(treebank)
        splits = [split_of(Path(file).relative_to(path)) or "other" if path.is_dir() else "all" for file in files]
        for split in (*SPLITS, "other", "all"):
            for file in (file for file, its_split in zip(files, splits, strict=True) if its_split == split):
                statistics.add(read_trees(file), split)
    if not statistics.sentences:
        raise InputError(Place(source_name(treebank)), "holds no sentence")
    return statistics
