"""Running text to the spans of its sentences and tokens: a model proposes, and boundary_rules.py overrules it."""

import logging
import re
from collections.abc import Callable, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.korean.marks import CLOSING, STOPS
from gumun.text.addresses import find_addresses
from gumun.text.boundary_rules import apply_rules
from gumun.text.draft import Boundary, Draft
from gumun.text.letters import Gap, Letters, code_points, read_letters, visible_runs
from gumun.text.marks import are_marks, is_emoji, narrow

log = logging.getLogger(__name__)

MAX_SENTENCE_WORDS = 200
MAX_SENTENCE_LETTERS = 2000
MAX_WORD_LETTERS = 100
# More syllables than this between two spaces are seldom one eojeol.
LONGEST_EOJEOL = 10
# What a finder gives inside a token that no rule may cut, such as a term of the user's dictionary.
JOINED = -1

Span = tuple[int, int]
Integers = NDArray[np.int64]
# From paragraphs, each as its letters and the Gap after each letter, to the Boundary after each letter.
BoundaryFinder = Callable[[Sequence[tuple[str, Integers]]], list[Integers]]

_BETWEEN_TEXTS = "\u2029"
_STOP = re.compile(f"[{STOPS}]+[{re.escape(CLOSING)}\"']*")


class Tokens(NamedTuple):
    """The tokens of several texts, which lie end to end in `text`."""

    text: str
    origins: Integers  # [texts], where each starts in `text`
    starts: Integers  # [tokens]
    ends: Integers  # [tokens]
    firsts: Integers  # [sentences + 1], the first token of each sentence, and then the number of tokens

    def owners(self) -> Integers:
        """[sentences], the text that each stands in."""
        return self.origins.searchsorted(self.starts[self.firsts[:-1]], "right") - 1

    def between(self, start: int, end: int) -> "Tokens":
        """The tokens of a part of the text. A sentence that it cuts is kept in part, as is a token at its start."""
        first, last = self.ends.searchsorted(start, "right"), self.starts.searchsorted(end)
        firsts = np.array(sorted(set(self.firsts.clip(first, last).tolist()))) - first
        return self._replace(
            starts=np.maximum(self.starts[first:last], start), ends=self.ends[first:last], firsts=firsts
        )


@lru_cache(maxsize=1 << 10)
def is_symbol(letters: str) -> bool:
    """Whether a word is an address or an emoji, which has no parts."""
    if len(letters) == 1:
        return is_emoji(letters)
    return "." in letters and find_addresses(letters) == [(0, len(letters))]


def by_punctuation(paragraphs: Sequence[tuple[str, Integers]]) -> list[Integers]:
    """A `BoundaryFinder` without a model. It proposes line ends, ?, !, and dots before a space or after 다 or 요."""
    proposed = []
    for letters, gaps in paragraphs:
        boundaries = np.where(gaps == Gap.LINE, Boundary.SENTENCE, Boundary.NONE)
        for stop in _STOP.finditer(letters):
            spaced = np.flatnonzero(gaps[stop.start() : stop.end()])
            if len(spaced) or letters[stop.start() - 1] in "다요" or stop.group()[0] in "?!":
                boundaries[stop.start() + (spaced[0] if len(spaced) else 0)] = Boundary.SENTENCE
        proposed.append(boundaries)
    return proposed


def find_sentences(texts: Sequence[str], finder: BoundaryFinder = by_punctuation) -> list[list[list[Span]]]:
    """The token spans of each sentence of each text."""
    tokens = find_tokens(texts, finder)
    owners = tokens.owners()
    origins = tokens.origins[owners].repeat(np.diff(tokens.firsts))
    spans = list(zip((tokens.starts - origins).tolist(), (tokens.ends - origins).tolist(), strict=True))
    found: list[list[list[Span]]] = [[] for _ in texts]
    for owner, (first, end) in zip(owners.tolist(), pairwise(tokens.firsts.tolist()), strict=True):
        found[owner].append(spans[first:end])
    return found


def find_tokens(texts: Sequence[str], finder: BoundaryFinder, *, whole: bool = False) -> Tokens:
    """As `find_sentences`, in arrays. With `whole`, a text is one sentence."""
    text, origins = _join_texts(texts)
    letters = read_letters(text)
    if not letters.text:
        return Tokens(text, origins, letters.starts, letters.ends, np.zeros(1, np.int64))
    boundaries = _boundaries(letters, finder)
    if _cut_long_words(letters.text, boundaries):
        log.warning("Words longer than the limit of %d letters were split.", MAX_WORD_LETTERS)
    lasts = np.flatnonzero(boundaries)
    edges = np.append(0, lasts + 1)
    starts, ends = letters.starts[edges[:-1]], letters.ends[lasts]
    if whole:
        return Tokens(text, origins, starts, ends, _whole_texts(origins, starts))
    firsts = np.append(0, np.flatnonzero(boundaries[lasts] == Boundary.SENTENCE) + 1)
    return Tokens(text, origins, starts, ends, _cut_long_sentences(firsts, edges))


def given_tokens(lines: Sequence[str]) -> Tokens:
    """Each line is a sentence, with white space between its tokens."""
    text, origins = _join_texts(lines)
    starts, ends = np.array(visible_runs(text), np.int64).reshape(-1, 2).T
    return Tokens(text, origins, starts, ends, _whole_texts(origins, starts))


def _join_texts(texts: Sequence[str]) -> tuple[str, Integers]:
    """One text, with a paragraph's end between the given ones, and where each starts."""
    origins = list(accumulate([len(text) + len(_BETWEEN_TEXTS) for text in texts], initial=0))
    return _BETWEEN_TEXTS.join(texts), np.array(origins[:-1], np.int64)


def _whole_texts(origins: Integers, starts: Integers) -> Integers:
    """`Tokens.firsts` where each text is one sentence."""
    return np.array(sorted({*starts.searchsorted(origins).tolist(), len(starts)}), np.int64)


def _boundaries(letters: Letters, finder: BoundaryFinder) -> Integers:
    text, gaps = narrow(letters.text), letters.gaps
    edges = [0, *(np.flatnonzero(gaps == Gap.PARAGRAPH) + 1).tolist()]
    proposed = np.concatenate(finder([(text[start:end], gaps[start:end]) for start, end in pairwise(edges)]))
    marks = are_marks(code_points(text))
    cuts = marks | (gaps > Gap.NONE)
    cuts[:-1] |= marks[1:]
    draft = Draft(text, gaps, np.maximum(proposed, cuts))
    apply_rules(draft)
    boundaries = np.maximum(draft.boundaries(), gaps > Gap.NONE)
    boundaries[(proposed == JOINED) & (gaps <= Gap.SPACE)] = Boundary.NONE
    boundaries[gaps == Gap.PARAGRAPH] = Boundary.SENTENCE
    return boundaries


def _cut_long_words(letters: str, boundaries: Integers) -> bool:
    """Add boundaries, in place, inside the words that are too long, and tell whether there were any."""
    edges, cut = np.append(0, np.flatnonzero(boundaries) + 1), False
    for word in np.flatnonzero(np.diff(edges) > MAX_WORD_LETTERS):
        start, end = edges[word : word + 2]
        if not is_symbol(letters[start:end]):
            boundaries[start + MAX_WORD_LETTERS - 1 : end - 1 : MAX_WORD_LETTERS], cut = Boundary.TOKEN, True
    return cut


def _cut_long_sentences(firsts: Integers, edges: Integers) -> Integers:
    """`edges` count the letters before each token."""
    long = (np.diff(firsts) > MAX_SENTENCE_WORDS) | (edges[firsts[1:] - 1] - edges[firsts[:-1]] >= MAX_SENTENCE_LETTERS)
    if not long.any():
        return firsts
    cuts = []
    for first, end in zip(firsts[:-1][long].tolist(), firsts[1:][long].tolist(), strict=True):
        while (first := min(first + MAX_SENTENCE_WORDS, edges.searchsorted(edges[first] + MAX_SENTENCE_LETTERS))) < end:
            cuts.append(first)
    log.warning(
        "Sentences longer than the limit of %d words or %d letters were split.",
        MAX_SENTENCE_WORDS,
        MAX_SENTENCE_LETTERS,
    )
    return np.sort(np.append(firsts, cuts))
