"""Finds the text that a library gives in the source that it read, since libraries give no offsets."""

import re

from gumun.inputs.passages import PARAGRAPH, Passage, Run, join_runs

_REFERENCE = re.compile(r"&#?[\w.-]+;")
# Each outweighs those before it.
_GAPS = {"": 0, " ": 1, "\n": 2, PARAGRAPH: 3}


class Aligner:
    """Takes pieces of text in the order of the source, and places each at the first place that can be its own.

    So it never runs ahead of the library. What could be mistaken for a later piece, such as a comment, is skipped.
    """

    def __init__(self) -> None:
        # The part of the source that is not yet passed, which starts at `_offset`.
        self._source, self._offset, self._at, self._end = "", 0, 0, 0
        self._runs: list[Run] = []
        self._gap = ""

    def feed(self, source: str) -> None:
        self._source, self._offset = self._source[self._at :] + source, self._offset + self._at
        self._at, self._end = 0, len(self._source)

    def seek(self, start: int, end: int) -> None:
        """The next pieces are between these offsets."""
        self._at, self._end = max(self._at, start - self._offset), end - self._offset

    def skip(self, written: str) -> None:
        if (found := self._source.find(written, self._at, self._end)) >= 0:
            self._at = found + len(written)

    def gap(self, gap: str) -> None:
        if _GAPS[gap] > _GAPS[self._gap]:
            self._gap = gap

    def add(self, written: str, shown: str | None = None, after: str = "") -> None:
        """Put `shown` for the next `written`, which follows the last piece or one of the characters `after`."""
        source, at = self._source, self._at
        found = source.find(written, at, self._end)
        while after and found > at:
            before = found - 1
            while before >= at and source[before] not in after and source[before].isspace():
                before -= 1
            if before < at or source[before] in after:
                break
            found = source.find(written, found + 1, self._end)
        # What the library made up stands at the place that has been reached.
        start, self._at = (found, found + len(written)) if found >= 0 else (at, at)
        self._put(start, self._at, written if shown is None else shown)

    def add_at(self, offset: int, written: str, shown: str) -> None:
        """Where the library tells the place. If a reference such as `&amp;` is there, the text stands for that."""
        self._at = start = offset - self._offset
        reference = _REFERENCE.match(self._source, start)
        as_written = reference is None or written.startswith(reference.group())
        self._put(start, start + len(written if as_written else reference.group()), shown)  # type: ignore[union-attr]

    def _put(self, start: int, end: int, text: str) -> None:
        start, end = start + self._offset, end + self._offset
        if self._gap:
            self._runs.append((start, start, self._gap))
            self._gap = ""
        self._runs.append((start, end, text))

    def take(self) -> Passage:
        """The text that was added since the last call."""
        runs, self._runs = self._runs, []
        return Passage(*join_runs(runs)) if runs else Passage("")
