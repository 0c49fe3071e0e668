"""Opens a file as whatever it is, and streams what is to be parsed."""

import io
import logging
import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial, reduce
from itertools import chain
from pkgutil import resolve_name

from gumun.errors import InputError, Place
from gumun.files.reading import is_document, unpacked
from gumun.inputs.detection import find_kind, has_markdown, kind_by_name
from gumun.inputs.formats import BINARY, FORMATS, HEAD, MARKUP, PLAIN_TEXT, TABLES, Input
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import Passage, blocks
from gumun.runtime.installation import naming_what_to_install
from gumun.text.encodings import decode
from gumun.text.lines import split_lines, tidy_lines
from gumun.treebank.conllu import split_blocks
from gumun.treebank.notation.blocks import Block

log = logging.getLogger(__name__)
# With `lines` and `tokens` a line is one sentence, which cannot be cut.
MAX_LINE = 200_000
_AS_TEXT = ", which is too long for one sentence; --input text finds the sentences in it"
_COLOUR = re.compile(r"\x1b\[[0-9;]*+[mK]")
# The parts of one running text, in order.
Text = Iterable[Passage]


@dataclass(frozen=True)
class Contents:
    """What a file holds. Only one of the three fields is filled."""

    texts: Iterable[Text] = ()  # running texts, each in parts
    lines: Iterable[Passage] = ()  # a sentence each
    conllu: Iterable[Block] = ()


def read_file(stream: io.BufferedReader, source: str, reading: ReadOptions) -> Contents:
    stream = unpacked(stream, source)
    if is_document(stream):
        return _of_records(_binary_records(stream, source, reading), source, reading)
    head, chunks = _with_head(decode(stream, source, reading.encoding))
    kind = _kind(source, head, reading)
    _check_options(kind, source, reading)
    if not head and kind not in TABLES:
        log.warning("%s is empty.", source)
    if kind == Input.conllu:
        return Contents(conllu=split_blocks(tidy_lines(chunks, source), source))
    if kind in (Input.lines, Input.tokens):
        return Contents(lines=_lines(chunks, source))
    if kind in (Input.auto, Input.text):
        return Contents(texts=[blocks(chunks) if kind == Input.text else map(_without_colours, blocks(chunks))])
    if kind in MARKUP:
        return Contents(texts=[_of_markup(_reader(kind)(chunks, source), source, bool(head))])
    records = _reader(kind)(chunks, source, reading)
    return _of_records(_cleaned(records, kind, reading), source, reading)


def _reader(kind: Input) -> Callable[..., Iterator[Passage]]:
    return resolve_name(f"gumun.inputs.{FORMATS[kind].reader}")


def _of_markup(parts: Iterable[Passage], source: str, all_markup: bool) -> Iterator[Passage]:
    for part in parts:
        all_markup = all_markup and not part.text.strip()
        yield _without_colours(part)
    if all_markup:
        log.warning("%s has no text outside its markup. To parse it as it stands, use --input text.", source)


def _binary_records(stream: io.BufferedReader, source: str, reading: ReadOptions) -> Iterator[Passage]:
    from gumun.inputs.binary import binary_kind, seekable

    with naming_what_to_install(source), seekable(stream, source) as file:
        kind = binary_kind(file, source)
        if reading.kind not in (Input.auto, kind, *PLAIN_TEXT, *(TABLES if kind in TABLES else ())):
            raise InputError(Place(source), f"is {FORMATS[kind].name}; leave out --input {reading.kind}")
        _check_options(kind, source, reading)
        yield from _cleaned(_reader(kind)(file, source, reading), kind, reading)


def _with_head(chunks: Iterator[str]) -> tuple[str, Iterator[str]]:
    first: list[str] = []
    size = 0
    while size < HEAD and (chunk := next(chunks, None)) is not None:
        first.append(chunk)
        size += len(chunk)
    return "".join(first)[:HEAD], chain(first, chunks)


def _kind(source: str, head: str, reading: ReadOptions) -> Input:
    """The format to read a text file as. `Input.auto` is returned for plain prose."""
    if reading.kind in BINARY:
        raise InputError(Place(source), f"is text, not {FORMATS[reading.kind].name}; leave out --input {reading.kind}")
    if reading.kind == Input.subtitles and find_kind(source, head) == Input.sami:
        return Input.sami
    if reading.kind not in (Input.auto, *PLAIN_TEXT) or (reading.kind == Input.text and not reading.table_options):
        return reading.kind
    kind = find_kind(source, head)
    if reading.table_options:
        return kind or Input.csv
    if kind and reading.kind != Input.auto:
        advice = "Add --column to take one column." if kind in TABLES else "Leave out --input to read it as that."
        log.warning("%s looks like %s, but each line is read as a sentence. %s", source, FORMATS[kind].name, advice)
    elif kind and kind != kind_by_name(source):
        log.info("%s is read as %s. To read it as prose, use --input text.", source, FORMATS[kind].name)
    return kind if kind and reading.kind == Input.auto else reading.kind


def _check_options(kind: Input, source: str, reading: ReadOptions) -> None:
    for option in reading.table_options:
        if option not in (taken := FORMATS[kind].table_options):
            why = f"takes only {', '.join(taken)}" if taken else "has no columns"
            raise InputError(Place(source), f"is {FORMATS[kind].name}, which {why}; leave out {option}")


def _cleaned(records: Iterable[Passage], kind: Input, reading: ReadOptions) -> Iterable[Passage]:
    """Programs leave markup in a table's cells. What people typed in a document or a chat stands as it is."""
    return map(without_markup, records) if kind in TABLES and reading.kind not in PLAIN_TEXT else records


def without_markup(cell: Passage) -> Passage:
    if has_markdown(cell.text):
        with suppress(InputError):  # a cell that cannot be read as Markdown keeps its marks
            parts = _reader(Input.markdown)([cell.text], "")
            return replace(reduce(Passage.followed_by, parts, Passage("")), record=cell.record)
    if "<" in cell.text or "&" in cell.text:
        from gumun.inputs.markup.stray_html import without_html

        cell = without_html(cell)
    return _without_colours(cell)


def _without_colours(part: Passage) -> Passage:
    return part.edited([(*code.span(), "") for code in _COLOUR.finditer(part.text)]) if "\x1b" in part.text else part


def _of_records(records: Iterable[Passage], source: str, reading: ReadOptions) -> Contents:
    records = _with_text(records, source)
    if reading.kind in (Input.lines, Input.tokens):
        return Contents(lines=map(partial(_as_line, source=source), records))
    return Contents(texts=([record] for record in records))


def _with_text(records: Iterable[Passage], source: str) -> Iterator[Passage]:
    empty, first, any_record = 0, "", False
    for passage in records:
        any_record = True
        if passage.text.strip():
            yield passage
        elif passage.record:
            empty, first = empty + 1, first or passage.record.name
    if not any_record:
        log.warning("%s has no rows of data, and no text.", source)
    elif empty:
        log.warning("%s: %s no text.", source, f"{empty} rows, from {first} on, have" if empty > 1 else f"{first} has")


def _as_line(cell: Passage, source: str) -> Passage:
    if len(cell.text) > MAX_LINE and cell.record:
        raise InputError(Place(source), f"{cell.record.name} is longer than {MAX_LINE:,} characters{_AS_TEXT}")
    return cell


def _lines(chunks: Iterable[str], source: str) -> Iterator[Passage]:
    offset = 0
    for line in split_lines(chunks, source, MAX_LINE, _AS_TEXT):
        yield Passage(line, offset).part(line.startswith("\ufeff"))  # joined files have a BOM inside
        offset += len(line) + 1
