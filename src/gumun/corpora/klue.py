"""KLUE-DP 1.1, converted as it is read, and KLUE-NER 1.1."""

import zlib
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from gumun.conversion.klue.converter import KLUE, KLUE_EOJEOLS
from gumun.conversion.source import convert_files
from gumun.corpora.corpus import Corpus
from gumun.corpora.schemes.unified import unified
from gumun.corpora.sources.download import fetch
from gumun.corpora.sources.splits import files_by_split
from gumun.errors import GumunError, InputError, Place
from gumun.treebank.formats.klue_ner import SUFFIXES, LabelledText, as_sentences, read_klue_ner
from gumun.treebank.sentence import Sentence

DEV_PATH = (
    "KLUE-benchmark/KLUE/3efd98708a40ff49251fddde35453f8fbb11f536/klue_benchmark/klue-dp-v1.1/klue-dp-v1.1_dev.tsv"
)
DEV_HASH = "ecd421f75cb1343c30e7482ce7cdc730f5d4cd12"
NER_PATH = DEV_PATH.replace("klue-dp", "klue-ner").replace("_dev", "_{}")
NER_HASHES = {"train": "b4f5d7dba85bb04d9dd72c7491bd62568af55cf1", "dev": "3ed843a2e62d536fc2e2dbcc0f304ee346dda62e"}
# For each split of `klue_ner`, the published file that it comes from.
_NER_FILES = {"train": "train", "dev": "train", "test": "dev"}
_ONE_IN = 20


def klue(root: str | None = None, eojeols: bool = False, unify: bool = False) -> Corpus:
    """The published dev split, or the `.tsv` files of the user's copy under `root`.

    The trees are in today's UD. `eojeols` leaves them as KLUE has them: punctuation stays on its eojeol, every head
    is to the right, and DEPREL is the Sejong label.
    """
    if unify and eojeols:
        raise GumunError("data.eojeols keeps KLUE's own annotation, so it does not go with data.unify")
    if unify:
        return unified(klue(root))
    source, name = (KLUE_EOJEOLS, "klue_eojeols") if eojeols else (KLUE, "klue")
    if root is not None:
        files = files_by_split(root, source.suffixes)
        return Corpus(name, {split: partial(convert_files, source, paths) for split, paths in files.items()})

    def read_dev() -> Iterator[Sentence]:
        return convert_files(source, [fetch(DEV_PATH, DEV_HASH)])

    return Corpus(name, {"dev": read_dev}, "1.1")


def klue_ner(root: str | None = None) -> Corpus:
    """KLUE hides its test set, so `test` is its published dev, and `dev` is a part of its train."""
    files = _NER_FILES.values() if root is None else _ner_files(root)

    def read(split: str) -> list[Sentence]:
        return as_sentences(klue_ner_texts(split, root))

    readers = {split: partial(read, split) for split, file in _NER_FILES.items() if file in files}
    notice = "In klue_ner, test is KLUE-NER's published dev set, and dev is a twentieth of its train."
    return Corpus("klue_ner", readers, "1.1" if root is None else None, notice=notice)


def klue_ner_texts(split: str, root: str | None = None) -> Iterator[LabelledText]:
    """A split of `klue_ner` before it is cut into tokens. The text decides a sentence's split, so copies share it."""
    file = _NER_FILES[split]
    for path in [fetch(NER_PATH.format(file), NER_HASHES[file])] if root is None else _ner_files(root)[file]:
        for one in read_klue_ner(path):
            if split == "test" or (zlib.crc32(one.text.encode()) % _ONE_IN == 0) == (split == "dev"):
                yield one


def _ner_files(root: str) -> dict[str, list[Path]]:
    files = files_by_split(root, (*SUFFIXES, *[f"{suffix}.gz" for suffix in SUFFIXES]))
    if "test" in files:
        raise InputError(Place(str(files["test"][0])), "KLUE-NER has no test file; name the one to report on dev")
    return files
