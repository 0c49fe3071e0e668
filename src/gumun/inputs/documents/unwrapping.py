"""Joins wrapped lines. Korean wraps between words and inside them, so a space may or may not belong at a line's end.

A space that is drawn settles it. Otherwise the evidence is how the document spaces those letters inside its lines, and
how it wraps: one that breaks only between words has a space at every end, and one that draws its spaces has no other.
"""

import math
import re
from bisect import bisect_left
from collections import Counter
from itertools import pairwise
from typing import NamedTuple

from gumun.korean.marks import CLOSING, OPENING, STOPS
from gumun.korean.particles import END_A_WORD, END_NO_WORD, START_NO_WORD

_SPACE_SHARE = 0.3  # of the places between two syllables
_WIDEST_SPACE = 0.35  # in ems
# The statistics of this many characters are good enough.
_SAMPLE = 300_000
_SYLLABLES = re.compile("[가-힣]*")
_DIGITS = str.maketrans("123456789", "0" * 9)


class Wrapped(NamedTuple):
    text: str
    space_after: bool  # a space is drawn at its end
    room: float  # the space left to the edge of the column, in ems


def unwrap(paragraphs: list[list[Wrapped]]) -> list[str]:
    spacing = _Spacing([line.text for lines in paragraphs for line in lines])
    ends = [pair for lines in paragraphs for pair in pairwise(lines)]
    unsettled = [
        (line, after) for line, after in ends if not line.space_after and is_hangul(line.text[-1] + after.text[0])
    ]
    odds = {pair: spacing.log_odds(pair[0].text, pair[1].text) + _by_room(*pair) for pair in unsettled}
    shows_spaces = _shows_spaces(sum(line.space_after for line, _ in ends), len(odds))

    def is_full(line: Wrapped) -> bool:
        """LibreOffice draws a space at a line's end only where it has room, so full lines are judged apart."""
        return shows_spaces and line.room < _WIDEST_SPACE

    loose, full = ([value for (line, _), value in odds.items() if is_full(line) == kind] for kind in (False, True))
    hanging = sum(line.space_after and line.room < _WIDEST_SPACE / 2 for line, _ in ends)
    habits = _habit(loose, shows_spaces), _habit(full, _shows_spaces(hanging, len(full)))

    def ended(line: Wrapped, after: Wrapped) -> str:
        if line.text.endswith("-") and line.text[-2:-1].isalnum() and not line.space_after:
            return line.text[:-1] if spacing.is_hyphenated(line.text, after.text) else line.text
        habit = habits[is_full(line)]
        if (line, after) in odds:
            return line.text + " " * (odds[line, after] + habit > 0)
        return line.text + " " * (line.space_after or spacing.is_space_between(line.text, after.text, habit))

    return ["".join([*(ended(*pair) for pair in pairwise(lines)), lines[-1].text]) for lines in paragraphs]


def is_hangul(text: str) -> bool:
    return _SYLLABLES.fullmatch(text) is not None


def _logit(share: float) -> float:
    return math.log(share / (1 - share))


def _by_room(line: Wrapped, after: Wrapped) -> float:
    """Favours a space if the next syllable would have fitted on the line, unless a mark had to stay with it."""
    return 5 * (line.room > 1.02 and (after.text[1:2] == " " or is_hangul(after.text[1:2])))


def _shows_spaces(drawn: int, unsettled: int) -> bool:
    return drawn > 0.15 * unsettled


def _habit(odds: list[float], shows_spaces: bool) -> float:
    """A bias for the log odds of a space, by what fits these line ends best: never a space, always one, or a mix."""
    ratios = [math.exp(max(min(value - _logit(_SPACE_SHARE), 5), -5)) for value in odds]

    def fit(share: float) -> float:
        return sum(math.log(share * ratio + 1 - share) for ratio in ratios)

    choices = {math.inf: fit(0.97), -math.inf: fit(0.03) + (2 if shows_spaces else -math.inf), 0.4: fit(_SPACE_SHARE)}
    return max(choices, key=choices.__getitem__)


class _Spacing:
    """Where a document has its spaces, away from the ends of lines."""

    def __init__(self, lines: list[str]) -> None:
        text = "\n".join(lines)[:_SAMPLE].translate(_DIGITS)
        self.words = Counter(word.strip(".,") for line in text.split("\n") for word in line.split(" ")[1:-1])
        self.in_order = sorted(self.words)
        self.joined = Counter(pairwise(text))
        self.spaced = Counter(re.findall(r"(\S) (?=(\S))", text))
        self.inside_after: Counter[str] = Counter()
        self.inside_before: Counter[str] = Counter()
        for (letter, after), count in self.joined.items():
            if letter.isalnum() and after.isalnum():
                self.inside_after[letter] += count
                self.inside_before[after] += count

    def log_odds(self, line: str, next_line: str) -> float:
        head, tail = line.rpartition(" ")[2].translate(_DIGITS), next_line.partition(" ")[0].translate(_DIGITS)
        last, first = head[-1], tail[0]
        expected = 0.85 if last in END_A_WORD else 0.03 if last in END_NO_WORD else 0.22
        ends = _smoothed(self.joined[last, " "], self.inside_after[last], expected, 4)
        starts = _smoothed(
            self.joined[" ", first], self.inside_before[first], 0.02 if first in START_NO_WORD else 0.42, 4
        )
        odds = _logit(ends) + _logit(starts) - _logit(_SPACE_SHARE)
        odds = _logit(_smoothed(self.spaced[last, first], self.joined[last, first], 1 / (1 + math.exp(-odds)), 1))
        tail = tail.rstrip(".,")
        odds -= 2 * self._starts_word(head + first)
        odds += 1.5 * self._starts_word(tail[:2]) + 0.7 * (head in self.words)
        # Few words are of one syllable, or of more than six.
        odds -= 1.5 * sum(len(piece) == 1 and piece not in self.words for piece in (head, tail))
        return odds + 0.5 * (min(len(head) + len(tail), 8) - 5)

    def _starts_word(self, text: str) -> bool:
        at = bisect_left(self.in_order, text)
        return len(text) > 1 and at < len(self.in_order) and self.in_order[at].startswith(text)

    def is_space_between(self, line: str, next_line: str, habit: float) -> bool:
        """Whether a space belongs between two lines where one of the two letters is no Hangul syllable."""
        last, first = line[-1], next_line[0]
        if last in OPENING + "/·~" or first in CLOSING + STOPS + ",·~":
            return False
        if last in STOPS + ",:;" or (last + first).isascii():
            return True
        if habit == -math.inf:
            return False
        if first.isalnum() and is_hangul(last):
            return True
        if first in OPENING:  # 방법(BOK), but 그는 “좋다”
            return first != "(" or self.spaced[last, first] > self.joined[last, first]
        return self.log_odds(line, next_line) > 0  # 2030⏎년, “좋다”⏎고

    def is_hyphenated(self, line: str, next_line: str) -> bool:
        """Whether the hyphen only breaks a word, as in pars-⏎ing. It stays if the document has the word with it."""
        head, tail = line.rpartition(" ")[2], next_line.partition(" ")[0].rstrip(".,")
        is_latin = head[-2].isascii() and head[-2].isalpha() and tail[:1].islower()
        return is_latin and head + tail not in self.words


def _smoothed(spaced: int, joined: int, expected: float, weight: float) -> float:
    return (spaced + weight * expected) / (spaced + joined + weight)
