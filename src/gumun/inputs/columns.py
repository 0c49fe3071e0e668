"""Which column of a table holds the text."""

import logging
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

from gumun.errors import InputError, Place

log = logging.getLogger(__name__)
# The choice rests on the first rows, so that a table can stream.
SAMPLED_ROWS, SAMPLED_CHARACTERS = 1000, 2_000_000
HANGUL = re.compile("[가-힣ㄱ-ㅣ\u1100-\u11ff]")
# These tell a header from a first row where nothing else does, as in a table of two Korean columns.
_USUAL_NAMES = re.compile(
    r"(?:^|[\s_])(?:id|no|text|document|sentence|content|body|review|comment|title|label|question|answer|ko|korean)s?\d?$"
    r"|(?:번호|텍스트|문장|내용|본문|원문|번역문|리뷰|후기|댓글|제목|질문|답변|응답|의견|발화|한국어|라벨|분류|평점|날짜|작성자)\d?$"
)


def plain_name(name: str) -> str:
    return unicodedata.normalize("NFKC", name).strip().casefold()


def is_usual_name(cell: str) -> bool:
    return len(cell) < 40 and len(cell.split()) < 3 and _USUAL_NAMES.search(plain_name(cell)) is not None


def first_rows(rows: Iterator[tuple[int, Any]]) -> list[Any]:
    """Of rows that come with their line."""
    sample, size = [], 0
    for row in rows:
        sample.append(row)
        size += len(str(row[1]))
        if len(sample) == SAMPLED_ROWS or size > SAMPLED_CHARACTERS:
            break
    return sample


def choose_column(columns: Mapping[str, Sequence[str]], asked: str | None, source: str) -> str:
    """The one that was asked for, by its name or number, or else the one whose sampled cells hold Korean."""
    if asked is not None:
        names = list(columns)
        found = [asked] if asked in columns else [name for name in names if plain_name(name) == plain_name(asked)]
        if found or (asked.isdecimal() and 1 <= int(asked) <= len(names)):
            return found[0] if found else names[int(asked) - 1]
        raise InputError(Place(source), f"has no column {asked!r}; its columns are {_listed(names, columns)}")
    shares = {name: korean_share(cells) for name, cells in columns.items()}
    # A stray word, such as the 합계 below the ids, does not make a column Korean.
    korean = [name for name in columns if shares[name] >= 0.5] or [name for name in columns if shares[name]]
    if not korean:
        cause = f"no column holds Korean in the first rows; choose one with --column: {_listed(columns, columns)}"
        raise InputError(Place(source), cause)
    if len(korean) > 1:
        cause = f"several columns hold Korean; choose one with --column: {_listed(korean, columns)}"
        raise InputError(Place(source), cause)
    log.info("%s: parsing the column %r.", source, korean[0])
    return korean[0]


def korean_share(cells: Sequence[str]) -> float:
    filled = [cell for cell in cells if cell.strip()]
    return sum(HANGUL.search(cell) is not None for cell in filled) / max(len(filled), 1)


def _listed(names: Collection[str], columns: Mapping[str, Sequence[str]]) -> str:
    def shown(name: str) -> str:
        example = " ".join(next((cell for cell in columns[name] if cell.strip()), "")[:200].split())
        return f"{name!r} ({example[:20]}{'...' * (len(example) > 20)})" if example else repr(name)

    return ", ".join(map(shown, list(names)[:30])) + ", ..." * (len(names) > 30)
