"""The letters of a text as a reader counts them, with their offsets.

A letter is a grapheme cluster: 한 typed as three jamo is one, and so is a family of emoji with its joiners.
"""

import re
import unicodedata
from enum import IntEnum
from typing import NamedTuple

import numpy as np
import regex
from numpy.typing import NDArray

LONGEST_LETTER = 32
_VISIBLE_RUN = re.compile(r"[^\s\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
_PLAIN = re.compile(r"[!-~가-힣]+")
_CLUSTER = regex.compile(r"\X")
_INVISIBLE = regex.compile(r"[\p{Cf}\p{Variation_Selector}]+")
_LINE_BREAK = re.compile(r"\r\n|[\n\r\v\f\x85\u2028]")


class Gap(IntEnum):
    NONE = 0
    SPACE = 1
    LINE = 2
    PARAGRAPH = 3


class Letters(NamedTuple):
    text: str  # one character for each letter: the first of its composed form
    starts: list[int]
    ends: list[int]
    gaps: list[int]  # the Gap after each letter


def code_points(text: str) -> NDArray[np.uint32]:
    return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")


def is_plain(text: str) -> bool:
    """Whether each character is a letter of its own."""
    return _PLAIN.fullmatch(text) is not None


def without_invisible(text: str) -> str:
    return _INVISIBLE.sub("", text)


def visible_runs(text: str) -> list[tuple[int, int]]:
    """The spans between white space, less those that hold only zero-width characters."""
    return [run.span() for run in _VISIBLE_RUN.finditer(text) if not _INVISIBLE.fullmatch(run.group())]


def read_letters(text: str) -> Letters:
    """White space and control characters make gaps. Zero-width characters are passed over."""
    pieces: list[str] = []
    starts: list[int] = []
    ends: list[int] = []
    for run in _VISIBLE_RUN.finditer(text):
        if is_plain(run.group()):
            pieces.append(run.group())
            starts += range(run.start(), run.end())
            ends += range(run.start() + 1, run.end() + 1)
            continue
        start = run.start()
        while start < run.end():
            # A slice, because the rule for flags looks back over the whole run.
            cluster = _CLUSTER.findall(text[start : start + 2])[0]
            if len(cluster) > 1:
                cluster = _CLUSTER.findall(text[start : min(start + LONGEST_LETTER, run.end())])[0]
            if not _INVISIBLE.fullmatch(cluster):
                # ©️ and 1️⃣ are emoji only by their last characters.
                pieces.append(
                    "❤"
                    if cluster[-1] in "\ufe0f\u20e3" and not cluster[0].isalpha()
                    else unicodedata.normalize("NFC", cluster)[0]
                )
                starts.append(start)
                ends.append(start + len(cluster))
            start += len(cluster)
    gaps = [0 if end == start else _gap(text[end:start]) for end, start in zip(ends, starts[1:], strict=False)]
    return Letters("".join(pieces), starts, ends, [*gaps, Gap.PARAGRAPH] if starts else [])


def _gap(between: str) -> Gap:
    if between == " ":
        return Gap.SPACE
    if _VISIBLE_RUN.fullmatch(between):
        return Gap.NONE
    breaks = len(_LINE_BREAK.findall(between)) + 2 * between.count("\u2029")
    return Gap(min(Gap.SPACE + breaks, Gap.PARAGRAPH))
