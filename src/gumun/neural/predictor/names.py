"""Named entities on their way from the forms that a network read to the words as typed."""

from bisect import bisect
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise

from gumun.neural.predictor.marks import Mark
from gumun.text.letters import read_letters
from gumun.text.segmentation import MAX_WORD_LETTERS
from gumun.treebank.columns import Columns
from gumun.treebank.entities import KEY, Extent, Part, has_item, parts_in, read_extents, with_parts, write_extents


def by_sentence(columns: Columns) -> dict[int, list[Extent]]:
    """The entities of each sentence that is labelled, by its number."""
    forms, miscs, firsts = columns["form"], columns["misc"], columns.firsts
    labelled = {misc for misc in set(miscs) if has_item(misc)}
    return {
        number: read_extents(forms[first:end], miscs[first:end])
        for number, (first, end) in enumerate(pairwise(firsts if labelled else ()))
        if not labelled.isdisjoint(miscs[first:end])
    }


def take_given(columns: Columns) -> dict[int, Sequence[Part]]:
    """Takes the entities out of MISC, and returns the parts of every word of a sentence that was labelled."""
    forms, miscs, given = columns["form"], columns["misc"], {}
    for number in by_sentence(columns):
        for at in range(*columns.firsts[number : number + 2]):
            given[at], miscs[at] = parts_in(miscs[at], len(forms[at])), with_parts(miscs[at], (), 0)
    return dict(given)


def put_back(columns: Columns, given: Mapping[int, Sequence[Part]]) -> None:
    for at, parts in given.items():
        columns["misc"][at] = with_parts(columns["misc"][at], parts, len(columns["form"][at]))


def restore(columns: Columns, read: Mapping[int, str], marks: Mapping[int, Mark], hidden: Collection[int]) -> None:
    """`read` has what the network saw of each odd word, and `hidden` the words that it did not see."""
    forms, miscs = columns["form"], columns["misc"]
    for at, seen in read.items():
        if KEY in miscs[at] and seen != (form := forms[at]):
            parts = parts_in(miscs[at], len(seen))
            if at in marks:  # it may have been read with its particles
                typed = _whole([part for part in parts if part.start < len(marks[at].read)], form)
            else:
                typed = _as_typed(list(parts), form)
            miscs[at] = with_parts(miscs[at], typed, len(form))
    # A name does not run across an aside, so its rest begins anew.
    for number in {bisect(columns.firsts, at) for at in hidden}:
        own = slice(*columns.firsts[number - 1 : number + 1])
        write_extents(forms[own], mended := miscs[own], read_extents(forms[own], mended))
        miscs[own] = mended


def _whole(parts: list[Part], form: str) -> list[Part]:
    return [part._replace(start=0, end=len(form)) for part in parts[:1] if form]


def _as_typed(parts: list[Part], form: str) -> list[Part]:
    """A network reads a character for each letter, and of a very long word only the two ends."""
    letters = read_letters(form)
    if not letters.text:
        return _whole(parts, form)
    starts, ends = [0, *letters.starts[1:].tolist()], [*letters.ends[:-1].tolist(), len(form)]
    for offsets in (starts, ends) if len(starts) > MAX_WORD_LETTERS else ():
        del offsets[MAX_WORD_LETTERS // 2 : -MAX_WORD_LETTERS // 2]
    return [part._replace(start=starts[part.start], end=ends[part.end - 1]) for part in parts]
