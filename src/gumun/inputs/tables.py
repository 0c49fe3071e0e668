"""From the rows of a table to the passages of its text column: where the header is, and which rows are data."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, zip_longest

from gumun.errors import InputError, Place
from gumun.inputs.columns import HANGUL, choose_column, first_rows, is_usual_name, korean_share, plain_name
from gumun.inputs.delimited import Cells
from gumun.inputs.passages import Passage, Record

log = logging.getLogger(__name__)
_LOWEST_HEADER = 30
_VALUE = re.compile(r"[-+(₩$]?\d[\d\s.,:/TZEe%)+-]*")
_SENTENCE_END = re.compile(r"[.!?~ㅋㅎㅠㅜ]$|(?:[았었했있없한된이좋같]다|니다|[어아해네세예에군나까]요)$")


def read_table(rows: Iterable[Cells], source: str, column: str | None) -> Iterator[Passage]:
    """A passage for each row, with or without text."""
    remaining = iter(rows)
    sample: list[Cells] = first_rows(remaining)
    if not sample:
        return
    at = find_header([row.cells for row in sample], column)
    if at is None:
        log.info("%s has no header, so its columns are numbered from 1.", source)
        header, data = [""] * Counter(len(row.cells) for row in sample).most_common(1)[0][0], sample
    else:
        header, data = sample[at].cells, sample[at + 1 :]
        if at:
            log.info("%s: the header is on line %d, and what is above it is left out.", source, sample[at].line)
    if not data:
        return
    names = _names(header)
    columns = {name: [row.cells[i] for row in data if i < len(row.cells)] for i, name in enumerate(names)}
    for row in data:  # before the choice of a column, which cells that have slipped would confuse
        _check_width(row, len(names), source)
    chosen = choose_column(columns, column, source)
    index = names.index(chosen)
    unnamed = {name for name, given in zip(names, header, strict=True) if not given.strip()}
    number = 0
    for row in chain(data, remaining):
        if at is not None and row.cells == header:  # files that were joined with cat
            continue
        _check_width(row, len(names), source)
        if len(row.cells) <= index and HANGUL.search("".join(row.cells)):
            cause = f"the row ends before the column {chosen!r}; a cell with a line end in it needs quotes around it"
            raise InputError(Place(source, row.line), cause)
        fields = dict(zip_longest(names, row.cells[: len(names)], fillvalue=""))
        text = fields.pop(chosen)
        if number or text.strip() or any(map(str.isalnum, "".join(row.cells))):  # not a row of dashes below the header
            number += 1
            kept = {name: cell.strip() for name, cell in fields.items() if name not in unnamed or cell.strip()}
            yield Passage(text, 0, Record({"row": number}, kept))


def _check_width(row: Cells, width: int, source: str) -> None:
    if len(row.cells) > width and any(cell.strip() for cell in row.cells[width:]):
        raise InputError(
            Place(source, row.line),
            f"the row has {len(row.cells)} cells, but the table has {width} columns; a cell with the separator in "
            "it needs quotes around it. If the file is no table, use --input text or --input lines",
        )


def _names(header: Sequence[str]) -> list[str]:
    """A column with no name has its number, and the second of two with one name has both."""
    names: dict[str, None] = {}
    for number, cell in enumerate(header, 1):
        name = " ".join(cell.split()) or str(number)
        while name in names:
            name = f"{name}.{number}"
        names[name] = None
    return list(names)


def find_header(rows: Sequence[Sequence[str]], asked: str | None = None) -> int | None:
    """The index of the row that names the columns, below any title; None if the table starts with its data."""
    filled = [sum(bool(cell.strip()) for cell in row) for row in rows]
    top = range(min(len(rows), _LOWEST_HEADER))
    if asked is not None and not asked.isdecimal():
        naming = [at for at in top if plain_name(asked) in map(plain_name, rows[at])]
        if naming:
            return max(naming, key=filled.__getitem__)
    usual = sorted(filled)[len(filled) // 2]
    best, best_signs = None, 0
    for at in top:
        # pandas leaves the name of its index empty.
        if filled[at] + (not rows[at][0].strip()) < usual or (filled[at] == 1 and usual > 1 and rows[at][0].strip()):
            continue
        signs = _signs_of_header(rows[at], rows[at + 1 : at + 50])
        if signs > best_signs:
            best, best_signs = at, signs
        elif best is not None or any(map(_is_prose, rows[at])):
            break
    return best


def _signs_of_header(row: Sequence[str], below: Sequence[Sequence[str]]) -> int:
    signs = against = 0
    for index, cell in enumerate(map(str.strip, row)):
        column = [other[index].strip() for other in below if index < len(other) and other[index].strip()]
        numeric = 2 * sum(_VALUE.fullmatch(other) is not None for other in column) > len(column)
        if _VALUE.fullmatch(cell) or column.count(cell) > 1:
            against += 1
        elif cell and _is_prose(cell):
            signs += numeric  # a survey names its columns by whole questions
            against += not numeric
        elif cell:
            signs += 2 * (is_usual_name(cell))
            signs += 2 * numeric + (not HANGUL.search(cell) and korean_share(column) > 0.5)
            signs += len(row) > 1 and bool(column) and all(map(_is_prose, column)) and " " not in cell
    return max(signs - against, 0)


def _is_prose(cell: str) -> bool:
    return HANGUL.search(cell) is not None and (len(cell.split()) > 3 or _SENTENCE_END.search(cell.strip()) is not None)
