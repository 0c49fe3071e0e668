"""Columns that follow by rule from a word's predicted morphemes and UPOS. Each answer is cached."""

from collections.abc import Iterable
from functools import lru_cache

from gumun.korean.features import fill_columns, shorten_auxiliary_lemma
from gumun.treebank.columns import Columns
from gumun.treebank.sentence import Word

UNIFIED = "unified"
# A model folder names one of these, and no code. Each takes a Word and sets its FEATS, or an AUX's LEMMA and OrigLemma.
# It sees LEMMA, UPOS and XPOS, and DEPREL only where that is `aux` or `cop`.
WORD_RULES = {"stem_lemmas": shorten_auxiliary_lemma, UNIFIED: fill_columns}
_SEEN_DEPRELS = ("aux", "cop")
# Nor does it see which noun or verb of several syllables such a word starts with: 학교에 and 공원에 share an answer.
_OPEN_CLASSES, _OPEN_TAGS = ("NOUN", "PROPN", "VERB", "ADJ"), ("NNG", "NNP", "XR", "SL", "SN", "VV", "VA")
_ANY_STEM = "아무"


def apply_word_rule(columns: Columns, name: str, words: Iterable[int]) -> None:
    lemmas, upos, xpos, feats, deprels, misc = map(
        columns.__getitem__, ("lemma", "upos", "xpos", "feats", "deprel", "misc")
    )
    for at in words:
        lemma, deprel = lemmas[at], deprels[at] if deprels[at] in _SEEN_DEPRELS else "_"
        first, plus, rest = lemma.partition("+")
        if upos[at] in _OPEN_CLASSES and len(first) > 1 and xpos[at].startswith(_OPEN_TAGS):
            feats[at] = columns_by_rule(name, _ANY_STEM + plus + rest, upos[at], xpos[at], deprel)[1]
            continue
        lemmas[at], found, original = columns_by_rule(name, lemma, upos[at], xpos[at], deprel)
        if name == UNIFIED:
            feats[at] = found
        if original != "_":
            misc[at] = original if misc[at] == "_" else f"{misc[at]}|{original}"


@lru_cache(maxsize=1 << 16)
def columns_by_rule(name: str, lemma: str, upos: str, xpos: str, deprel: str) -> tuple[str, str, str]:
    """LEMMA, FEATS and MISC."""
    word = Word(1, lemma, lemma, upos, xpos, deprel=deprel)
    WORD_RULES[name](word)
    return word.lemma, word.feats, word.misc
