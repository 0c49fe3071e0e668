"""Kaist with derived phrase trees, for the constituency parsers."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial

from gumun.conversion.kaist.derived import derive_tree
from gumun.corpora.corpus import Corpus
from gumun.corpora.ud import published
from gumun.treebank.sentence import Sentence

NOTICE = (
    "These phrase trees are derived from the dependencies of head-final UD Korean-Kaist. They are not the KAIST "
    "treebank's own, and scores on them cannot be compared with scores on a phrase treebank."
)


def kaist_derived(root: str | None = None, function_tags: bool = True) -> Corpus:
    """Head-final Kaist, each sentence with a derived `tree`. `root` names a copy of its CoNLL-U files."""
    kaist = published("kaist_head_final", root=root)
    readers = {split: partial(_with_trees, read, function_tags) for split, read in kaist.readers.items()}
    return Corpus("kaist_derived", readers, kaist.release, notice=NOTICE)


def _with_trees(read: Callable[[], Iterable[Sentence]], function_tags: bool) -> Iterator[Sentence]:
    for sentence in read():
        yield replace(sentence, tree=derive_tree(sentence, function_tags=function_tags))
