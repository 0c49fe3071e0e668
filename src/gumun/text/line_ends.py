"""Which line ends end a sentence: those of headings, items and chat do, and those of wrapped prose do not."""

import re

from gumun.korean.marks import BULLETS, CIRCLED_NUMBERS, CLOSING, LIST_LETTERS, STOPS
from gumun.korean.particles import UNFINISHED
from gumun.text.draft import LINE, Draft

# In columns, of which a syllable takes two. Nobody wraps text outside these.
_NARROWEST, _WIDEST = 30, 200
# A line is full if the next word would take it past this share of the widest line near it.
_FULL = 0.85
_NEAR = 3
# The least share of full lines among the unfinished ones near a line, for it to count as wrapped.
_WRAPPED = 0.7
_FINISHED = re.compile(rf"[{STOPS}][{re.escape(CLOSING)}\"']*(?:\[\d+\])*$")
_HAS_STOP = re.compile(r"[.?!](?!\w)")
_UNFINISHED = re.compile(f"(?:,|{UNFINISHED})$")
# Not 다. or the later letters, which in wrapped text are more often the end of a sentence: 했⏎다., 가⏎자.
_LETTERS = LIST_LETTERS[:6].replace("다", "")
_ITEM = re.compile(rf"(?:\(?\d{{1,2}}[.)]|\(?[{_LETTERS}][.)]|[{re.escape(BULLETS)}]) |[{CIRCLED_NUMBERS}]")


def settle_line_ends(draft: Draft, start: int, end: int) -> None:
    """The span is a paragraph of several lines. Where their widths leave doubt, the proposed boundary stays."""
    lines = draft.text[start:end].split(LINE)
    widths = list(map(_width, lines))
    finished = [_FINISHED.search(line[-20:]) is not None for line in lines]
    stopped = [_HAS_STOP.search(line) is not None for line in lines]
    full = [_is_full(lines, widths, number) for number in range(len(lines) - 1)]
    for number, line in enumerate(lines[:-1]):
        end = start + len(line)
        near = [
            full[at] for at in range(max(number - _NEAR, 0), min(number + _NEAR + 1, len(full))) if not finished[at]
        ]
        if finished[number] or _ITEM.match(lines[number + 1]):
            draft.end_sentence(end - 1, end)
        elif full[number] and sum(near) >= _WRAPPED * len(near) and any(stopped[number + 1 : number + 3 * _NEAR]):
            if sum(near) > 1 or _UNFINISHED.search(line[-2:]):
                draft.go_on(end - 1, end)
        elif _UNFINISHED.search(line[-2:]) and any(stopped[number + 1 : number + _NEAR]):
            draft.go_on(end - 1, end)
        else:
            draft.end_sentence(end - 1, end)
        start = end + len(LINE)


def _width(text: str) -> int:
    return (len(text) + len(text.encode())) // 2


def _is_full(lines: list[str], widths: list[int], number: int) -> bool:
    widest = max(widths[max(number - _NEAR, 0) : number + _NEAR + 1])
    with_next_word = widths[number] + 1 + min(_width(lines[number + 1].partition(" ")[0]), widest // 4)
    return _NARROWEST <= widest <= _WIDEST and with_next_word >= _FULL * widest
