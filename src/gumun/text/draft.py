"""The boundaries of a text while the rules work on them."""

from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from gumun.text.letters import Gap, code_points


class Boundary(IntEnum):
    NONE = 0
    TOKEN = 1
    SENTENCE = 2


GAPS = SPACE, LINE, PARAGRAPH = " \n\f"
_GAP_CODES = code_points("\0" + "".join(GAPS))
_TOKEN, _SENTENCE = int(Boundary.TOKEN), int(Boundary.SENTENCE)


class Draft:
    """`text` has a character for each letter and each gap, and PARAGRAPH at both ends.

    `ends[i]` is the Boundary after `text[i]`. The methods take the span of a match in `text`.
    """

    def __init__(self, letters: str, gaps: NDArray[np.int64], boundaries: NDArray[np.int64]) -> None:
        widths = 1 + (gaps > Gap.NONE)
        self._places = 1 + widths.cumsum() - widths
        codes = np.full(1 + widths.sum(), ord(PARAGRAPH), "<u4")
        codes[self._places + 1] = _GAP_CODES[gaps]
        codes[self._places] = code_points(letters)
        self.text = codes.tobytes().decode("utf-32-le")
        self.ends = bytearray(len(codes))
        np.frombuffer(self.ends, np.uint8)[self._places] = boundaries
        self._rewritten: list[tuple[int, str]] = []

    def rewrite(self, start: int, letters: str) -> None:
        """Later rules read these letters in the place of as many others. Calls come in the order of the text."""
        self._rewritten.append((start, letters))

    def finish_rewriting(self) -> None:
        pieces, done = [], 0
        for start, letters in self._rewritten:
            pieces += [self.text[done:start], letters]
            done = start + len(letters)
        self.text, self._rewritten = "".join([*pieces, self.text[done:]]), []

    def boundaries(self) -> NDArray[np.int64]:
        return np.frombuffer(self.ends, np.uint8)[self._places].astype(np.int64)

    def before(self, start: int) -> int:
        """The place of the letter before this one."""
        return max(start - 1 - (self.text[start - 1] in GAPS), 0)

    def starts_sentence(self, start: int) -> bool:
        return self.text[start - 1] == PARAGRAPH or self.ends[self.before(start)] == _SENTENCE

    def join(self, start: int, end: int) -> None:
        """Make these letters part of the word around them."""
        self.ends[start - 1 : end] = bytes(end - start + 1)

    def token(self, start: int, end: int) -> None:
        self.ends[start : end - 1] = bytes(end - 1 - start)
        for edge in (start - 1, end - 1):
            self.ends[edge] = self.ends[edge] or _TOKEN

    def closing_token(self, start: int, end: int) -> None:
        """Make them a token. A sentence that ended inside it ends after it."""
        if _SENTENCE in self.ends[start:end]:
            self.ends[end - 1] = _SENTENCE
        self.token(start, end)

    def inner_token(self, start: int, end: int) -> None:
        """Make them a token that ends no sentence."""
        self.token(start, end)
        self.ends[end - 1] = _TOKEN

    def go_on(self, start: int, end: int) -> None:
        """No sentence ends after any of these letters."""
        self.ends[start:end] = self.ends[start:end].replace(b"\2", b"\1")

    def continue_with(self, start: int, end: int) -> None:
        """No sentence starts here."""
        self.go_on(self.before(start), start)

    def end_sentence(self, start: int, end: int) -> None:
        """A sentence ends after the last of these letters, and after no other."""
        self.go_on(start, end)
        self.ends[end - 1] = _SENTENCE

    def trail(self, start: int, end: int) -> None:
        """A sentence that ends before or among these letters takes them all, unless a line end parts them."""
        first = start if self.text[start - 1] in (LINE, PARAGRAPH) else self.before(start)
        if _SENTENCE in self.ends[first:end]:
            self.end_sentence(first, end)
