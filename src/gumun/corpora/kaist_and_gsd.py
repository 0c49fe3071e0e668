"""Kaist and GSD as one treebank, and KLUE to score on, all in the unified scheme."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain

from gumun.corpora.corpus import SPLITS, Corpus, Reader
from gumun.corpora.klue import klue
from gumun.corpora.schemes.unified import unified
from gumun.corpora.ud import published
from gumun.errors import GumunError
from gumun.treebank.sentence import Sentence

# GSD before 2.5 is non-commercial.
RELEASES = {"kaist": "2.2", "gsd": "2.10"}


def joined_readers(treebanks: Sequence[str]) -> dict[str, Reader]:
    """Train, dev and test of these treebanks together, before unification."""

    def read(split: str) -> Iterator[Sentence]:
        return chain.from_iterable(published(name, RELEASES[name]).readers[split]() for name in treebanks)

    return {split: partial(read, split) for split in SPLITS}


def kaist_and_gsd(treebanks: Sequence[str] = ("kaist", "gsd")) -> Corpus:
    """`treebanks` make up train, dev and test. There are always kaist_test, gsd_dev and so on to score on too."""
    names = [treebanks] if isinstance(treebanks, str) else list(treebanks)
    if not names or not set(names) <= RELEASES.keys():
        raise GumunError(f"data.treebanks is [kaist], [gsd] or [kaist,gsd], not {treebanks}")
    readers = joined_readers(names)
    for name, release in RELEASES.items():
        readers |= {f"{name}_{split}": published(name, release).readers[split] for split in ("dev", "test")}
    readers["klue_dev"] = klue().readers["dev"]
    return unified(Corpus("+".join(names), readers, "Kaist 2.2, GSD 2.10, KLUE 1.1,"))
