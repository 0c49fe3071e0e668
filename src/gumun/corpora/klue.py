"""KLUE-DP 1.1, converted as it is read."""

from collections.abc import Iterator
from functools import partial

from gumun.conversion.klue.converter import KLUE, KLUE_EOJEOLS
from gumun.conversion.source import convert_files
from gumun.corpora.corpus import Corpus
from gumun.corpora.schemes.unified import unified
from gumun.corpora.sources.download import fetch
from gumun.corpora.sources.splits import files_by_split
from gumun.errors import GumunError
from gumun.treebank.sentence import Sentence

DEV_PATH = (
    "KLUE-benchmark/KLUE/3efd98708a40ff49251fddde35453f8fbb11f536/klue_benchmark/klue-dp-v1.1/klue-dp-v1.1_dev.tsv"
)
DEV_HASH = "ecd421f75cb1343c30e7482ce7cdc730f5d4cd12"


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
