"""Which word rule a treebank follows, so that a model need not learn the columns that the rule gives."""

from collections.abc import Sequence

from gumun.conversion.unified import is_unified
from gumun.neural.predictor.word_rules import UNIFIED, columns_by_rule
from gumun.treebank.sentence import Sentence

_PROBED_SENTENCES = 300


def find_word_rule(sentences: Sequence[Sentence]) -> str:
    """`unified` for a treebank in that scheme, unless its FEATS have been changed since."""
    for sentence in sentences[:: 1 + len(sentences) // _PROBED_SENTENCES]:
        if not is_unified(sentence):
            return ""
        for word in sentence.words:
            if columns_by_rule(UNIFIED, word.whole_lemma, word.upos, word.xpos, word.deprel)[1] != word.feats:
                return ""
    return UNIFIED if sentences else ""
