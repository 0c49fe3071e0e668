"""The familiar word that the model reads in a term's place, and how the term is put back afterwards."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.conjugation import IRREGULAR_H, REGULAR_B, other_spellings, spell_eojeol, takes_bright_vowel
from gumun.korean.features import shorten_auxiliary_lemma
from gumun.korean.hangul import is_syllable, join_syllable, split_syllable, to_jamo
from gumun.korean.tagsets import ENDINGS, PREDICATES, common_tag
from gumun.korean.word_classes import FORMS_OF_DOE, FORMS_OF_HA
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Word

# Stand-ins that end in a vowel, in ㄹ and in another consonant, since particles differ: 러시아로, 서울로, 한국으로.
_NOMINALS = {
    "NPR": ("러시아", "서울", "한국"),
    "NNC": ("학교", "마을", "사람"),
    "action": ("발표", "개발", "생각"),
    "ADV": ("매우", "정말", "조금"),
}
_LIGHT_VERB = re.compile(f"[{FORMS_OF_HA}{FORMS_OF_DOE}]|시[키킨킬켜켰]")
# For each way of joining an ending, two verbs and two adjectives. The second is tried if the model misreads the first.
_PREDICATES = {
    "하": ("공부하 생각하", "중요하 필요하"),
    "absorbs 어": ("만나 나타나", "비싸 값싸"),
    "ㅐ": ("보내 나타내", "보내 나타내"),
    "vowel": ("바꾸 기다리", "느리 어리"),
    "ㄹ": ("만들 흔들", "힘들 드물"),
    "ㅂ irregular": ("돕 어렵", "어렵 무겁"),
    "consonant": ("먹 읽", "넓 깊"),
}
# The endings that change a stem, and how many of their last letters are cut off as not changed: 합(니다), 한(다).
_PROBES = (("어", 0), ("었", 0), ("은", 0), ("을", 0), ("음", 0), ("습니다", 2), ("는다", 1), ("으니", 1))
_DARK_AND_BRIGHT = {"어": "아", "었": "았"}


class Disguise(NamedTuple):
    """The start of a word as it was typed, and what the model reads there."""

    typed: str
    stand_in: str
    # The entry, with spans in `typed`.
    morphemes: Sequence[Morpheme]
    # The stem of the stand-in, if the term is a verb or adjective.
    stem: str | None = None

    def put_back(self, word: Word) -> bool:
        """Restores the term in an analysed word. False, with no change, if the stand-in of a stem was misread."""
        rest = self._after_term(word) if self.stem is None else self._endings(word)
        if rest is None:
            return False
        word.form = self.typed + word.form[len(self.stand_in) :]
        has_stem_lemma = word.lemma != word.whole_lemma
        word.morphemes = [*self.morphemes, *rest]
        if has_stem_lemma:
            shorten_auxiliary_lemma(word)
        return True

    def _after_term(self, word: Word) -> list[Morpheme]:
        """The morphemes after the stand-in, with their spans in the word as it was typed."""
        length, shift = len(self.stand_in), len(self.typed) - len(self.stand_in)
        rest = [
            Morpheme(base if start >= length else word.form[length:end], tag, max(start, length) + shift, end + shift)
            for base, tag, start, end in word.morphemes
            if start is not None and end is not None and end > length
        ]
        if word.form[length:] and not rest:
            return [Morpheme(word.form[length:], word.morphemes[-1].tag, len(self.typed), len(word.form) + shift)]
        return rest

    def _endings(self, word: Word) -> list[Morpheme] | None:
        """The morphemes after the stand-in's stem, or None unless the model found that stem and an ending."""
        found, shift = word.morphemes, len(self.typed) - len(self.stand_in)
        first = next((at for at, morpheme in enumerate(found) if common_tag(morpheme.tag) in ENDINGS), 0)
        if not first or common_tag(found[first - 1].tag) not in PREDICATES:
            return None
        # A model may fail to restore the ㄹ of 만든다, which does not change the ending.
        read = "".join(morpheme.form for morpheme in found[:first])
        if to_jamo(read).rstrip("ㄹ") != to_jamo(self.stem or "").rstrip("ㄹ"):
            return None
        if any(common_tag(morpheme.tag) in ("NNC", "NPR") for morpheme in found[first:]):  # 대한전선 is no form of 대하
            return None
        last = len(self.typed) - 1
        rest = [
            Morpheme(form, tag, max((start or 0) + shift, last), max((end or 0) + shift, last + 1))
            for form, tag, start, end in found[first:]
        ]
        return [rest[0]._replace(form=_in_harmony(self.morphemes[-1].form, rest[0].form)), *rest[1:]]


def nominal_stand_in(term: str, tag: str, rest: str) -> str:
    """A familiar word that takes the same particles. A term that is no noun or adverb stands for itself."""
    kind = common_tag(tag)
    if kind == "NNC" and _LIGHT_VERB.match(rest):
        kind = "action"
    if kind not in _NOMINALS:
        return term
    # Only its particle tells whether a Latin name ends in a consonant: LG는, but IBM은.
    by_particle = "other" if re.match("[은을과으]|이$", rest) else ""
    coda = split_syllable(term[-1])[2] if is_syllable(term[-1]) else by_particle
    return _NOMINALS[kind][{"": 0, "ㄹ": 1}.get(coda, 2)]


def conjugated(stem: str, tag: str, irregular: bool) -> Iterator[tuple[str, str, str]]:
    """Each way that a word with this stem can start, the same form of its stand-in, and the stand-in's stem.

    플렉스하 gives (플렉스했, 공부했, 공부하) and (플렉스합, 공부합, 공부하), among others.
    """
    onset, vowel, coda = split_syllable(stem[-1])
    adjective = common_tag(tag) in ("VJ", "XSJ")
    forms = _forms(stem)
    spellings = {ending: other_spellings(stem, ending) for ending in _DARK_AND_BRIGHT}
    for familiar in _PREDICATES[_conjugation_of(stem)][adjective].split():
        yield stem, familiar, familiar
        for own, other, (ending, _) in zip(forms, _forms(familiar), _PROBES, strict=True):
            yield from ((typed, other, familiar) for typed in [own, *spellings.get(ending, ())])
    if coda not in ("ㅂ", "ㄷ", "ㅅ", "ㅎ"):
        return
    # A stem that gumun does not list may be regular, or by Kiwi's mark conjugate like 듣 or 짓.
    before_vowel = stem
    if irregular and coda in ("ㄷ", "ㅅ"):
        before_vowel = stem[:-1] + join_syllable(onset, vowel, "ㄹ" if coda == "ㄷ" else "")
    for familiar in _PREDICATES["consonant"][adjective].split():
        for ending in ("어", "었", "은", "을", "음", "으"):
            yield before_vowel + _in_harmony(before_vowel, ending), familiar + ending, familiar


def _conjugation_of(stem: str) -> str:
    _, vowel, coda = split_syllable(stem[-1])
    if stem.endswith("하"):
        return "하"
    if not coda or stem.endswith(IRREGULAR_H):
        return "vowel" if coda or vowel not in "ㅏㅓㅐㅔㅕ" else "absorbs 어" if vowel in "ㅏㅓ" else "ㅐ"
    if coda == "ㅂ" and not stem.endswith(REGULAR_B):
        return "ㅂ irregular"
    return "ㄹ" if coda == "ㄹ" else "consonant"


@lru_cache(maxsize=64)
def _forms(stem: str) -> list[str]:
    spelled = [(spell_eojeol([(stem, "VV"), (ending, "EC")]), following) for ending, following in _PROBES]
    return [form[: len(form) - following] for form, following in spelled]


def _in_harmony(stem: str, ending: str) -> str:
    """The ending with the vowel that this stem takes: 받+았, 먹+었. Treebanks differ on 하, so there it stays."""
    dark = next((dark for dark, bright in _DARK_AND_BRIGHT.items() if ending[0] in (dark, bright)), None)
    if dark is None or stem.endswith("하") or not is_syllable(stem[-1]):
        return ending
    bright = takes_bright_vowel(stem) and _conjugation_of(stem) != "ㅂ irregular"
    return (_DARK_AND_BRIGHT[dark] if bright else dark) + ending[1:]
