"""A user's names and terms, whose analysis is fixed.

An entry applies at the start of a word. The model then reads a familiar word in the term's place, so that the
particles or endings after it and the tree around it come out as they would for a word that it knows.
"""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gumun.dictionary.entries import Entry
from gumun.dictionary.index import Index, Match, letters_of
from gumun.dictionary.stand_ins import Disguise, nominal_stand_in
from gumun.korean.particles import may_follow_noun
from gumun.korean.tagsets import ENDINGS, NOUNS, PREDICATES, PUNCTUATION, common_tag
from gumun.text.draft import Boundary
from gumun.text.letters import Gap, code_points
from gumun.text.marks import are_marks
from gumun.text.segmentation import JOINED, BoundaryFinder
from gumun.treebank import entities
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

# The endings that mostly close their word, unlike 었 in 먹었다 and 기 in 먹기를.
_LAST_ENDINGS = ENDINGS - {"EPF", "ENM"}
# With fewer letters, a run of common nouns is more often a compound such as 김치냉장고 than a name.
_SHORTEST_NAME_OF_NOUNS = 6
# Words with a space or a mark between them, such as K-리그, but not digits alone, such as 1/2.
_WORDS_APART = re.compile(r"(?=.*[^\W\d]).*\w\W+\w")


class UserDictionary:
    def __init__(self, path: str | Path, tags: Collection[str]) -> None:
        self._index = Index(path, tags)

    def touches(self, forms: Iterable[str]) -> bool:
        """Whether an entry may apply to any of these words."""
        return any(self._index.matches(letters_of(form)) for form in forms)

    def guard(self, finder: BoundaryFinder) -> BoundaryFinder:
        """A finder that never cuts a term such as AT&T or 푸른 바다 수산."""

        def guarded(texts: Sequence[tuple[str, NDArray[np.int64]]]) -> list[NDArray[np.int64]]:
            found = finder(texts)
            for (letters, gaps), boundaries in zip(texts, found, strict=True):
                self._join_terms(letters, gaps, boundaries)
            return found

        return guarded

    def _join_terms(self, letters: str, gaps: NDArray[np.int64], boundaries: NDArray[np.int64]) -> None:
        """Marks the inside of each term as `JOINED` in `boundaries`, and joins its particles to it."""
        marks = are_marks(code_points(letters))
        # A word ends at a space and on both sides of a mark, whatever the model says.
        certain = marks | (gaps > Gap.NONE) | np.append(marks[1:], True)
        done = 0
        for start in [0, *(np.flatnonzero(certain | (boundaries > Boundary.NONE)) + 1).tolist()]:
            for length, entry, conjugated in self._index.matches(letters, start) if start >= done else ():
                end = start + length
                spaces = np.flatnonzero(gaps[start : end - 1]).tolist()
                if not spaces and _gives_way(entry, letters[start:end]):
                    continue
                takes_particles = common_tag(entry.tags[-1]) not in PUNCTUATION
                joined_on = takes_particles and end < len(letters) and not gaps[end - 1] and not marks[end]
                rest = letters[end : end + 1 + int(certain[end : end + 30].argmax())] if joined_on else ""
                ends_well = not rest or conjugated or may_follow_noun(rest)
                # The term 푸른 바다 수산 is not in 푸른 바다 수산물, nor in 푸른 바 다수산, which has other spaces.
                if spaces and not (ends_well and set(spaces) <= _spaces_of(entry.term)):
                    continue
                if marks[start:end].any() and rest[:1].isascii() and not ends_well:  # AT&T is not in AT&Tom
                    continue
                if (gaps[start : end - 1] <= Gap.SPACE).all():
                    boundaries[start : end - 1], done = JOINED, end
                    if rest and ends_well:
                        boundaries[end - 1] = JOINED
                    break

    def predict(
        self, predict: Callable[[Sequence[Sentence]], list[Sentence]], given: Sequence[Sentence], *, names: bool = False
    ) -> list[Sentence]:
        """Analyses the sentences with stand-ins for their terms, and puts the terms back.

        Terms that surely apply are disguised for the first reading. The others depend on what the model finds in their
        word, so their sentences are read again, until each stand-in fits or none is left to try.

        With `names` the model finds named entities. It does so in a reading of its own, as a stand-in would mislead it.
        """
        given = list(map(_singly_spaced, given))
        matches = [self._matches(sentence) for sentence in given]
        # For each sentence, the disguises that are left to try for each of its words, the next one first.
        choices = [
            {at: [sure] for at, found in words.items() if (sure := _certain(sentence.words[at].form, found))}
            for sentence, words in zip(given, matches, strict=True)
        ]
        if names:
            given = list(map(_with_names, given, predict(given), choices))
        analysed = predict(list(map(_disguised, given, choices)))
        pending = []
        for index, sentence in enumerate(analysed):
            for at, found in matches[index].items():
                if at in choices[index]:
                    choices[index][at][0].put_back(sentence.words[at])
                elif own := list(_disguises(sentence.words[at], found)):
                    choices[index][at] = own
                    pending.append(index)
        pending = list(dict.fromkeys(pending))
        while pending:
            again = predict([_disguised(given[index], choices[index]) for index in pending])
            for index, sentence in zip(pending, again, strict=True):
                misfits = [at for at, own in choices[index].items() if not own[0].put_back(sentence.words[at])]
                if misfits:
                    choices[index] = {at: rest for at, own in choices[index].items() if (rest := own[at in misfits :])}
                else:
                    analysed[index], choices[index] = sentence, {}
            pending = [index for index in pending if choices[index]]
        for named, sentence in zip(given, analysed, strict=True) if names else ():
            for one, word in zip(named.words, sentence.words, strict=True):
                word.misc = entities.with_parts(word.misc, entities.parts_in(one.misc, len(one.form)), len(word.form))
        return analysed

    def _matches(self, sentence: Sentence) -> dict[int, list[Match]]:
        found = (self._index.matches(letters_of(word.form)) for word in sentence.words)
        return {at: own for at, own in enumerate(found) if own}


def _disguised(sentence: Sentence, choices: Mapping[int, Sequence[Disguise]]) -> Sentence:
    sentence = sentence.copy() if choices else sentence
    for at, (disguise, *_) in choices.items():
        _cover_term(sentence.words[at], len(disguise.typed), disguise.stand_in)
    return sentence


def _with_names(given: Sentence, read: Sentence, choices: Mapping[int, Sequence[Disguise]]) -> Sentence:
    """A copy that is labelled with the entities of the reading. None has only a part of a term that is a name."""
    named = given.copy()
    entities.copy_entities(read.words, named.words)
    for at, (disguise, *_) in choices.items():
        if [common_tag(morpheme.tag) for morpheme in disguise.morphemes] == ["NPR"]:
            _cover_term(named.words[at], len(disguise.typed), disguise.typed)
    if named.words and not entities.is_labelled(named.words):
        named.words[0].set_misc(entities.KEY, entities.OUTSIDE)
    return named


def _cover_term(word: Word, length: int, spelling: str) -> None:
    """Respell the term that has the word's first `length` characters. The first entity in it comes to span it all."""
    shift, parts = len(spelling) - length, entities.parts_in(word.misc, len(word.form))
    word.form = spelling + word.form[length:]
    if parts:
        within = [part for part in parts if part.start < length]
        moved = [part._replace(start=0, end=max(within[-1].end, length) + shift) for part in within[:1]]
        moved += [part._replace(start=part.start + shift, end=part.end + shift) for part in parts[len(within) :]]
        word.misc = entities.with_parts(word.misc, moved, len(word.form))


def _gives_way(entry: Entry, typed: str) -> bool:
    """A weak entry may be an ordinary word by coincidence, unless it was typed as several words."""
    return entry.is_weak and not _WORDS_APART.match(typed)


def _certain(form: str, matches: Sequence[Match]) -> Disguise | None:
    """The longest entry, if it applies whatever the model makes of the word."""
    entry, typed, rest = next(_in_order(form, matches))[1:]
    if matches[0].conjugated or _gives_way(entry, typed) or not _may_follow(entry, rest):
        return None
    return _as_term(entry, typed, rest)


def _disguises(word: Word, matches: Sequence[Match]) -> Iterator[Disguise]:
    """The disguises to try, given the model's reading: 카이 applies to 카이가 and 카이+연구소, but not to 카이스트."""
    found = word.morphemes
    for conjugated, entry, typed, rest in _in_order(word.form, matches):
        covered = [morpheme for morpheme in found if (morpheme.start or 0) < len(typed)]
        if _gives_way(entry, typed) and not _is_misread(covered, entry, typed):
            continue
        if conjugated:
            if _needs_no_stem(found, entry.morphemes):
                return
            # The stem of 불렀 is in both syllables, and that of 먹었 in the first.
            spelled = typed[: _places(typed)[min(len(letters_of(entry.term)), len(letters_of(typed))) - 1] + 1]
            yield Disguise(typed, conjugated[0], _located(entry.morphemes, spelled), conjugated[1])
        elif _may_follow(entry, rest) or _ends_alike(covered, entry, typed):
            if covered != (disguise := _as_term(entry, typed, rest)).morphemes:
                yield disguise
            return


def _in_order(form: str, matches: Sequence[Match]) -> Iterator[tuple[tuple[str, str] | None, Entry, str, str]]:
    """Each match with the part of the word that it covers and the rest: longest first, then as it was spaced."""
    ends = [place + 1 for place in _places(form)]
    for length, entry, conjugated in sorted(
        matches, key=lambda match: (-match.length, bool(match.conjugated), not form.startswith(match.entry.term))
    ):
        yield conjugated, entry, form[: ends[length - 1]], form[ends[length - 1] :]


def _as_term(entry: Entry, typed: str, rest: str) -> Disguise:
    return Disguise(typed, nominal_stand_in(typed, entry.tags[-1], rest), _located(entry.morphemes, typed))


def _may_follow(entry: Entry, rest: str) -> bool:
    """Whether the rest of the word can follow the entry. Nothing follows an ending: 간 (가+ㄴ) is not in 간다."""
    kind = common_tag(entry.tags[-1])
    return not rest or (kind not in _LAST_ENDINGS and kind not in PUNCTUATION and may_follow_noun(rest))


def _ends_alike(covered: Sequence[Morpheme], entry: Entry, typed: str) -> bool:
    """Whether a morpheme of the model's ends where the entry does. If the entry's last is an ending, so must it be."""
    kinds = {common_tag(morpheme.tag) for morpheme in covered if morpheme.end == len(typed)}
    return bool(kinds & ENDINGS if common_tag(entry.tags[-1]) in _LAST_ENDINGS else kinds)


def _is_misread(covered: Sequence[Morpheme], entry: Entry, typed: str) -> bool:
    """Whether a weak entry is likelier than the model's reading. Kiwi's names include 물이, 사랑해 and 정상회담."""
    kinds = [common_tag(morpheme.tag) for morpheme in covered]
    if common_tag(entry.tags[0]) in PREDICATES:  # the typo 편찬 for 편찮 is also a noun
        return bool(kinds) and kinds[0] in PREDICATES
    if len(covered) < 2 or covered[-1].end != len(typed) or not NOUNS.union(["XPF", "XSF"]).issuperset(kinds):
        return False
    if kinds[-1] == "NNX":  # 김씨, 2시
        return False
    return common_tag(entry.tags[-1]) != "NPR" or "NPR" in kinds or len(typed) >= _SHORTEST_NAME_OF_NOUNS


def _needs_no_stem(found: Sequence[Morpheme], stem: Sequence[Morpheme]) -> bool:
    """Whether the model found this stem, perhaps as an auxiliary, or a word that is no longer a verb: 그리고, 다른."""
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


def _spaces_of(term: str) -> set[int]:
    """The numbers of the letters that a space follows: {1, 3} for 푸른 바다 수산."""
    return {space.start() - count - 1 for count, space in enumerate(re.finditer(" ", term))}


def _places(text: str) -> list[int]:
    """The offset of each letter, passing over spaces."""
    return [at for at, character in enumerate(text) if not character.isspace()]


def _located(morphemes: Sequence[Morpheme], typed: str) -> list[Morpheme]:
    """The morphemes with their spans in `typed`. If they are spelled otherwise, each spans it all: 사귀+었 in 사겼."""
    places, sizes = _places(typed), [len(letters_of(morpheme.form)) for morpheme in morphemes]
    if sum(sizes) != len(places) or 0 in sizes:
        return [Morpheme(form, tag, 0, len(typed)) for form, tag, *_ in morphemes]
    located, done = [], 0
    for (form, tag, *_), size in zip(morphemes, sizes, strict=True):
        located.append(Morpheme(form, tag, places[done], places[done + size - 1] + 1))
        done += size
    return located
