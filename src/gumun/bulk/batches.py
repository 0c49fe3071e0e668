"""Cuts files into batches that can be parsed apart. The cuts depend on the text alone, not on who parses it."""

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import TypeVar

from gumun.errors import InputError
from gumun.files.paths import source_name
from gumun.files.reading import open_input
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import Passage, recut
from gumun.inputs.reading import Contents, read_file
from gumun.pipeline import Pipeline
from gumun.treebank.notation.blocks import Block

Item = TypeVar("Item")
# The size of a batch in characters. It fits the pipeline's window, so that the pipeline does not cut it again.
BATCH = 28_000
# How many characters the model reads to find a sentence boundary at which to cut.
_PROBE = 1_600
_UP_TO_BLANK_LINE = re.compile(r".*\n[ \t]*\n", re.DOTALL)


@dataclass(frozen=True)
class Batch:
    """A part of one file. Only one of `texts`, `lines` and `conllu` is filled."""

    file: int
    source: str
    texts: Sequence[Passage] = ()
    lines: Sequence[Passage] = ()
    conllu: Sequence[Block] = ()
    # The share of the file that has been read, where that is known.
    share: float | None = None
    # Why the file could be read no further.
    error: InputError | None = None


def read_batches(paths: Iterable[str | Path], reading: ReadOptions, nlp: Pipeline) -> Iterator[Batch]:
    """Every file gives at least one batch, even an empty or unreadable one, so that it gets its output or error."""
    for number, path in enumerate(paths):
        empty = Batch(number, source_name(path))
        try:
            with open_input(path) as stream:
                batches = _of_file(read_file(stream, empty.source, reading), empty, nlp)
                yield replace(next(batches, empty), share=_share_read(stream, path))
                yield from (replace(batch, share=_share_read(stream, path)) for batch in batches)
        except InputError as error:
            yield replace(empty, error=error)


def _of_file(contents: Contents, empty: Batch, nlp: Pipeline) -> Iterator[Batch]:
    cut = partial(find_cut, nlp=nlp)
    passages = (passage for parts in contents.texts for passage in recut(parts, BATCH, cut))
    yield from (replace(empty, texts=texts) for texts in _grouped(passages, _size))
    yield from (replace(empty, lines=lines) for lines in _grouped(contents.lines, _size))
    yield from (replace(empty, conllu=blocks) for blocks in _grouped(contents.conllu, _size_of_rows))


def find_cut(text: str, nlp: Pipeline) -> int:
    """Where to cut a long text: at a paragraph in its second half, or else at a sentence boundary near its end."""
    if paragraphs := _UP_TO_BLANK_LINE.match(text, len(text) // 2):
        return paragraphs.end()
    for size in (_PROBE, len(text) // 2):
        first, margin = max(len(text) - size, 1), min(size, _PROBE) // 4
        starts = [first + start for start in nlp.sentence_starts(text[first:]) if margin < start < size - margin]
        if starts:
            # A boundary with a full stop and a line end is the least likely to be wrong.
            return max(starts, key=lambda start: (text[start - 2 : start] == ".\n", text[start - 1].isspace(), start))
    return max(text.rfind(" "), text.rfind("\n")) + 1 or len(text)


def _size(passage: Passage) -> int:
    """A row's other fields take memory too, so they count a little towards the batch."""
    return max(len(passage.text), 30) + (len(str(passage.record.fields)) // 50 if passage.record else 0)


def _size_of_rows(block: Block) -> int:
    """The size of a CoNLL-U sentence as text: a form is about a fifteenth of its line."""
    return sum(max(len(line) // 15, 4) for _, line in block)


def _grouped(items: Iterable[Item], size: Callable[[Item], int]) -> Iterator[list[Item]]:
    group: list[Item] = []
    total = 0
    try:
        for item in items:
            if group and total + size(item) > BATCH:
                yield group
                group, total = [], 0
            group.append(item)
            total += size(item)
    except InputError:  # the rows before a bad one are still parsed
        yield group
        raise
    if group:
        yield group


def _share_read(stream: io.BufferedReader, path: str | Path) -> float | None:
    try:
        return min(stream.tell() / Path(path).stat().st_size, 1.0)
    except (OSError, ZeroDivisionError):
        return None
