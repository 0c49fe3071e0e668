"""The ready model as the tagger that `--unify` borrows, since conversion cannot import a model."""

from functools import cache

from gumun.pipeline.opening import open_pipeline
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

_opened = cache(open_pipeline)


def ready_tagger(sentence: Sentence) -> list[list[Morpheme]]:
    """The morphemes of each word. The model loads at the first call."""
    (tagged,) = _opened("unified").annotate([Sentence([Word(word.id, word.form) for word in sentence.words])])
    return [[Morpheme(morpheme.form, morpheme.tag) for morpheme in word.morphemes] for word in tagged.words]
