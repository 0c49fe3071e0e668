"""A dictionary's lines as entries with the model's tags."""

import re
from collections.abc import Iterator
from itertools import chain
from pathlib import Path
from typing import NamedTuple, TypeAlias

from gumun.dictionary.formats import read_dictionary
from gumun.dictionary.lines import HOW_TO_WRITE, WEAK, Source, tidy
from gumun.dictionary.tags import known_tag, model_tag
from gumun.korean.hangul import FINAL_LETTERS, is_syllable
from gumun.korean.tagsets import BOUND, PREDICATES, common_tag
from gumun.text.segmentation import MAX_WORD_LETTERS
from gumun.treebank.morphemes import Morpheme

# The fields of an Entry. A large dictionary is built and pickled several times as fast in plain tuples.
Packed: TypeAlias = tuple[str, tuple[str, ...], tuple[str, ...], bool, float | None]


class Entry(NamedTuple):
    term: str
    # Empty where the term is its own morpheme.
    forms: tuple[str, ...]
    tags: tuple[str, ...]
    # Kiwi's mark that a stem is irregular.
    irregular: bool
    # Kiwi and MeCab allow a term several analyses, and score them. Without a score, a second one is a mistake.
    score: float | None

    @property
    def morphemes(self) -> list[Morpheme]:
        forms = (form.translate(FINAL_LETTERS) for form in self.forms or (self.term,))
        return [Morpheme(form, tag) for form, tag in zip(forms, self.tags, strict=True)]

    @property
    def is_weak(self) -> bool:
        """Whether the score is so low that the entry gives way to ordinary words."""
        return self.score is not None and self.score <= WEAK


class _Tags(NamedTuple):
    tags: tuple[str, ...]
    irregular: bool
    is_stem: bool
    # Whether the first morpheme never starts a word.
    is_bound: bool


def read_entries(path: str | Path, source: Source) -> Iterator[tuple[int, Packed, bool]]:
    """Each entry with its line, and whether it is the stem of a verb or adjective. A mistake is refused."""
    known: dict[tuple[str, ...], _Tags | None] = {}
    for number, term, (forms, given), score in chain.from_iterable(read_dictionary(path, source)):
        if not term:
            raise source.mistake(number, f"the term is missing; {HOW_TO_WRITE}")
        if (found := known.get(given)) is None:
            found = known[given] = _model_tags(given, number, source)
        if found is None:
            source.leave_out(number, "several tags but not their morphemes")
            continue
        tags, irregular, is_stem, is_bound = found
        if len(forms) == 1 and term[-1] == "$" and forms[0] != term:  # a pattern such as 요$, and no term
            source.leave_out(number, "a rule of Kiwi's")
        elif is_bound and score is not None:
            source.leave_out(number, "a particle, an ending or a suffix")
        elif len(term) > MAX_WORD_LETTERS and len(term.replace(" ", "")) > MAX_WORD_LETTERS:
            source.leave_out(number, f"a term of over {MAX_WORD_LETTERS} letters")
        else:
            if is_stem and len(term) > 1 and term[-1] == "다":  # dictionaries cite the stem 먹 as 먹다
                term, forms = term[:-1], forms and (*forms[:-1], forms[-1].removesuffix("다") or "다")
            yield number, (term, forms, tags, irregular, score), is_stem and is_syllable(term[-1])


def _model_tags(given: tuple[str, ...], number: int, source: Source) -> _Tags | None:
    """The model's tags for the given ones. None if they come without their morphemes, as in MeCab's VV+EP."""
    tags = []
    for name in map(tidy, given):
        if "+" in name and all(map(known_tag, name.split("+"))):
            return None
        if (tag := model_tag(name or "고유명사", source.tags)) is None:
            if not re.fullmatch(r"[\w-]+", name):
                raise source.mistake(number, HOW_TO_WRITE)
            own = " ".join(sorted(source.tags))
            raise source.mistake(number, f"this model has no tag {name!r}; its tags are {own}")
        tags.append(tag)
    irregular = "-I" in given[-1].upper()
    return _Tags(tuple(tags), irregular, common_tag(tags[-1]) in PREDICATES, common_tag(tags[0]) in BOUND)
