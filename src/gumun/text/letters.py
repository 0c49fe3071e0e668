"""The letters of a text as a reader counts them, with their offsets.

A letter is a grapheme cluster: 한 typed as three jamo is one, and so is a family of emoji with its joiners.
"""

import re
import unicodedata
from collections.abc import Iterator
from enum import IntEnum
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

LONGEST_LETTER = 32
_VISIBLE_RUN = re.compile(r"[^\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
# The first and last of some characters that are each a letter, and in NFC.
_PLAIN_RANGES = ("!~", "··", "‘‧", "〈】", "ㄱㅣ", "一鿿", "가힣")
_PLAIN = re.compile(f"[{''.join(map('-'.join, _PLAIN_RANGES))}]+")
_IS_PLAIN = np.zeros(ord("힣") + 2, np.bool_)
for _range in _PLAIN_RANGES:
    _IS_PLAIN[ord(_range[0]) : ord(_range[1]) + 1] = True
_CLUSTER, _INVISIBLE = r"\X", r"[\p{Cf}\p{Variation_Selector}]+"
# Unicode joins the jamo arae-a to an open syllable, but there it is typed for a middle dot: 경제ᆞ사회.
_DOT_AFTER_SYLLABLE = re.compile("[가-힣]\u119e(?![\u11a8-\u11ff])")
_LINE_BREAK = re.compile(r"\r\n|[\n\r\v\f\x85\u2028]")


class Gap(IntEnum):
    NONE = 0
    SPACE = 1
    LINE = 2
    PARAGRAPH = 3


class Letters(NamedTuple):
    text: str  # one character for each letter: the first of its composed form
    starts: NDArray[np.int64]
    ends: NDArray[np.int64]
    gaps: NDArray[np.int64]  # the Gap after each letter


@cache
def unicode_pattern(pattern: str) -> re.Pattern[str]:
    import regex  # slow to import, and plain text never needs it

    return regex.compile(pattern)  # type: ignore[return-value]


def code_points(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def join_surrogates(text: str) -> str:
    """Join the two halves in which some formats spell an emoji. A lone half becomes U+FFFD."""
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def is_plain(text: str) -> bool:
    """Whether each character is a letter of its own."""
    return _PLAIN.fullmatch(text) is not None


def without_invisible(text: str) -> str:
    return unicode_pattern(_INVISIBLE).sub("", text)


def letters_of(text: str) -> str:
    """The text without its spaces, which is the same however it was cut into tokens and sentences."""
    return (
        text if is_plain(text) else unicodedata.normalize("NFC", without_invisible("".join(_VISIBLE_RUN.findall(text))))
    )


def visible_runs(text: str) -> list[tuple[int, int]]:
    """The spans between white space, less those that hold only zero-width characters."""
    return [run.span() for run in _VISIBLE_RUN.finditer(text) if not unicode_pattern(_INVISIBLE).fullmatch(run.group())]


def read_letters(text: str) -> Letters:
    """White space and control characters make gaps. Zero-width characters are passed over."""
    codes = code_points(text).copy()
    # How many characters the letter has that starts here, if one does.
    sizes = _IS_PLAIN[np.minimum(codes, len(_IS_PLAIN) - 1)].astype(np.int64)
    done = 0
    for odd in np.flatnonzero((sizes == 0) & (codes > ord(" "))).tolist():
        if odd >= done and _VISIBLE_RUN.match(text, odd, odd + 1):
            # The plain character before it may be the base of its letter.
            first = odd - 1 if odd > done and sizes[odd - 1] else odd
            for start, done, letter in _odd_letters(text, first, odd):
                sizes[start:done] = 0
                if letter:
                    codes[start], sizes[start] = ord(letter), done - start
    starts = np.flatnonzero(sizes)
    ends = starts + sizes[starts]
    gaps = np.append(starts[1:] - ends[:-1], Gap.PARAGRAPH)[: len(starts)]
    for at in np.flatnonzero(gaps[:-1] > (codes[ends[:-1]] == ord(" "))).tolist():
        gaps[at] = _gap(text[ends[at] : starts[at + 1]])
    return Letters(codes[starts].tobytes().decode("utf-32-le"), starts, ends, gaps)


def _odd_letters(text: str, start: int, last: int) -> Iterator[tuple[int, int, str]]:
    """The letters from `start` to the one that holds `last`: each one's span and character, if it is visible."""
    while start <= last and (run := _VISIBLE_RUN.match(text, start, start + LONGEST_LETTER)):
        # A slice, because the rule for flags looks back over the whole run.
        cluster = unicode_pattern(_CLUSTER).findall(run.group()[:2])[0]
        if _DOT_AFTER_SYLLABLE.match(run.group()):
            cluster = cluster[0]
        elif len(cluster) > 1:
            cluster = unicode_pattern(_CLUSTER).findall(run.group())[0]
        if unicode_pattern(_INVISIBLE).fullmatch(cluster):
            letter = ""
        elif cluster[-1] in "\ufe0f\u20e3" and not cluster[0].isalpha():
            letter = "❤"  # ©️ and 1️⃣ are emoji only by their last characters
        else:
            letter = unicodedata.normalize("NFC", cluster)[0]
        yield start, start + len(cluster), letter
        start += len(cluster)


def _gap(between: str) -> Gap:
    if between == " ":
        return Gap.SPACE
    if between in ("\n\n", "\u2029"):
        return Gap.PARAGRAPH
    if _VISIBLE_RUN.fullmatch(between):
        return Gap.NONE
    breaks = len(_LINE_BREAK.findall(between)) + 2 * between.count("\u2029")
    return Gap(min(Gap.SPACE + breaks, Gap.PARAGRAPH))
