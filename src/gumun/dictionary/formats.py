"""Settles a dictionary's format, once, and hands the file to that format's reader."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

from gumun.dictionary.kiwi import has_sign_of_kiwi, read_kiwi
from gumun.dictionary.lines import Line, Row, Source, tidy
from gumun.dictionary.mecab import is_mecab_row, read_mecab
from gumun.dictionary.tables import SAMPLED_ROWS, is_header, read_table
from gumun.files.formats import suffix_of
from gumun.files.reading import is_document, open_input, unpacked
from gumun.inputs.binary import binary_kind, seekable
from gumun.inputs.formats import Input
from gumun.text.encodings import decode
from gumun.text.lines import split_lines

_LONGEST_LINE = 10_000
_MOST_LINES_OF_A_ROW = 50
_NO_ENTRY = ("#", "```", "sep=")


def read_dictionary(path: str | Path, source: Source) -> Iterator[Iterable[Line]]:
    """The lines of each sheet, or of a text file. `source` names the sheet while it is read."""
    with open_input(path) as packed:
        if not is_document(stream := unpacked(packed, source.file)):
            yield from _read_text(list(split_lines(decode(stream, source.file), source.file, _LONGEST_LINE)), source)
            return
        with seekable(stream, source.file) as file:
            if binary_kind(file, source.file) != Input.workbook:
                raise source.mistake(0, "is a document, not a dictionary; save its terms as text, CSV or a workbook")
            from gumun.inputs.tables.workbooks import read_sheets

            for name, rows in read_sheets(file, source.file):
                source.name = f"{source.file}, sheet {name!r}" if name else source.file
                yield _read_rows(rows, source)


def _read_text(lines: Sequence[str], source: Source) -> Iterator[Iterable[Line]]:
    """Two files that were joined, one with tabs and one with commas, are each read in their own format."""
    first = _separator(lines, source) or _usual_separator(source)
    second = _separator([line for line in lines if first not in line], source)
    parts = {first: lines}
    if second is not None:
        moved = [second in line and first not in line for line in lines]
        parts[first] = ["" if is_moved else line for line, is_moved in zip(lines, moved, strict=True)]
        parts[second] = [line if is_moved else "" for line, is_moved in zip(lines, moved, strict=True)]
    for separator, own in parts.items():
        if separator == "\t" and _is_kiwi(own, source):
            yield read_kiwi(own, source)
        else:
            yield _read_rows(_split_rows(own, separator, source), source)


def _is_kiwi(lines: Sequence[str], source: Source) -> bool:
    """Kiwi has no header, and its tags come second. gumun's format may look the same, so a further sign is needed."""
    rows = [list(map(tidy, line.split("\t"))) for line in _sample(lines, "\t")]
    if any(is_header(cells, source) for cells in rows) or 2 * sum(source.is_analysis(c[1]) for c in rows) < len(rows):
        return False
    return suffix_of(source.file) == ".dict" or has_sign_of_kiwi(lines)


def _read_rows(rows: Iterable[Row], source: Source) -> Iterable[Line]:
    rows = iter(rows)
    top = list(islice(rows, SAMPLED_ROWS))
    fitting = [at for at, (_, cells) in enumerate(top) if is_mecab_row(cells) and cells[0]]
    if not fitting or 2 * len(fitting) < len(top) - fitting[0]:
        return read_table(chain(top, rows), source)
    # MeCab has no header, but a spreadsheet may have given it one.
    return chain(read_table(top[: fitting[0]], source), read_mecab(chain(top[fitting[0] :], rows), source))


def _sample(lines: Iterable[str], mark: str) -> list[str]:
    marked = (line for line in lines if mark in line and mark in line.rstrip() and not line.startswith(_NO_ENTRY))
    return list(islice(marked, SAMPLED_ROWS))


def _separator(lines: Sequence[str], source: Source) -> str | None:
    """The mark that most often has a tag or the name of a column beside it, and so not the comma of 1,000원."""

    def votes(mark: str) -> int:
        split = (_quoted_row([line], mark, source) or (line.split(mark), 0) for line in _sample(lines, mark))
        rows = ([tidy(cell).strip('"') for cell in cells] for cells, _ in split if len(cells) > 1)
        return sum(
            any(map(source.is_analysis, filter(None, cells))) or is_header(cells, source) or is_mecab_row(cells)
            for cells in rows
        )

    counts = {mark: votes(mark) for mark in dict.fromkeys(_usual_separator(source) + "\t,;|")}
    return max(counts, key=counts.__getitem__) if any(counts.values()) else None


def _usual_separator(source: Source) -> str:
    return "," if suffix_of(source.file) == ".csv" else "\t"


def _split_rows(lines: Sequence[str], separator: str, source: Source) -> Iterator[Row]:
    done = 0
    for number, line in enumerate(lines, 1):
        if number <= done or not (line := line.removeprefix("\ufeff").strip(" ")):
            continue
        cells = line.split(separator)
        if line.lstrip().startswith(_NO_ENTRY) and not _only_looks_like_a_comment(cells, source):
            continue
        if quotes := line.count('"'):
            own = lines[number - 1 : number + _MOST_LINES_OF_A_ROW] if quotes % 2 else (line,)
            cells, more = _quoted_row(own, separator, source) or (cells, 0)
            if quotes == 1 and cells[0].startswith('"'):
                raise source.mistake(number, "a quoted term is not closed on its line")
            done = number + more
        yield number, cells


def _only_looks_like_a_comment(cells: Sequence[str], source: Source) -> bool:
    """#살아있다 with a tag is a term, and a header may start with a column of numbers named #."""
    if cells[0].strip() == "#":
        return is_mecab_row(cells) or is_header(list(map(tidy, cells)), source)
    return cells[0][1:2].isalnum() and any(source.is_analysis(tidy(cell)) for cell in cells[1:] if cell)


def _quoted_row(lines: Sequence[str], separator: str, source: Source) -> tuple[list[str], int] | None:
    """The cells and how many further lines they take. None if the quotes belong to the term, as in "푸른 별" 문고."""
    trimmed = lines if len(lines) == 1 else (line.removeprefix("\ufeff").rstrip(" ") + "\n" for line in lines)
    reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True, strict=True)
    try:
        cells = next(reader)
    except csv.Error:
        return None
    if not (further := lines[1 : reader.line_num]):
        return cells, 0
    # A stray quote must not take the entries below it into its cell.
    inside = (line.partition('"')[0].split(separator)[1:] for line in further)
    return None if any(map(source.is_analysis, filter(None, chain.from_iterable(inside)))) else (cells, len(further))
