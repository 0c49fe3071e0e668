"""Statistics of the treebanks that a user names."""

from collections.abc import Sequence
from pathlib import Path

from gumun.corpora.corpus import SPLITS
from gumun.corpora.klue import klue
from gumun.corpora.ud import CONLLU_SUFFIXES, RELEASES, published, split_of
from gumun.errors import InputError, Place
from gumun.text.files import list_files, source_name
from gumun.treebank.conllu import read_conllu
from gumun.treebank.statistics import Statistics


def survey(treebanks: Sequence[str]) -> list[Statistics]:
    """Count each CoNLL-U file, folder or public corpus (`kaist`, `gsd:2.10`, `klue`). A path wins over a name."""
    short = [Path(source_name(treebank)).name or treebank for treebank in treebanks]
    names = short if len(set(short)) == len(short) else treebanks
    return [_count(treebank, name) for treebank, name in zip(treebanks, names, strict=True)]


def _count(treebank: str, name: str) -> Statistics:
    statistics, path = Statistics(name), Path(treebank)
    corpus_name, _, release = treebank.partition(":")
    if not path.exists() and (corpus_name in RELEASES or treebank == "klue"):
        corpus = klue() if treebank == "klue" else published(corpus_name, release or "2.2")
        for split, read in corpus.readers.items():
            statistics.add(read(), split)
    else:
        files = list_files([treebank], CONLLU_SUFFIXES)
        splits = [split_of(Path(file).relative_to(path)) or "other" if path.is_dir() else "all" for file in files]
        for split in (*SPLITS, "other", "all"):
            for file in (file for file, its_split in zip(files, splits, strict=True) if its_split == split):
                statistics.add(read_conllu(file), split)
    if not statistics.sentences:
        raise InputError(Place(source_name(treebank)), "holds no sentence")
    return statistics
