"""The parser's input: a sentence's morphemes, with Sejong tags and one spelling for each set of allomorphs."""

import re
from typing import NamedTuple

from gumun.errors import GumunError
from gumun.korean.allomorphs import common_morpheme
from gumun.korean.conjugation import spell_eojeol
from gumun.korean.hangul import compose
from gumun.korean.tagsets import TAG_SETS, sejong_tag
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

# Sejong's SS is parted into opening and closing marks, because they lean different ways.
OPENING, CLOSING = "SSO", "SSC"
SEJONG_TAGS = TAG_SETS["Sejong"] - {"SS"} | {OPENING, CLOSING}
# Other tags become their Sejong tag, except for these.
_BY_COMMON_TAG = {"SLQ": OPENING, "SRQ": CLOSING, "LST": "SN"}
# PKT has one tag for several cases.
_BY_MORPHEME = {("을", "PCA"): "JKO", ("고", "PAD"): "JKQ", ("라고", "PAD"): "JKQ"}
_TAGGED_MORPHEME = re.compile(r"(\+|[^+]+?)/(\w+)(?:\+(?=.)|$)")


class Terminal(NamedTuple):
    """`form` and `tag` are what the lexicon sees; `written` is the morpheme as it was given."""

    form: str
    tag: str
    word: int
    written: Morpheme


def read_tagged(text: str) -> Sentence:
    """`존/NNP+이/JKS 가/VV+았/EP+다/EF` as words, each spelled from its morphemes."""
    words = []
    for number, token in enumerate(compose(text).split(), 1):
        morphemes, at = [], 0
        while at < len(token):
            if not (found := _TAGGED_MORPHEME.match(token, at)):
                raise GumunError(f"word {number}, {token[:40]!r}, is not written as form/TAG+form/TAG")
            morphemes.append(Morpheme(found[1], found[2]))
            at = found.end()
        words.append(Word(number, spell_eojeol([(m.form, m.tag) for m in morphemes])))
        words[-1].morphemes = morphemes
    return Sentence(words)


def plain_form(form: str, tag: str) -> str:
    """를/JKO → 을."""
    return common_morpheme(Morpheme(form, tag)).form


def terminals_of(sentence: Sentence) -> list[Terminal]:
    terminals: list[Terminal] = []
    open_quotes: set[str] = set()
    for index, word in enumerate(sentence.words):
        if not word.morphemes:
            raise GumunError(f"word {word.id}, {word.form!r}, has no tagged morphemes")
        stem = ""
        for morpheme in word.morphemes:
            form, tag = plain_form(morpheme.form, morpheme.tag), _sejong_tag(morpheme)
            if morpheme.tag == "SS" and form in "\"'`":
                open_quotes ^= {form}
                tag = OPENING if form in open_quotes else CLOSING
            stem += form
            # 말/NNG+하/XSV is looked up as 말하/VV, so that one entry serves both analyses.
            if tag in ("XSV", "XSA"):
                form, tag = stem, "VV" if tag == "XSV" else "VA"
            terminals.append(Terminal(form, tag, index, morpheme))
    return terminals


def _sejong_tag(morpheme: Morpheme) -> str:
    if morpheme.tag in SEJONG_TAGS:
        return morpheme.tag
    common = common_morpheme(morpheme)
    if (tag := sejong_tag(morpheme.tag)) is None:
        raise GumunError(f"{morpheme} has an unknown tag; the Sejong tags are {' '.join(sorted(SEJONG_TAGS))}")
    return _BY_COMMON_TAG.get(common.tag) or _BY_MORPHEME.get((common.form, common.tag), tag)
