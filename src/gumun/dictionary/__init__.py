"""A user's names and terms, whose analysis is fixed.

An entry applies at the start of a word. The model then reads a familiar word in the term's place, so that the
particles or endings after it and the tree around it come out as they would for a word that it knows.
"""

import logging
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gumun.dictionary.entries import Entry, read_entries
from gumun.dictionary.stand_ins import Disguise, conjugated, nominal_stand_in
from gumun.errors import InputError
from gumun.text.hangul import is_syllable
from gumun.text.letters import Gap, code_points
from gumun.text.marks import are_marks, narrow
from gumun.text.segmentation import JOINED, Boundary, BoundaryFinder
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word
from gumun.treebank.tagsets import PREDICATES, common_tag

log = logging.getLogger(__name__)
# What can follow a noun in its eojeol: particles, the copula, and the commonest suffixes.
_SUFFIXES = re.compile(
    "(?:[이가은는을를의에께로와과도만랑나라야아여요며고다든서들님씨적뿐엔론란]|한테|으로|부터|까지|보다|처럼|같이|마다|조차|마저"
    "|밖에|대로|[였예입인일임하한할함합해했되된될됐돼].*)++"
)


class UserDictionary:
    def __init__(self, path: str | Path, tags: Collection[str]) -> None:
        self.entries: dict[str, list[Morpheme]] = {}
        # A text is searched by its letters, so a term is found however it is spaced: 푸른바다수산 → 푸른 바다 수산.
        self._terms: dict[str, str] = {}
        self._stems: dict[str, list[Morpheme]] = {}
        # By the start of a conjugated form: its stem, and that form and the stem of the stand-in.
        self._conjugated: dict[str, list[tuple[str, str, str]]] = {}
        for entry in read_entries(path, tags):
            self._add(entry)
        keys = [*self._terms, *self._conjugated]
        self.lengths = sorted(set(map(len, keys)), reverse=True)
        self._openings = dict.fromkeys(key[:2] for key in keys)

    def _add(self, entry: Entry) -> None:
        term, last = entry.term, entry.morphemes[-1]
        is_stem = common_tag(last.tag) in PREDICATES and is_syllable(term[-1])
        known = (self._stems if is_stem else self.entries).setdefault(term, entry.morphemes)
        if known != entry.morphemes:
            if not entry.weighed:
                raise InputError(entry.place, f"{term} already has another analysis")
            log.warning("%s: %s already has another analysis, so the line is left out.", entry.place, term)
        elif not is_stem:
            self._terms.setdefault(_letters(term), term)
        elif known is entry.morphemes:
            for typed, stand_in, stem in dict.fromkeys(conjugated(term, last.tag, entry.irregular)):
                self._conjugated.setdefault(_letters(typed), []).append((term, stand_in, stem))

    def _keys_at(self, letters: str, start: int = 0) -> list[str]:
        """The longest first."""
        if letters[start : start + 2] not in self._openings and letters[start : start + 1] not in self._openings:
            return []
        keys = (letters[start : start + length] for length in self.lengths if start + length <= len(letters))
        return [key for key in keys if key in self._terms or key in self._conjugated]

    def touches(self, forms: Iterable[str]) -> bool:
        """Whether an entry may apply to any of these words."""
        return any(self._keys_at(_letters(form)) for form in forms)

    def guard(self, finder: BoundaryFinder) -> BoundaryFinder:
        """A finder that never cuts a term such as AT&T or 푸른 바다 수산."""

        def guarded(texts: Sequence[tuple[str, NDArray[np.int64]]]) -> list[NDArray[np.int64]]:
            found = finder(texts)
            for (letters, gaps), boundaries in zip(texts, found, strict=True):
                self._join_terms(letters, gaps, boundaries)
            return found

        return guarded

    def _join_terms(self, letters: str, gaps: NDArray[np.int64], boundaries: NDArray[np.int64]) -> None:
        marks = are_marks(code_points(letters))
        # Where a word ends whatever the model says.
        certain = marks | (gaps > Gap.NONE) | np.append(marks[1:], True)
        done = 0
        for start in [0, *(np.flatnonzero(certain | (boundaries > Boundary.NONE)) + 1).tolist()]:
            for key in self._keys_at(letters, start) if start >= done else ():
                end = start + len(key)
                joined_on = end < len(letters) and not gaps[end - 1] and not marks[end]
                rest = letters[end : end + 1 + int(certain[end : end + 30].argmax())] if joined_on else ""
                spaces = np.flatnonzero(gaps[start : end - 1]).tolist()
                ends_well = not rest or key in self._conjugated or _SUFFIXES.fullmatch(rest)
                # 푸른 바다 수산물 is another phrase, and so is one with its spaces elsewhere.
                if spaces and not (ends_well and set(spaces) <= self._spaces_of(key)):
                    continue
                if marks[start:end].any() and rest[:1].isascii() and not ends_well:  # AT&Tom
                    continue
                if (gaps[start : end - 1] <= Gap.SPACE).all():
                    boundaries[start : end - 1], done = JOINED, end
                    if rest and ends_well:
                        boundaries[end - 1] = JOINED
                    break

    def _spaces_of(self, key: str) -> set[int]:
        """The letters that a space follows in the entry."""
        term = self._terms.get(key) or self._conjugated[key][0][0]
        return {space.start() - count - 1 for count, space in enumerate(re.finditer(" ", term))}

    def predict(
        self, predict: Callable[[Sequence[Sentence]], list[Sentence]], given: Sequence[Sentence]
    ) -> list[Sentence]:
        given = list(map(_singly_spaced, given))
        analysed = predict(given)
        # By sentence and word: the entries that may apply, of which the first is tried.
        choices = {
            index: found
            for index, sentence in enumerate(analysed)
            if (found := {at: own for at, word in enumerate(sentence.words) if (own := list(self._disguises(word)))})
        }
        while choices:
            disguised = [given[index].copy() for index in choices]
            for sentence, found in zip(disguised, choices.values(), strict=True):
                for at, (disguise, *_) in found.items():
                    sentence.words[at].form = disguise.stand_in + sentence.words[at].form[len(disguise.typed) :]
            again = {}
            for (index, found), sentence in zip(choices.items(), predict(disguised), strict=True):
                misfits = [at for at, own in found.items() if not own[0].put_back(sentence.words[at])]
                if not misfits:
                    analysed[index] = sentence
                elif left := {at: rest for at, own in found.items() if (rest := own[at in misfits :])}:
                    again[index] = left
            choices = again
        return analysed

    def _disguises(self, word: Word) -> Iterator[Disguise]:
        """카이 applies to 카이가 and to the compound 카이+연구소, but not to 카이스트."""
        form = word.form
        for key in self._keys_at(_letters(form)):
            typed = form[: _places(form)[len(key) - 1] + 1]
            rest = form[len(typed) :]
            if (term := self._terms.get(key)) and (
                not rest or _SUFFIXES.fullmatch(rest) or any(morpheme.end == len(typed) for morpheme in word.morphemes)
            ):
                morphemes = self.entries[term]
                yield Disguise(typed, nominal_stand_in(typed, morphemes[-1].tag, rest), _located(morphemes, typed))
                return
            for stem, stand_in, familiar in self._conjugated.get(key, ()):
                if _needs_no_stem(word.morphemes, self._stems[stem]):
                    return
                # The stem of 불렀 is in both syllables, and that of 먹었 in the first.
                spelled = typed[: _places(typed)[min(len(_letters(stem)), len(key)) - 1] + 1]
                yield Disguise(typed, stand_in, _located(self._stems[stem], spelled), familiar)


def _needs_no_stem(found: Sequence[Morpheme], stem: Sequence[Morpheme]) -> bool:
    """The model has it already, perhaps as an auxiliary; or the word is 그리고 or 다른, which only come from verbs."""
    kinds = [common_tag(morpheme.tag) for morpheme in found]
    if kinds in (["ADC"], ["DAN"]):
        return True
    pairs = list(zip(found, stem, kinds, strict=False))
    return len(found) > len(stem) and all(
        own.form == given.form and (own.tag == given.tag or kind == "VX") for own, given, kind in pairs
    )


def _singly_spaced(sentence: Sentence) -> Sentence:
    """The words of a term may have been typed with a tab between them, which no FORM can hold."""
    forms = [" ".join(word.form.split()) or word.form for word in sentence.words]
    if forms == [word.form for word in sentence.words]:
        return sentence
    sentence = sentence.copy()
    for word, form in zip(sentence.words, forms, strict=True):
        word.form = form
    if sentence.get_comment("text") is not None:
        sentence.set_comment("text", sentence.text)
    return sentence


def _letters(text: str) -> str:
    return narrow("".join(text.split()))


def _places(text: str) -> list[int]:
    return [at for at, character in enumerate(text) if not character.isspace()]


def _located(morphemes: Sequence[Morpheme], typed: str) -> list[Morpheme]:
    """Morphemes that are spelled otherwise than the text share the whole span: 사귀+었+다 in 사겼다."""
    places, sizes = _places(typed), [len(_letters(morpheme.form)) for morpheme in morphemes]
    if sum(sizes) != len(places) or 0 in sizes:
        return [Morpheme(form, tag, 0, len(typed)) for form, tag, *_ in morphemes]
    located, done = [], 0
    for (form, tag, *_), size in zip(morphemes, sizes, strict=True):
        located.append(Morpheme(form, tag, places[done], places[done + size - 1] + 1))
        done += size
    return located
