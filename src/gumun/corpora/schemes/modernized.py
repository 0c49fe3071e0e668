"""The option `data.modernize`, for any corpus of UD trees."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from gumun.conversion.modernize import modernize
from gumun.conversion.order import to_head_final
from gumun.corpora.corpus import Corpus, is_korean
from gumun.errors import InputError
from gumun.treebank.sentence import Sentence


def modernized(corpus: Corpus, *, head_final: bool = False) -> Corpus:
    """The corpus under today's guidelines, converted as each split is read: a few seconds for the largest."""

    def read(split: str) -> Iterator[Sentence]:
        given = list(corpus.readers[split]())
        if not is_korean(given):
            raise InputError(given[0].place, "is not Korean, and the rules of data.modernize=true are for Korean alone")
        sentences = map(modernize, given)
        return map(to_head_final, sentences) if head_final else sentences

    return replace(
        corpus,
        readers={split: partial(read, split) for split in corpus.readers},
        release=f"{corpus.release} modernized" if corpus.release else "modernized",
    )
