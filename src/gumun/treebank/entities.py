"""Named entities, and their notation in MISC.

A word has a BIO tag for each entity that it has a part in, with the span in FORM unless that is all of it:
조 has `NER=B-PS`, 바이든은 `NER=I-PS:0-3`, and 한미 `NER=B-LC:0-1,B-LC:1-2`. A word outside entities needs no item.
A sentence counts as labelled if any word has one, so `NER=O` marks a sentence that is known to have no entity.
"""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple

from gumun.errors import InputError, Place
from gumun.treebank.word import Word

KEY = "NER"
OUTSIDE = "O"
LABEL = re.compile(r"[^\s|,:=]+")
_ITEM = re.compile(rf"(?:^|\|){KEY}=([^|]*)")
# Other tools also write S for a single word and E for the last.
_PART = re.compile(rf"([BIES])-({LABEL.pattern})(?::([0-9]{{1,9}})-([0-9]{{1,9}}))?")
_NOWHERE = Place("<memory>")


class Entity(NamedTuple):
    """A name, date or quantity, with its span in the text."""

    text: str
    label: str
    start: int
    end: int


class Part(NamedTuple):
    """What one word has of an entity."""

    begins: bool
    label: str
    start: int
    end: int


class Extent(NamedTuple):
    """An entity from character `start` of word `first` to before character `end` of word `last`. Words count from 0."""

    label: str
    first: int
    start: int
    last: int
    end: int


def has_item(misc: str) -> bool:
    return KEY in misc and _ITEM.search(misc) is not None


def is_labelled(words: Iterable[Word]) -> bool:
    return any(has_item(word.misc) for word in words)


def parts_in(misc: str, length: int) -> tuple[Part, ...]:
    """Of a word with so many characters. Raises ValueError for an item that is not in the notation."""
    return _parts(item[1], length) if KEY in misc and (item := _ITEM.search(misc)) else ()


@lru_cache(maxsize=1 << 12)
def _parts(value: str, length: int) -> tuple[Part, ...]:
    parts: list[Part] = []
    for written in value.split(",") if value != OUTSIDE else ():
        if not (found := _PART.fullmatch(written)):
            raise ValueError(f"{KEY}={value} is no tag such as B-PS, I-PS:0-3 or {OUTSIDE}")
        start, end = (int(found[3]), int(found[4])) if found[3] else (0, length)
        if not (parts[-1].end if parts else 0) <= start < end <= length:
            raise ValueError(f"the spans of {KEY}={value} must be in order, and within the word's {length} characters")
        parts.append(Part(found[1] in "BS", found[2], start, end))
    return tuple(parts)


def format_parts(parts: Iterable[Part], length: int) -> str:
    return ",".join([
        f"{'B' if begins else 'I'}-{label}{'' if end - start == length else f':{start}-{end}'}"
        for begins, label, start, end in parts
    ])  # fmt: skip


def with_parts(misc: str, parts: Iterable[Part], length: int) -> str:
    """MISC with these parts in the place of any that it had."""
    if KEY in misc:
        misc = _ITEM.sub("", misc).lstrip("|") or "_"
    value = format_parts(parts, length)
    return misc if not value else f"{KEY}={value}" if misc == "_" else f"{misc}|{KEY}={value}"


def read_extents(forms: Sequence[str], miscs: Sequence[str], place: Place = _NOWHERE) -> list[Extent]:
    """An I that continues nothing begins an entity."""
    extents: list[Extent] = []
    for at, misc in enumerate(miscs):
        if KEY not in misc:
            continue
        try:
            parts = parts_in(misc, len(forms[at]))
        except ValueError as error:
            raise InputError(place, f"word {at + 1} ({forms[at]}): {error}") from None
        for begins, label, start, end in parts:
            before = extents[-1] if extents and not begins and not start else None
            if before and (before.label, before.last, before.end) == (label, at - 1, len(forms[at - 1])):
                extents[-1] = Extent(label, before.first, before.start, at, end)
            else:
                extents.append(Extent(label, at, start, at, end))
    return extents


def write_extents(forms: Sequence[str], miscs: list[str], extents: Iterable[Extent]) -> None:
    """Put them into `miscs`. They come in order, and do not overlap."""
    by_word: dict[int, list[Part]] = {}
    for label, first, start, last, end in extents:
        for at in range(first, last + 1):
            part = Part(at == first, label, start if at == first else 0, end if at == last else len(forms[at]))
            by_word.setdefault(at, []).append(part)
    for at, parts in by_word.items():
        miscs[at] = with_parts(miscs[at], parts, len(forms[at]))


def copy_entities(source: Sequence[Word], words: Sequence[Word]) -> None:
    """From the same tokens, in place of any others."""
    for given, word in zip(source, words, strict=True):
        word.set_misc(KEY, given.get_misc(KEY))


def label_entities(words: Sequence[Word], text: str, entities: Iterable[Entity]) -> None:
    """Label words with the entities of the text that they spell, however it was cut and spaced, in place of any others.

    Only the `label`, `start` and `end` of an entity count. Raises ValueError if the words do not spell the text.
    """
    from gumun.text.letters import letters_of  # it brings numpy, which reading a treebank does not need

    forms = [word.form for word in words]
    if letters_of("".join(forms)) != letters_of(text):
        raise ValueError(f"the words {' '.join(forms)!r} do not spell the text {text!r}")
    edges = [0, *accumulate([len(letters_of(form)) for form in forms])]

    def offset(at: int, letters: int, *, opening: bool) -> int:
        """Where in a form so many letters of the text have passed."""
        find = bisect_right if opening else bisect_left
        sizes = range(len(forms[at]) + 1)
        return find(sizes, letters - edges[at], key=lambda size: len(letters_of(forms[at][:size]))) - opening

    extents, done = [], 0
    for entity in sorted(entities, key=lambda entity: entity.start):
        if not (LABEL.fullmatch(entity.label) and done <= entity.start < entity.end <= len(text)):
            raise ValueError(f"{entity} needs a label without spaces or any of |,:= and a span of its own in the text")
        start, end, done = len(letters_of(text[: entity.start])), len(letters_of(text[: entity.end])), entity.end
        if start < end:
            first, last = bisect_right(edges, start) - 1, bisect_left(edges, end) - 1
            opening, closing = offset(first, start, opening=True), offset(last, end, opening=False)
            extents.append(Extent(entity.label, first, opening, last, closing))
    write_extents(forms, miscs := [with_parts(word.misc, (), 0) for word in words], extents)
    for word, misc in zip(words, miscs, strict=True):
        word.misc = misc
    if words and not extents:
        words[0].set_misc(KEY, OUTSIDE)


def locate(
    extents: Iterable[Extent], forms: Sequence[str], miscs: Sequence[str], starts: Sequence[int | None]
) -> list[Entity]:
    """Words that have no `starts` lie in the text that they and their SpaceAfter spell."""
    spaced = [form if "SpaceAfter=No" in misc else f"{form} " for form, misc in zip(forms, miscs, strict=True)]
    text, own = "".join(spaced), [0, *accumulate(map(len, spaced))]
    origins = [own[at] if start is None else start for at, start in enumerate(starts)]
    return [
        Entity(text[own[first] + start : own[last] + end], label, origins[first] + start, origins[last] + end)
        for label, first, start, last, end in extents
    ]
