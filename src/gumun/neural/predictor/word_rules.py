"""Columns that follow by rule from a word's predicted morphemes and UPOS. Each answer is cached."""

from collections.abc import Callable, Iterable
from functools import lru_cache

from gumun.korean.features import OPEN_TAGS, PLURAL, TELLING_FORMS, fill_columns, shorten_auxiliary_lemma
from gumun.korean.negation import PROHIBITIVE
from gumun.treebank.columns import Columns
from gumun.treebank.morphemes import split_morphemes
from gumun.treebank.sentence import Word

UNIFIED = "unified"
# A model folder names one of these, and no code. Each takes a Word and sets its features, or an AUX's LEMMA.
# It sees LEMMA, UPOS and XPOS, and DEPREL only where that is `aux` or `cop`. For 말다 it sees the word before.
WORD_RULES: dict[str, Callable[[Word], None]] = {"stem_lemmas": shorten_auxiliary_lemma, UNIFIED: fill_columns}
_SEEN_DEPRELS = ("aux", "cop")
# Nor does it see which noun, verb or adverb such a word starts with: 학교에 and 공원에 share an answer.
_OPEN_CLASSES = frozenset({"NOUN", "PROPN", "VERB", "ADJ", "ADV", "NUM"})
# Of a noun it sees only the tags, and whether it has 들.
_NOUNS = frozenset({"NOUN", "PROPN"})
_ANY_STEM = "아무"


def apply_word_rule(columns: Columns, name: str, words: Iterable[int]) -> None:
    lemmas, upos, xpos, feats, deprels, misc = map(
        columns.__getitem__, ("lemma", "upos", "xpos", "feats", "deprel", "misc")
    )
    starts, previous = set(columns.firsts), "_"
    for at in words:
        lemma, deprel = lemmas[at], deprels[at] if deprels[at] in _SEEN_DEPRELS else "_"
        if upos[at] in _NOUNS and PLURAL not in lemma:
            found, notes = _by_tags(name, upos[at], xpos[at], deprel)
        else:
            first, plus, rest = lemma.partition("+")
            if upos[at] in _OPEN_CLASSES and xpos[at].startswith(OPEN_TAGS) and first and first not in TELLING_FORMS:
                _, found, notes = columns_by_rule(name, _ANY_STEM + plus + rest, upos[at], xpos[at], deprel)
            elif first == PROHIBITIVE and name == UNIFIED and at not in starts:  # 가지 마, but 가고 말았다
                word = Word(1, lemma, lemma, upos[at], xpos[at], deprel=deprel)
                fill_columns(word, split_morphemes(previous, xpos[at - 1]))
                found, notes = word.feats, word.misc
            else:
                lemmas[at], found, notes = columns_by_rule(name, lemma, upos[at], xpos[at], deprel)
        if name == UNIFIED:
            feats[at] = found
        if notes != "_":
            misc[at] = notes if misc[at] == "_" else _with_notes(misc[at], notes)
        previous = lemma


@lru_cache(maxsize=1 << 14)
def _by_tags(name: str, upos: str, xpos: str, deprel: str) -> tuple[str, str]:
    return columns_by_rule(name, "+".join([_ANY_STEM] * (xpos.count("+") + 1)), upos, xpos, deprel)[1:]


@lru_cache(maxsize=1 << 16)
def columns_by_rule(name: str, lemma: str, upos: str, xpos: str, deprel: str) -> tuple[str, str, str]:
    """LEMMA, FEATS and MISC."""
    word = Word(1, lemma, lemma, upos, xpos, deprel=deprel)
    WORD_RULES[name](word)
    return word.lemma, word.feats, word.misc


def _with_notes(misc: str, notes: str) -> str:
    return "|".join(dict.fromkeys(f"{misc}|{notes}".split("|")))
