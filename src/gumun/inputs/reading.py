"""Opens a file as whatever it is, and streams what is to be parsed."""

import io
import logging
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from itertools import chain
from pkgutil import resolve_name

from gumun.errors import InputError, Place
from gumun.inputs.binary import binary_kind, seekable
from gumun.inputs.formats import GIVEN, HEAD, NAMES, TABLES, Input, has_markdown, kind_by_content, kind_by_name
from gumun.inputs.html import TagRemover, read_page
from gumun.inputs.options import Reading
from gumun.inputs.passages import Passage, blocks
from gumun.text.files import decode, is_document, split_lines, tidy_lines
from gumun.treebank.blocks import Block
from gumun.treebank.conllu import split_blocks

log = logging.getLogger(__name__)
# With `lines` and `tokens` a line is one sentence, which cannot be cut.
MAX_LINE = 200_000
_AS_TEXT = ", which is too long for one sentence; --input text finds the sentences in it"
_READERS = {
    Input.csv: "delimited:read_delimited",
    Input.tsv: "delimited:read_delimited",
    Input.jsonl: "json_rows:read_json_rows",
    Input.workbook: "workbooks:read_workbook",
    Input.parquet: "parquet:read_parquet",
    Input.docx: "word:read_word",
    Input.pdf: "pdf:read_pdf",
    Input.hwp: "hwp:read_hwp",
}
# The parts of one running text, in order.
Text = Iterable[Passage]


@dataclass(frozen=True)
class Contents:
    """One of the three is given."""

    texts: Iterable[Text] = ()  # running texts, each in parts
    lines: Iterable[Passage] = ()  # a sentence each
    conllu: Iterable[Block] = ()


def read_file(stream: io.BufferedReader, source: str, reading: Reading) -> Contents:
    if is_document(stream):
        return _of_rows(_binary_records(stream, source, reading), source, reading)
    head, chunks = _with_head(decode(stream, source))
    kind = _kind(source, head, reading)
    if kind in TABLES:
        return _of_rows(_rows(chunks, source, kind, reading), source, reading)
    if not head:
        log.warning("%s is empty.", source)
    if kind == Input.conllu:
        return Contents(conllu=split_blocks(tidy_lines(chunks, source), source))
    if kind in (Input.lines, Input.tokens):
        return Contents(lines=_lines(chunks, source))
    return Contents(texts=[_running_text(chunks, kind)])


def _with_head(chunks: Iterator[str]) -> tuple[str, Iterator[str]]:
    first: list[str] = []
    size = 0
    while size < HEAD and (chunk := next(chunks, None)) is not None:
        first.append(chunk)
        size += len(chunk)
    return "".join(first)[:HEAD], chain(first, chunks)


def _kind(source: str, head: str, reading: Reading) -> Input:
    """`auto` stands for prose in which markup may be left."""
    if reading.kind not in (Input.auto, *GIVEN) or (reading.kind == Input.text and not reading.table_options):
        return reading.kind
    named = kind_by_name(source)
    if reading.table_options:
        kind = named or kind_by_content(head) or Input.csv
        if kind not in TABLES:
            raise InputError(Place(source), f"is {NAMES[kind]}, which has no columns; leave out --column")
        return kind
    kind = named or kind_by_content(head) or Input.auto
    if reading.kind != Input.auto:
        if kind != Input.auto:
            advice = "Add --column to take one column." if kind in TABLES else "Leave out --input to read it as that."
            log.warning("%s looks like %s, but each line is read as a sentence. %s", source, NAMES[kind], advice)
        return reading.kind
    if named is None and kind != Input.auto:
        log.info("%s is read as %s. To read it as prose, use --input text.", source, NAMES[kind])
    return kind


def _running_text(chunks: Iterable[str], kind: Input) -> Text:
    if kind == Input.text:
        return blocks(chunks)
    if kind == Input.html:
        return read_page(blocks(chunks, ("<", "\n", " ")))
    parts = blocks(chunks, ("\n\n", "\n", "<", " "))
    if kind == Input.subtitles:
        from gumun.inputs.subtitles import read_subtitles

        return read_subtitles(parts)
    if kind == Input.markdown:
        from gumun.inputs.markdown import read_markdown

        return read_markdown(parts)
    return map(TagRemover(), parts)


def _rows(chunks: Iterable[str], source: str, kind: Input, reading: Reading) -> Iterator[Passage]:
    return _reader(kind)(chunks, source, reading)


def _binary_records(stream: io.BufferedReader, source: str, reading: Reading) -> Iterator[Passage]:
    with seekable(stream, source) as file:
        yield from _reader(binary_kind(file, source))(file, source, reading)


def _reader(kind: Input) -> Callable[..., Iterator[Passage]]:
    """Imported when a file needs it, with its library."""
    return resolve_name(f"gumun.inputs.{_READERS[kind]}")


def _of_rows(rows: Iterable[Passage], source: str, reading: Reading) -> Contents:
    rows = _with_text(rows, source)
    if reading.kind in (Input.lines, Input.tokens):
        return Contents(lines=map(partial(_as_line, source=source), rows))
    clean: Callable[[Passage], Text] = (lambda cell: [cell]) if reading.kind == Input.text else without_markup
    return Contents(texts=map(clean, rows))


def _with_text(rows: Iterable[Passage], source: str) -> Iterator[Passage]:
    empty, first, any_row = 0, 0, False
    for passage in rows:
        any_row = True
        if passage.text.strip():
            yield passage
        elif passage.record:
            empty, first = empty + 1, first or int(passage.record.place.get("row", 0))
    if not any_row:
        log.warning("%s has no rows of data.", source)
    elif empty:
        log.warning(
            "%s: %s no text.", source, f"{empty} rows, from row {first} on, have" if empty > 1 else f"row {first} has"
        )


def without_markup(cell: Passage) -> Text:
    kind = Input.markdown if has_markdown(cell.text) else Input.auto
    if kind == Input.auto and len(cell.text) < HEAD:
        return [TagRemover()(cell)]
    return (replace(part, record=cell.record) for part in _running_text([cell.text], kind))


def _as_line(cell: Passage, source: str) -> Passage:
    if len(cell.text) > MAX_LINE and cell.record:
        raise InputError(
            Place(source), f"row {cell.record.place['row']} is longer than {MAX_LINE:,} characters{_AS_TEXT}"
        )
    return replace(cell, text=cell.text.replace("\n", " "))


def _lines(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    offset = 0
    for line in split_lines(chunks, source, MAX_LINE, _AS_TEXT):
        yield Passage(line, offset).part(line.startswith("\ufeff"))  # files that were joined with cat
        offset += len(line) + 1
