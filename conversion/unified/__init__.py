"""One annotation for every Korean treebank. docs/unified.md defines it, and `steps.unify` converts to it."""

from gumun.treebank.sentence import Sentence

SCHEME = "unified"


def is_unified(sentence: Sentence) -> bool:
    return sentence.get_comment("scheme") == SCHEME
