"""Plain text that knows where each of its characters stood, and the record that it came from."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

# A row or a JSON record is held in memory whole, so its characters have a limit.
MAX_RECORD = 10_000_000
# The deepest nesting of elements. A parser searches all open elements at each end tag.
MAX_DEPTH = 10_000
PARAGRAPH = "\n\n"
BLOCK_SIZE = 1 << 15
# A span of the source, and the text that stands for it.
Run = tuple[int, int, str]
# Where each character starts and ends in the source.
Spans = tuple[NDArray[np.int64], NDArray[np.int64]]


class Record(NamedTuple):
    """A row of a table, a message of a chat, or a paragraph of a file that has no offsets of its own."""

    # Where the record is, outermost first: {"sheet": "후기", "row": 3} or {"page": 2, "paragraph": 7}
    place: Mapping[str, int | str]
    fields: Mapping[str, Any]  # all but the text

    @property
    def name(self) -> str:
        """The place in words, without the file, for use in a message: `sheet 후기, row 3`."""
        return ", ".join(f"{key} {value}" for key, value in self.place.items() if key != "source")


@dataclass(frozen=True, slots=True)
class Passage:
    text: str
    # Its offset in the source if it is an unchanged slice of it; otherwise the span of each character.
    origin: int | Spans = 0
    record: Record | None = None

    @property
    def spans(self) -> Spans:
        if not isinstance(self.origin, int):
            return self.origin
        starts = np.arange(self.origin, self.origin + len(self.text))
        return starts, starts + 1

    def part(self, start: int, end: int | None = None) -> "Passage":
        origin = self.origin
        moved = origin + start if isinstance(origin, int) else (origin[0][start:end], origin[1][start:end])
        return Passage(self.text[start:end], moved, self.record)

    def edited(self, edits: Sequence[Run]) -> "Passage":
        """A copy with these spans replaced. They must be in order and must not overlap."""
        if not edits:
            return self
        runs: list[Run] = []
        done = 0
        for start, end, new in edits:
            runs += [(done, start, self.text[done:start]), (start, end, new)]
            done = end
        runs.append((done, len(self.text), self.text[done:]))
        text, (firsts, lasts) = join_runs(runs)
        starts, ends = self.spans
        return Passage(text, (starts[firsts], ends[lasts - 1]), self.record)

    def followed_by(self, other: "Passage") -> "Passage":
        if not self.text:
            return other
        text = self.text + other.text
        if (
            isinstance(self.origin, int)
            and isinstance(other.origin, int)
            and other.origin == self.origin + len(self.text)
        ):
            return replace(self, text=text)
        starts, ends = map(np.concatenate, zip(self.spans, other.spans, strict=True))
        return Passage(text, (starts, ends), self.record)


def join_runs(runs: Sequence[Run]) -> tuple[str, Spans]:
    """Joins the texts. Characters map one to one where a text is as long as its span; else each gets the whole span."""
    firsts, lasts, texts = zip(*runs, strict=True)
    starts, ends, lengths = np.array(firsts), np.array(lasts), np.array(list(map(len, texts)))
    as_long = (ends - starts == lengths).repeat(lengths)
    starts = starts.repeat(lengths) + as_long * (
        np.arange(lengths.sum()) - (lengths.cumsum() - lengths).repeat(lengths)
    )
    return "".join(texts), (starts, np.where(as_long, starts + 1, ends.repeat(lengths)))


def blocks(chunks: Iterable[str], cut_before: str = "\n ") -> Iterator[Passage]:
    """Slices of at most `BLOCK_SIZE`, whatever the chunks. `cut_before` lists where to cut, best character first."""

    def find_cut(text: str) -> int:
        return next((cut for mark in cut_before if (cut := text.rfind(mark)) > 0), len(text))

    def parts(offset: int = 0) -> Iterator[Passage]:
        for chunk in chunks:
            yield Passage(chunk, offset)
            offset += len(chunk)

    return recut(parts(), BLOCK_SIZE, find_cut)


def recut(parts: Iterable[Passage], size: int, find_cut: Callable[[str], int]) -> Iterator[Passage]:
    """Cuts the parts of one text anew into at most `size` characters, at the places that `find_cut` chooses.

    Where it finds no place and gives 0, it is shown twice as much.
    """
    pending, reach = Passage(""), size
    for part in parts:
        pending, done = pending.followed_by(part), 0
        while len(pending.text) - done > reach:
            if length := find_cut(pending.text[done : done + reach]):
                yield pending.part(done, done + length)
            done, reach = done + length, size if length else 2 * reach
        if done:
            pending = pending.part(done)
    if pending.text:
        yield pending
