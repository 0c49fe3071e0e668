"""What a lexicon says of each character: the words and the shapes of stems that start or end there, within its word."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.korean.lexicon.inflections import Shape
from gumun.korean.lexicon.readings import Kind
from gumun.neural.features.lexicon import LONGEST, Lexicon

Flags = NDArray[np.uint32]  # [characters]


class Clues(NamedTuple):
    """Sets of 16 flags for each character. The examples are for 걸어서."""

    so_far: Flags  # the kinds of the word up to here: at 걸, a verb
    # Its shapes, as 걷 and as 걸다. Then whether the rest can follow a noun, and whether it can follow a stem.
    shapes_and_rest: Flags
    ending: Flags  # the kinds of what has several syllables and ends here, but starts inside the word: 어서
    starting: Flags  # the kinds of what has several syllables and starts here
    whole: Flags  # the kinds of the word's beginnings whose rest can follow them, the same for all its characters


CLUES = 16 * len(Clues._fields)
_KINDS = np.uint32(0xFFFF)
_AFTER_NOUN, _ENDING = np.uint32(Kind.AFTER_NOUN), np.uint32(Kind.ENDING)
_GRAMMAR = _AFTER_NOUN | _ENDING
_STEMS = np.uint32(Kind.VERB | Kind.ADJECTIVE | Kind.UNCLASSED)
_FREE = _KINDS & ~(_STEMS | _GRAMMAR)
# 학생+들+에게+는. With more, nearly any syllables would pass for particles or endings.
_MOST_BOUND_MORPHEMES = 3
assert not max(Shape) & _GRAMMAR  # they share a set


def find_clues(lexicon: Lexicon, codes: NDArray[np.uint32], lengths: NDArray[np.integer]) -> NDArray[np.uint8]:
    """[characters, CLUES] of 0 and 1, from the code points of all words and the length of each."""
    count, ends = len(codes), lengths.cumsum()
    every, starts = np.arange(count), ends - lengths
    own_start, following = starts.repeat(lengths), (ends - 1).repeat(lengths) - every
    width = min(LONGEST, int(lengths.max()))
    steps = np.arange(width)[:, None]
    # Row k is for the spans of k + 1 characters. A last row stays empty, for all that are longer.
    lasts, inside = steps + every, steps <= following
    padded = np.zeros((width + 1, count + 1), np.uint32)
    by_start = padded[:, :count]
    by_start[:width][inside] = lexicon.flags_of_spans(codes.astype(np.uint64).take(lasts, mode="clip"), inside)
    # The same numbers in rows that are shorter by one, which moves row k right by k.
    by_end = padded.ravel()[: width * count].reshape(width, count)

    so_far = by_start[np.minimum(every - own_start, width), own_start]
    starting = np.bitwise_or.reduce(by_start[1:])
    # `bound` tells whether all from a character on is particles or endings, and which comes first.
    bound = to_the_end = by_start[np.minimum(following, width), every] & _GRAMMAR
    links, rest, goes_on = by_start[:width] & _GRAMMAR, np.zeros(count, np.uint32), following[:-1] > 0
    for _ in range(_MOST_BOUND_MORPHEMES - 1):
        rest[:-1] = bound[1:] * goes_on
        bound = to_the_end | np.bitwise_or.reduce(links * (rest > 0).take(lasts, mode="clip"))
    rest[:-1] = bound[1:] * goes_on
    by_start[:, starts] = 0
    ending = np.bitwise_or.reduce(by_end[1:])

    fitting = (rest & _AFTER_NOUN > 0) * _FREE | (rest & _ENDING > 0) * _STEMS
    fitting[ends - 1] = _KINDS
    whole = np.bitwise_or.reduceat(so_far & fitting, starts).repeat(lengths)
    sets = np.empty((count, len(Clues._fields)), "<u2")  # which keeps the low bits of each
    sets.T[:] = Clues(so_far, so_far >> 16 | rest, ending, starting, whole)
    return np.unpackbits(sets.view(np.uint8), bitorder="little").reshape(count, CLUES)
