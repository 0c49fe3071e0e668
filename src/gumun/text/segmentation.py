"""Running text to the spans of its sentences and tokens: a model proposes, and a few rules overrule it."""

import logging
import re
from collections.abc import Callable, Sequence
from enum import IntEnum
from functools import lru_cache

import numpy as np
import regex
from numpy.typing import NDArray

from gumun.text.addresses import find_addresses
from gumun.text.letters import Gap, Letters, code_points, read_letters

log = logging.getLogger(__name__)

MAX_SENTENCE_WORDS = 200
MAX_SENTENCE_LETTERS = 2000
MAX_WORD_LETTERS = 100


class Boundary(IntEnum):
    NONE = 0
    TOKEN = 1
    SENTENCE = 2


# What a finder gives inside a token that no rule may cut, such as a term of the user's dictionary.
JOINED = -1


Span = tuple[int, int]
# From paragraphs, each as its letters and the Gap after each letter, to the Boundary after each letter.
BoundaryFinder = Callable[[Sequence[tuple[str, NDArray[np.int64]]]], list[NDArray[np.int64]]]

_EMOJI = regex.compile(r"[\p{Emoji_Presentation}\p{Regional_Indicator}]|(?=[^\x00-\u25ff])\p{Extended_Pictographic}")
_MAYBE_EMOJI = re.compile(r"[^\x00-\u22ff가-힣]")
# A closing mark never starts a sentence: "반갑습니다."라고
_CLOSED_QUOTATION = re.compile(r"[.?!][\"'”’)\]」』]+")
# Kaist's text has a space after every closing mark, so its model can miss the boundary in "사랑"이다.
_MARK_BEFORE_HANGUL = re.compile(r"[\"'”’)\]}>」』》〉](?<=[^ ].)(?=[가-힣])")
_NUMBER = re.compile(r"\d+(?:[.,:]\d+)+")
# Korean closes a date with a dot: 2024. 3. 15.
_DATE = re.compile(
    r"(?=\d)(?<![\d.])(?:\d{4}\. ?\d{1,2}\.(?: ?\d{1,2}\b\.?)?"
    r"|\d{2}\. ?\d{1,2}\. ?\d{1,2}\.|(?:1[0-2]|0?[1-9])\. [0-3]?\d\.)"
)


@lru_cache(maxsize=1 << 10)
def is_symbol(letters: str) -> bool:
    """Whether a word is an address or an emoji, which has no parts."""
    if len(letters) == 1:
        return _EMOJI.match(letters) is not None
    return "." in letters and find_addresses(letters) == [(0, len(letters))]


def find_sentences(texts: Sequence[str], finder: BoundaryFinder, *, whole: bool = False) -> list[list[list[Span]]]:
    """The token spans of each sentence of each text. With `whole`, a text is one sentence."""
    all_letters = [read_letters(text) for text in texts]
    paragraphs, counts = [], []
    for letters in all_letters:
        gaps = letters.gaps
        ends = (np.flatnonzero(gaps == Gap.PARAGRAPH) + 1).tolist()
        paragraphs += [(letters.text[a:b], gaps[a:b]) for a, b in zip([0, *ends], ends, strict=False)]
        counts.append(len(ends))
    proposed = iter(finder(paragraphs) if paragraphs else [])
    return [
        _spans(letters, _overrule(letters, np.concatenate([next(proposed) for _ in range(count)])), whole)
        if count
        else []
        for letters, count in zip(all_letters, counts, strict=True)
    ]


def _overrule(letters: Letters, boundaries: NDArray[np.int64]) -> NDArray[np.int64]:
    gaps = letters.gaps
    letter_at = np.repeat(np.arange(len(gaps)), 1 + (gaps > 0))
    codes = code_points(letters.text)[letter_at]
    codes[1:][letter_at[1:] == letter_at[:-1]] = ord(" ")
    spaced = codes.tobytes().decode("utf-32-le")

    def inside(span: Span) -> slice:
        return slice(letter_at[span[0]], letter_at[span[1] - 1])

    for date in _DATE.finditer(spaced):
        part = inside(date.span())
        if date.group().endswith(".") and gaps[part.stop] < Gap.LINE:
            part = slice(part.start, part.stop + 1)
        boundaries[part] = np.minimum(boundaries[part], Boundary.TOKEN)
    for closed in _CLOSED_QUOTATION.finditer(spaced):
        part = inside(closed.span())
        if (boundaries[part] == Boundary.SENTENCE).any():
            boundaries[part] = np.minimum(boundaries[part], Boundary.TOKEN)
            if gaps[part.stop]:
                boundaries[part.stop] = Boundary.SENTENCE
    for mark in _MARK_BEFORE_HANGUL.finditer(spaced):
        at = letter_at[mark.start()]
        if boundaries[at - 1] and not boundaries[at]:
            boundaries[at] = Boundary.TOKEN
    for number in _NUMBER.finditer(spaced):
        boundaries[inside(number.span())] = Boundary.NONE
    emoji = [found.span() for found in _MAYBE_EMOJI.finditer(spaced) if _EMOJI.match(found.group())]
    for span in find_addresses(spaced) + emoji:
        part = inside(span)
        boundaries[part] = Boundary.NONE
        edges = [part.start - 1, part.stop]
        boundaries[edges] = np.maximum(boundaries[edges], Boundary.TOKEN)
    boundaries = np.maximum(boundaries, gaps > Gap.NONE)
    boundaries[gaps == Gap.PARAGRAPH] = Boundary.SENTENCE
    return boundaries


def _spans(letters: Letters, boundaries: NDArray[np.int64], whole: bool) -> list[list[Span]]:
    lasts = np.flatnonzero(boundaries)
    firsts = np.append(0, lasts[:-1] + 1)
    ends = [len(lasts)] if whole else (np.flatnonzero(boundaries[lasts] == Boundary.SENTENCE) + 1).tolist()
    spans = list(zip(letters.starts[firsts].tolist(), letters.ends[lasts].tolist(), strict=True))
    sentences = [spans[start:end] for start, end in zip([0, *ends], ends, strict=False)]
    if (lasts - firsts).max() < MAX_WORD_LETTERS and all(
        len(spans) <= MAX_SENTENCE_WORDS and spans[-1][1] - spans[0][0] <= MAX_SENTENCE_LETTERS for spans in sentences
    ):
        return sentences
    return _spans_within_limits(letters, boundaries, whole)


def _spans_within_limits(letters: Letters, boundaries: NDArray[np.int64], whole: bool) -> list[list[Span]]:
    sentences: list[list[Span]] = [[]]
    first = sentence_start = cut_words = cut_sentences = 0
    lasts, starts, ends = np.flatnonzero(boundaries), letters.starts.tolist(), letters.ends.tolist()
    for last, boundary in zip(lasts.tolist(), boundaries[lasts].tolist(), strict=True):
        step = MAX_WORD_LETTERS
        if last - first >= step and is_symbol(letters.text[first : last + 1]):
            step = last + 1 - first
        cut_words += last - first >= step
        for start in range(first, last + 1, step):
            if not whole and (
                len(sentences[-1]) == MAX_SENTENCE_WORDS or start - sentence_start >= MAX_SENTENCE_LETTERS
            ):
                sentences.append([])
                sentence_start, cut_sentences = start, cut_sentences + 1
            sentences[-1].append((starts[start], ends[min(start + step - 1, last)]))
        first = last + 1
        if boundary == Boundary.SENTENCE and not whole:
            sentences.append([])
            sentence_start = first
    if cut_words:
        log.warning("Words longer than the limit of %d letters were split.", MAX_WORD_LETTERS)
    if cut_sentences:
        log.warning(
            "Sentences longer than the limit of %d words or %d letters were split.",
            MAX_SENTENCE_WORDS,
            MAX_SENTENCE_LETTERS,
        )
    return [sentence for sentence in sentences if sentence]
