"""Finds the text that a library gives in the source that it read, since libraries give no offsets."""

import re
from collections.abc import Iterable, Iterator

from gumun.errors import InputError, Place
from gumun.inputs.passages import PARAGRAPH, Passage, Run, join_runs

# The most characters of the source that are held at a time. A picture in a page takes millions.
MAX_HELD = 50_000_000
_REFERENCE = re.compile(r"&#?[\w.-]+;")
# The kinds of whitespace between two pieces, weakest first. Where several meet, the strongest stays.
_GAPS = {"": 0, " ": 1, "\n": 2, PARAGRAPH: 3}


class Aligner:
    """Takes pieces of text in the order of the source, and puts each at the first place that can be its own.

    The caller must `skip` markup that could be mistaken for a later piece, such as a comment.
    """

    def __init__(self, source: str = "") -> None:
        self.line = 1  # the first line of the part that `following` gave last
        self._source, self._offset, self._at, self._end = source, 0, 0, len(source)
        self._runs: list[Run] = []
        self._gap, self._started = "", False

    def following(self, parts: Iterable[Passage], name: str) -> Iterator[str]:
        """Passes the source on to the library. Parts grow while no text is found, so that copying stays linear."""
        remaining = (part.text for part in parts)
        for text in remaining:
            held = self._source[self._at :]
            if len(held) > MAX_HELD:
                raise InputError(Place(name, self.line), f"{MAX_HELD:,} characters of markup have had no text in them")
            while len(text) < len(held) // 4 and (more := next(remaining, "")):
                text += more
            self._source, self._offset, self._at, self._end = held + text, self._offset + self._at, 0, len(held + text)
            yield text
            self.line += text.count("\n")

    def seek(self, start: int, end: int) -> None:
        """The next pieces are between these offsets."""
        self._at, self._end = max(self._at, start - self._offset), end - self._offset

    def _advance(self, written: str, after: str) -> int:
        """Moves past the next `written`, which must follow the last piece or `after` if given. Returns its start."""
        source, at = self._source, self._at
        found = source.find(written, at, self._end)
        while after and found > at and source[max(at, found - 200) : found].rstrip()[-1:] not in after:
            found = source.find(written, found + 1, self._end)
        if found < 0:  # text that is not in the source is put at the current place
            return at
        self._at = found + len(written)
        return found

    def skip(self, *markup: str, after: str = "") -> None:
        for written in markup:
            self._advance(written, after)

    def gap(self, gap: str) -> None:
        if _GAPS[gap] > _GAPS[self._gap]:
            self._gap = gap

    def add(self, written: str, shown: str | None = None, after: str = "") -> None:
        self._put(self._advance(written, after), self._at, written if shown is None else shown)

    def add_at(self, offset: int, written: str, shown: str) -> None:
        """Adds text whose offset the library gives. If a reference such as `&amp;` is there, the text spans it."""
        self._at = start = offset - self._offset
        if (reference := _REFERENCE.match(self._source, start)) and not written.startswith(reference.group()):
            written = reference.group()
        self._put(start, start + len(written), shown)

    def _put(self, start: int, end: int, text: str) -> None:
        start, end = start + self._offset, end + self._offset
        if self._gap and self._started:
            self._runs.append((start, start, self._gap))
        self._runs.append((start, end, text))
        self._gap, self._started = "", True

    def take(self) -> Passage:
        """The text that was added since the last call."""
        runs, self._runs = self._runs, []
        return Passage(*join_runs(runs)) if runs else Passage("")
