"""Which column of a table holds the text."""

import logging
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from gumun.errors import InputError, Place
from gumun.korean.hangul import HANGUL
from gumun.korean.marks import LAUGHS_AND_TEARS

log = logging.getLogger(__name__)
# The choice rests on the first rows, so that a table can stream.
SAMPLED_ROWS, SAMPLED_CHARACTERS = 1000, 2_000_000
VALUE = re.compile(
    r"[-+(₩$]?\d(?:[\d\s.,:/TZEe%)+년월일원-]|오[전후])*|(?i:n/?a|nan|null|none|[-?]|없음|미정|미상|무응답)"
)
_SENTENCE_END = re.compile(rf"[.!?~^{LAUGHS_AND_TEARS}]$|(?:[았었했있없한된이좋같]다|니다|[어아해네세예에군나까]요)$")


def plain_name(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def is_prose(cell: str) -> bool:
    return HANGUL.search(cell) is not None and (len(cell.split()) > 3 or _SENTENCE_END.search(cell.strip()) is not None)


def korean_share(cells: Sequence[str]) -> float:
    filled = [cell for cell in cells if cell.strip()]
    korean = (HANGUL.search(cell) and not (cell[0].isdigit() and VALUE.fullmatch(cell)) for cell in filled)
    return sum(map(bool, korean)) / max(len(filled), 1)


def first_rows(rows: Iterator[tuple[int, Any]]) -> list[Any]:
    """Takes a sample of bounded size from the start of (line number, row) pairs."""
    sample, size = [], 0
    for row in islice(rows, SAMPLED_ROWS):
        sample.append(row)
        if (size := size + len(str(row[1]))) > SAMPLED_CHARACTERS:
            break
    return sample


def choose_column(columns: Mapping[str, Sequence[str]], asked: str | None, source: str) -> str:
    """The column that was asked for, by name or number, or else the only one whose sampled cells hold Korean."""
    if asked is not None:
        found = [asked] if asked in columns else [name for name in columns if plain_name(name) == plain_name(asked)]
        if found := found or [name for number, name in enumerate(columns, 1) if str(number) == asked]:
            return found[0]
        raise InputError(Place(source), f"has no column {asked!r}; its columns are {_listed(columns, columns)}")
    shares = {name: korean_share(cells) for name, cells in columns.items()}
    # A stray word, such as the 합계 below the ids, does not make a column Korean.
    korean = [name for name in columns if shares[name] >= 0.5] or [name for name in columns if shares[name]]
    if len(korean) != 1:
        cause = "several columns hold Korean" if korean else "no column holds Korean in the first rows"
        raise InputError(Place(source), f"{cause}; choose one with --column: {_listed(korean or columns, columns)}")
    log.info("%s: parsing the column %r.", source, korean[0])
    return korean[0]


def _listed(names: Collection[str], columns: Mapping[str, Sequence[str]]) -> str:
    def shown(name: str) -> str:
        example = " ".join(next((cell for cell in columns[name] if cell.strip()), "")[:200].split())
        return f"{name!r} ({example[:20]}{'...' * (len(example) > 20)})" if example else repr(name)

    return ", ".join(map(shown, islice(names, 30))) + ", ..." * (len(names) > 30)
