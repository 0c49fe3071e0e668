"""A phrase treebank as Chung et al. (2010) cut it: in ten folds (§3.1), or with its empty elements given (§5)."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from importlib import import_module

from gumun.conversion.pkt.converter import PKT
from gumun.corpora.corpus import SPLITS, Corpus
from gumun.corpora.pkt import pkt_files
from gumun.corpora.sources.licensed import read_converted
from gumun.errors import GumunError, check_choice
from gumun.treebank.notation import empty_elements
from gumun.treebank.sentence import Sentence

# Each treebank is built by the function of its name, in this module of `corpora`.
TREEBANKS = {"pkt": "pkt", "sejong": "sejong", "kaist_derived": "derived", "brackets": "brackets"}
FOLDS = 10


def phrase_study(
    treebank: str = "pkt", root: str | None = None, fold: int | None = None, mark_empty_elements: bool = False
) -> Corpus:
    check_choice("data.treebank", treebank, TREEBANKS)
    corpus: Corpus = getattr(import_module(f"gumun.corpora.{TREEBANKS[treebank]}"), treebank)(root=root)
    if fold is not None:
        if treebank == "pkt":  # the folds take in the files that the split by file leaves out
            everything = partial(read_converted, PKT, pkt_files(root), head_final=False, skip_bad=False)
            corpus = replace(corpus, readers={"train": everything})
        corpus = in_folds(corpus, fold)
    return corpus.converted(empty_elements.mark_empty_elements) if mark_empty_elements else corpus


def in_folds(corpus: Corpus, fold: int) -> Corpus:
    """Fold 1 holds sentences 1, 11, 21 and so on. The given fold is dev, the next is test, the other eight train."""
    if not isinstance(fold, int) or not 1 <= fold <= FOLDS:
        raise GumunError(f"data.fold must be a number from 1 to {FOLDS}, or null, not {fold!r}")
    splits = {fold - 1: "dev", fold % FOLDS: "test"}

    def read(split: str) -> Iterator[Sentence]:
        whole = (sentence for name in SPLITS if name in corpus for sentence in corpus[name])
        return (sentence for index, sentence in enumerate(whole) if splits.get(index % FOLDS, "train") == split)

    release = f"{corpus.release or ''} fold {fold}".strip()
    return replace(corpus, readers={split: partial(read, split) for split in SPLITS}, release=release)
