"""A user's names and terms, whose analysis is fixed.

An entry applies at the start of a word. The model then reads a familiar noun in the term's place, so that the
particles after it and the tree around it come out as they would for a word that it knows.
"""

import re
import unicodedata
from collections.abc import Callable, Collection, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gumun.errors import InputError, Place
from gumun.text.files import read_lines, source_name
from gumun.text.hangul import is_syllable, split_syllable
from gumun.text.segmentation import Boundary, BoundaryFinder
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

_PROPER_NOUN_TAGS = ("nq", "NNP", "NPR")
# By coda, since a particle's form depends on it: 러시아로, 서울로, 한국으로.
_PROPER_STAND_INS = {"": "러시아", "ㄹ": "서울", "other": "한국"}
_COMMON_STAND_INS = {"": "학교", "ㄹ": "마을", "other": "사람"}
_TAGGED = re.compile(r"(.+?)/([A-Za-z]+)(?:\+|$)")
# What can follow a noun in its eojeol: particles, the copula, and the commonest suffixes.
_SUFFIXES = re.compile(
    "(?:[이가은는을를의에께로와과도만랑나라야아여요며고다든서들님씨적뿐엔론란]|한테|으로|부터|까지|보다|처럼|같이|마다|조차|마저"
    "|밖에|대로|[였예입인일임하한할함합해했되된될됐돼].*)+"
)


class UserDictionary:
    def __init__(self, path: str | Path, tags: Collection[str]) -> None:
        self.entries: dict[str, list[Morpheme]] = {}
        for number, line in enumerate(read_lines(path), 1):
            if (line := unicodedata.normalize("NFC", line).strip()) and not line.startswith("#"):
                place = Place(source_name(path), number)
                term, morphemes = _read_entry(line, tags, place)
                if self.entries.setdefault(term, morphemes) != morphemes:
                    raise InputError(place, f"{term} already has another analysis")
        self.lengths = sorted({len(term) for term in self.entries}, reverse=True)

    def _terms_at(self, text: str, start: int = 0) -> list[str]:
        """The longest first."""
        return [term for length in self.lengths if (term := text[start : start + length]) in self.entries]

    def guard(self, finder: BoundaryFinder) -> BoundaryFinder:
        """A finder that never cuts a term such as AT&T."""

        def guarded(texts: Sequence[tuple[str, NDArray[np.int64]]]) -> list[NDArray[np.int64]]:
            found = finder(texts)
            for (text, gaps), boundaries in zip(texts, found, strict=True):
                for start in [0, *(np.flatnonzero(boundaries | gaps) + 1).tolist()]:
                    for term in self._terms_at(text, start):
                        if not gaps[start : start + len(term) - 1].any():
                            boundaries[start : start + len(term) - 1] = Boundary.NONE
            return found

        return guarded

    def predict(
        self, predict: Callable[[Sequence[Sentence]], list[Sentence]], given: Sequence[Sentence]
    ) -> list[Sentence]:
        analysed = predict(given)
        terms = {
            index: found
            for index, sentence in enumerate(analysed)
            if (found := {at: term for at, word in enumerate(sentence.words) if (term := self._term_of(word))})
        }
        disguised = [given[index].copy() for index in terms]
        for sentence, found in zip(disguised, terms.values(), strict=True):
            for at, term in found.items():
                sentence.words[at].form = self._stand_in(term) + sentence.words[at].form[len(term) :]
        for (index, found), sentence in zip(terms.items(), predict(disguised), strict=True):
            for at, term in found.items():
                self._put_back(sentence.words[at], term)
            analysed[index] = sentence
        return analysed

    def _term_of(self, word: Word) -> str | None:
        """카이 applies to 카이가 and to the compound 카이+연구소, but not to 카이스트."""
        ends = {len(word.form), *(morpheme.end for morpheme in word.morphemes)}
        fitting = (t for t in self._terms_at(word.form) if len(t) in ends or _SUFFIXES.fullmatch(word.form, len(t)))
        return next(fitting, None)

    def _stand_in(self, term: str) -> str:
        tag = self.entries[term][-1].tag
        if tag not in _PROPER_NOUN_TAGS and tag not in ("ncn", "NNG", "NNC"):
            return term
        coda = split_syllable(term[-1])[2] if is_syllable(term[-1]) else ""
        stand_ins = _PROPER_STAND_INS if tag in _PROPER_NOUN_TAGS else _COMMON_STAND_INS
        return stand_ins.get(coda, stand_ins["other"])

    def _put_back(self, word: Word, term: str) -> None:
        length = len(self._stand_in(term))
        shift = len(term) - length
        rest = []
        for base, tag, start, end in word.morphemes:
            if start is not None and end is not None and end > length:
                rest.append(
                    Morpheme(
                        base if start >= length else word.form[length:end], tag, max(start, length) + shift, end + shift
                    )
                )
        if word.form[length:] and not rest:
            rest = [Morpheme(word.form[length:], word.morphemes[-1].tag, len(term), len(word.form) + shift)]
        word.form = term + word.form[length:]
        word.morphemes = self.entries[term] + rest


def _read_entry(line: str, tags: Collection[str], place: Place) -> tuple[str, list[Morpheme]]:
    term, *columns = line.split()
    analysis = "".join(columns) or next((tag for tag in _PROPER_NOUN_TAGS if tag in tags), "")
    pairs = _TAGGED.findall(analysis)
    if re.fullmatch("[A-Za-z]*", analysis) and len(columns) < 2:
        pairs = [(term, analysis)]
    elif "+".join(map("/".join, pairs)) != analysis or (len(columns) > 1 and "+" not in analysis):
        raise InputError(
            place, "write a term without spaces, then a tab, then a tag or morphemes such as 한국/nq+은행/ncn"
        )
    morphemes, start = [], 0
    for form, tag in pairs:
        if tag not in tags:
            raise InputError(place, f"this model has no tag {tag!r}; its tags are {' '.join(sorted(tags))}")
        morphemes.append(Morpheme(form, tag, start, start := start + len(form)))
    if "".join(form for form, _ in pairs) != term:  # a base form that is spelled otherwise shares the whole span
        morphemes = [Morpheme(form, tag, 0, len(term)) for form, tag in pairs]
    return term, morphemes
