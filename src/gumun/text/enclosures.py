"""Quotations and brackets: which marks pair up, and whether what they hold is part of a larger sentence."""

import re

from gumun.korean.marks import CLOSING, OPENING, OPENING_OF, STOPS
from gumun.korean.particles import QUOTING
from gumun.text.draft import GAPS, LINE, PARAGRAPH, SPACE, Boundary, Draft

# In letters and gaps. Marks that lie further apart are more likely two strays than a pair.
LONGEST_ENCLOSURE = 500
_CURLED = {'"': ("“", "”"), "'": ("‘", "’")}
_STRAIGHT_OR_CURLED = re.compile("[\"'“”‘’\f]")
_MARK = re.compile(f"[{re.escape(OPENING + CLOSING)}{LINE}{PARAGRAPH}]")
_GOES_ON = re.compile(rf"[\w,]|[ \n]{QUOTING}")
# 그가 말했다 "가자." and 철수: "가자."
_INTRODUCED = re.compile("(?:[다요],?|:) ?$")


def curl_quotes(draft: Draft, start: int, end: int) -> None:
    """Turn the straight quotation marks of the draft's text into opening and closing ones."""
    text = draft.text
    opened: dict[str, int] = {}
    for found in _STRAIGHT_OR_CURLED.finditer(text, start, end):
        at, mark = found.start(), found.group()
        if mark == PARAGRAPH:
            opened.clear()
            continue
        if mark in _CURLED:
            if not draft.ends[at] and text[at + 1].isalpha():  # don't
                continue
            opening, closing = _CURLED[mark]
            free_before = text[at - 1] in GAPS or text[at - 1] in OPENING
            free_after = text[at + 1] in GAPS or text[at + 1] in CLOSING + ",.?!"
            is_open = at - opened.get(opening, -LONGEST_ENCLOSURE) < LONGEST_ENCLOSURE
            mark = opening if (free_before if free_before != free_after else not is_open) else closing
            draft.rewrite(at, mark)
        if mark in OPENING:
            opened[mark] = at
        else:
            opened.pop(OPENING_OF[mark], None)


def settle_enclosures(draft: Draft, start: int, end: int) -> None:
    """Decide where sentences end in and around each pair of marks in the span, the inner pairs first."""
    text = draft.text
    opened: list[int] = []
    for found in _MARK.finditer(text, start, end):
        at, mark = found.start(), found.group()
        if mark in OPENING:
            # Brackets nest, but a second “ shows that the first was never closed.
            opened = [*(other for other in opened[-8:] if text[other] != mark or mark in "(["), at]
        elif mark in CLOSING:
            depth = next((n for n in reversed(range(len(opened))) if text[opened[n]] == OPENING_OF[mark]), None)
            if depth is not None:
                if at - opened[depth] < LONGEST_ENCLOSURE:
                    _settle(draft, opened[depth], at)
                del opened[depth:]
        elif mark == PARAGRAPH or (draft.ends[at - 1] == Boundary.SENTENCE and text[at - 1] not in STOPS):
            opened.clear()


def _settle(draft: Draft, first: int, last: int) -> None:
    text = draft.text
    finished, after = text[last - 1] in STOPS, text[last + 1]
    if _GOES_ON.match(text, last + 1):
        draft.go_on(first, last + 1)
    elif text[first] in "([" and text[first - 1] in STOPS and draft.starts_sentence(first):  # 끝났다.(웃음)
        draft.end_sentence(first - 1, last + 1)
    elif not draft.starts_sentence(first):
        introduced = _INTRODUCED.search(text, max(first - 3, 0), first)
        # 법(이하 같다) 제3조: what ends is the bracket's own sentence.
        is_clause = finished or text[last - 1 : last + 1] == "다)"
        draft.go_on(first, last + (is_clause and after == SPACE and not introduced))
    elif finished:
        draft.end_sentence(last - 1, last + 1)
    elif text[last + 1 : last + 3] in (" “", " ‘") and text[first] == "“" and text[last - 1] in "요까다야어니":
        draft.end_sentence(last, last + 1)  # "어디 가요" "집에 가요"
