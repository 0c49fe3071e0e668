"""The option `data.unify`, for any corpus of Korean trees."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

from gumun.conversion.order import to_head_final
from gumun.conversion.unified import SCHEME, is_unified
from gumun.conversion.unified.evidence import has_relative, look_ahead
from gumun.conversion.unified.steps import unify
from gumun.corpora.corpus import SPLITS, Corpus
from gumun.runtime.progress import progress_bar
from gumun.treebank.sentence import Sentence


def unified(corpus: Corpus, *, head_final: bool = False, splits: Collection[str] | None = None) -> Corpus:
    """The corpus in the unified scheme, or only these splits of it, converted as each is read, if need be."""

    def read(split: str) -> Iterator[Sentence]:
        sentences = list(corpus.readers[split]())
        if not all(map(is_unified, sentences)):
            marks_relatives, _ = look_ahead(sentences, has_relative)
            source = progress_bar(sentences, f"Unifying {split}", "sentence")
            sentences = [unify(sentence, result.tagger, marks_relatives=marks_relatives) for sentence in source]
        return map(to_head_final, sentences) if head_final else iter(sentences)

    converted = {split: partial(read, split) for split in (corpus.readers if splits is None else splits)}
    result = replace(
        corpus,
        readers={**corpus.readers, **converted},
        release=" ".join(filter(None, [corpus.release, SCHEME * (splits is None)])),
        schemes=corpus.schemes or {split: SCHEME for split in SPLITS if split in corpus},
    )
    return result
