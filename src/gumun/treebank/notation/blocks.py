"""The numbered lines of one sentence, in any notation, and how many of them a reader will hold."""

import re
import unicodedata
from collections.abc import Callable

from gumun.errors import InputError, Place
from gumun.text.lines import MAX_CHARACTERS

Block = list[tuple[int, str]]
Reject = Callable[[Block, InputError], None]
# Lines are limited as well as characters, because a short line takes far more memory than its characters do.
MAX_LINES = 100_000
# Unicode normalization sorts the marks on a letter, in time that grows with the square of their number.
MAX_MARKS = 1_000
_NO_LETTERS = re.compile(r"[^\w\s]{30,}")


class OpenBlock:
    """Gathers a sentence's lines, and refuses the line that takes it past a limit."""

    def __init__(self, source: str, advice: str) -> None:
        self.lines: Block = []
        self._source, self._advice, self._size = source, advice, 0

    def add(self, number: int, line: str) -> None:
        if len(line) > MAX_MARKS and any(_count_marks(run) > MAX_MARKS for run in _NO_LETTERS.findall(line)):
            raise InputError(Place(self._source, number), f"a letter has more than {MAX_MARKS:,} combining marks")
        self.lines.append((number, line))
        self._size += len(line)
        if self._size > MAX_CHARACTERS or len(self.lines) > MAX_LINES:
            limit = f"{MAX_CHARACTERS:,} characters" if self._size > MAX_CHARACTERS else f"{MAX_LINES:,} lines"
            cause = f"the sentence that starts on line {self.lines[0][0]} is longer than {limit}; {self._advice}"
            raise InputError(Place(self._source, number), cause)

    def take(self) -> Block:
        """The lines so far. The next one starts another sentence."""
        lines, self.lines, self._size = self.lines, [], 0
        return lines


def _count_marks(text: str) -> int:
    return sum(unicodedata.category(character).startswith("M") for character in text)
