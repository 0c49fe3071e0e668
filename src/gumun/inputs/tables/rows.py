"""From the rows of a table to the passages of its text column: where the header is, and which rows are data."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, compress, dropwhile, zip_longest
from typing import NamedTuple

from gumun.errors import InputError, Place
from gumun.inputs.options import ReadOptions
from gumun.inputs.passages import Passage, Record
from gumun.inputs.tables.columns import VALUE, choose_column, first_rows, is_prose, plain_name
from gumun.korean.hangul import HANGUL

log = logging.getLogger(__name__)
_LOWEST_HEADER = 30
# These tell a header from a first row where nothing else does, as in a table of two Korean columns.
USUAL_NAME = re.compile(
    r"(?i)\s*(?:(?:id|no|text|document|sentence|content|body|review|comment|title|label|question|answer|korean|ko"
    r"|번호|텍스트|문장|내용|본문|원문|번역문|리뷰|후기|댓글|제목|질문|답변|응답|의견|소감|발화|한국어|라벨|분류|평점|날짜"
    r"|작성자|이름|고객|상품|문의|name|user|date)s?[\s_]?){1,3}\d?\s*"
)
# A survey names its columns by whole questions.
_QUESTION = re.compile(r"(?:\?|세요|십시오|니까|[나가까]요)\W*(?:\(.*\))?$")
_CODE = re.compile(r"(?=.*\d)[!-~]+")


class Formula(str):
    """The text of a spreadsheet formula whose result was not saved."""


class Cells(NamedTuple):
    line: int
    cells: list[str]


def read_table(rows: Iterable[Cells], source: str, reading: ReadOptions, *, grid: bool = False) -> Iterator[Passage]:
    """A passage for each row, with or without text. In a `grid`, such as a sheet, no cell can slip out of place."""
    header, remaining = _split_header(rows, source, reading)
    if not (sample := first_rows(remaining)):
        return
    widths = Counter(len(row.cells) for row in sample)
    width = max(len(header), *widths) if grid else len(header) or widths.most_common(1)[0][0]
    names = _names(header, width)
    for row in sample:  # checked first, since a bad row would mislead the choice of column
        if not grid:
            _check_width(row, width, source)
        elif reading.column is None:
            check_values(row.cells, Place(source, row.line), ", or name another --column")
    columns = zip_longest(names, *(row.cells[:width] for row in sample), fillvalue="")
    chosen = choose_column({name: cells for name, *cells in columns}, reading.column, source)
    index, named = names.index(chosen), dict.fromkeys(compress(names, map(str.strip, header)), "")
    for number, row in enumerate(chain(sample, remaining), 1):
        if not grid:
            _check_width(row, width, source)
        if not grid and len(row.cells) <= index and HANGUL.search("".join(row.cells)):
            cause = f"the row ends before the column {chosen!r}; a cell with a line end in it needs quotes around it"
            raise InputError(Place(source, row.line), cause)
        text = row.cells[index] if index < len(row.cells) else ""
        check_values([text], Place(source, row.line))
        if reading.column is None and not text.strip() and any(map(is_prose, row.cells)):
            raise InputError(Place(source, row.line), f"the row's text is not in {chosen!r}; choose with --column")
        filled = compress(enumerate(row.cells), map(str.strip, row.cells))
        fields = named | {names[at] if at < width else str(at + 1): cell.strip() for at, cell in filled}
        fields.pop(chosen, None)
        yield Passage(text, 0, Record({"row": number}, fields))


def check_values(cells: Sequence[str], place: Place, advice: str = "") -> None:
    for cell in cells:
        if isinstance(cell, Formula):
            raise InputError(place, f"the formula {cell[:40]} has no stored value; save the file from Excel{advice}")


def _check_width(row: Cells, width: int, source: str) -> None:
    if any(map(str.strip, row.cells[width:])):
        cause = f"the row has {len(row.cells)} cells, but the table has {width} columns; a cell with the separator in "
        advice = "it needs quotes around it. If the file is no table, use --input text or --input lines"
        raise InputError(Place(source, row.line), cause + advice)


def _names(header: Sequence[str], width: int) -> list[str]:
    """A column with no name has its number, and the second of two with one name has both."""
    names: dict[str, None] = {}
    for number, cell in zip_longest(range(1, width + 1), header, fillvalue=""):
        name = " ".join(str(cell).split()) or str(number)
        while name in names:
            name = f"{name}.{number}"
        names[name] = None
    return list(names)


def _split_header(rows: Iterable[Cells], source: str, reading: ReadOptions) -> tuple[list[str], Iterator[Cells]]:
    """The names of the columns, if the table has any, and the rows of data."""
    remaining = dropwhile(lambda row: row.line < (reading.header or 0), rows)
    sample = first_rows(remaining)
    if reading.header and (not sample or sample[0].line != reading.header):
        raise InputError(Place(source, reading.header), "no row starts here, so --header cannot name this line")
    at = 0 if reading.header else _find_header(sample, source, reading.column) if reading.header is None else None
    if at is None:
        return [], chain(sample, remaining)
    if at:
        log.info("%s: the header is on line %d, and the title above it is left out.", source, sample[at].line)
    header = sample[at].cells  # joined files repeat it further down
    return header, (row for row in chain(sample[at + 1 :], remaining) if row.cells != header)


def _find_header(sample: Sequence[Cells], source: str, asked: str | None) -> int | None:
    """The index of the header, if a row plainly is one. Only a title, which fills fewer cells, may stand above it."""
    rows = [[cell.strip() for cell in row.cells] for row in sample[: 2 * _LOWEST_HEADER]]
    filled = [sum(map(bool, row)) for row in rows]
    votes = [header_votes(row, rows[at + 1 :], asked) for at, row in enumerate(rows[:_LOWEST_HEADER])]
    usual = sorted(filled or [0])[len(filled) // 2]
    # One cell in a wider table is a title, unless the table has two columns: pandas gives its index no name.
    eligible = [at for at in range(len(votes)) if filled[at] > 1 or len(rows[at]) >= usual <= 2]
    if not eligible:
        return None
    best = max(eligible, key=lambda at: (votes[at], filled[at]))
    above = zip(rows[:best], filled, strict=False)
    titles = (n == 1 < usual or (n < filled[best] and not any(map(is_prose, row))) for row, n in above)
    if votes[best] > 0 and all(titles):
        return best
    if max(filled) == 1:  # one column: parsing its name is harmless, but dropping a text is not
        ends_like_name = " " not in rows[0][0] and USUAL_NAME.fullmatch(rows[0][0][-2:])  # 민원내용
        return 0 if votes[0] > 0 or (ends_like_name and any(is_prose(row[0]) for row in rows)) else None
    # The rows above the best candidate are no title, so it needs more than one vote to be named.
    best = best if votes[best] > 1 else eligible[0]
    if votes[best] < 0:
        return None
    cause = f"this row may be a header or data; say --header {sample[best].line}, or --header 0 for none"
    raise InputError(Place(source, sample[best].line), cause)


def header_votes(row: Sequence[str], below: Sequence[Sequence[str]], asked: str | None = None) -> int:
    """Positive for a likely header: cells unlike their column (별점 above numbers) less those like it (a1 above a2)."""
    if asked is not None and not asked.isdecimal() and plain_name(asked) in map(plain_name, row):
        return len(row) + 1
    korean = [cell for cell in row if HANGUL.search(cell) and not USUAL_NAME.fullmatch(cell)]
    # 후기 is a name beside 상품명, but may be a label beside 배송 빠름.
    only_names = not any(" " in cell or is_prose(cell) for cell in korean)
    votes, below = [], [other for other in below if other != row] or below
    for at, cell in compress(enumerate(row), row):
        column = [other[at] for other in below if at < len(other) and other[at]]
        values, codes = (2 * sum(map(bool, map(kind.fullmatch, column))) > len(column) for kind in (VALUE, _CODE))
        foreign = not korean and cell.isascii() and len(cell.split()) < 4 and any(map(HANGUL.search, column))
        if VALUE.fullmatch(cell) or cell in column or (codes and not values and _CODE.fullmatch(cell)):
            votes.append(-1)
        elif values or foreign or (only_names and (USUAL_NAME.fullmatch(cell) or (codes and cell in korean))):
            votes.append(1)
        elif is_prose(cell) and not _QUESTION.search(cell):
            votes.append(-1)
    return sum(votes) if votes else -any(map(is_prose, row))
