"""gumun's own format and spreadsheets: a column of terms, perhaps one of tags, and any others."""

import logging
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import NamedTuple

from gumun.dictionary.lines import (
    HOW_TO_WRITE,
    NUMBER,
    WEAK,
    Analysis,
    Line,
    Row,
    Source,
    as_number,
    split_analysis,
    tidy,
)
from gumun.korean.conjugation import spell_eojeol

log = logging.getLogger(__name__)
SAMPLED_ROWS = 200
_LOWEST_HEADER = 10
_TERM_NAMES = re.compile(
    r"단어|용어|표제어|표층형|형태소?|어휘|키워드|terms?|words?|form|surface|entry|keywords?", re.I
)
_TAG_NAMES = re.compile(r"(?:(?:품사|태그|분석|[ux]?pos|tags?|analysis|part.of.speech)[ _-]?)+", re.I)
_LIKE_A_TAG = re.compile(r"[a-z]{2,4}|[A-Z]{2,4}")
_MAY_HAVE_A_TAG = re.compile(r"[,;|/]| [A-Za-z]")
_SEPARATOR = re.compile(r" ?[,;|] ?")
_SEVERAL_TERMS = re.compile(r"[^\W\d][,;|]|[,;|][^\W\d]")
_PROPER_NOUN: Analysis = (), ("고유명사",)


class Columns(NamedTuple):
    term: int
    tag: int | None
    # Whether a header names several columns. Then a term is taken as it stands, and not searched for a tag.
    named: bool = False


def read_table(rows: Iterable[Row], source: Source) -> Iterator[Line]:
    rows = iter(rows)
    top = [(number, list(map(tidy, cells))) for number, cells in islice(rows, SAMPLED_ROWS)]
    top = [row for row in top if any(row[1])]
    at = next((at for at, (_, cells) in enumerate(top[:_LOWEST_HEADER]) if is_header(cells, source, at)), None)
    if at is None:
        return _read_rows(chain(top, rows), _find_columns(top, source), source)
    above, (number, header), below = top[:at], top[at], top[at + 1 :]
    if above and _is_title(above, source):
        log.info("%s: the header is on line %d, and what is above it is taken as a title.", source.name, number)
        above = []
    columns = _named_columns(header, below, source)
    lines: list[Line] = [*_read_rows(above, _find_columns(above, source), source)]
    if not any(map(_TAG_NAMES.fullmatch, header)) and _TERM_NAMES.fullmatch(header[columns.term]):
        # 용어 may be a header or the first term. Kept as a weak common noun, it does no harm either way.
        lines.append((number, header[columns.term], ((), ("명사",)), WEAK))
    return chain(lines, _read_rows(chain(below, rows), columns, source))


def is_header(cells: Sequence[str], source: Source, index: int = 1) -> bool:
    """Whether the row names the columns. One name alone, such as 단어, counts only if the row's `index` is 0."""
    filled = [cell for cell in cells if cell]
    if len(filled) == 1:
        return index == 0 and _TERM_NAMES.fullmatch(filled[0]) is not None
    if not any(map(_TAG_NAMES.fullmatch, filled[1:])) and not any(map(_TERM_NAMES.fullmatch, filled)):
        return False
    return not any(source.is_analysis(cell) or NUMBER.fullmatch(cell) for cell in filled)


def _is_title(rows: Sequence[Row], source: Source) -> bool:
    """Whether the rows above a header are a title. With a tag or several single words, they are a list of terms."""
    filled = [[cell for cell in cells if cell] for _, cells in rows]
    words = sum(len(cells) == 1 and cells[0].isalpha() for cells in filled)
    return words < 2 and not any(source.is_analysis(cell) for cells in filled for cell in cells[1:])


def _named_columns(header: Sequence[str], rows: Sequence[Row], source: Source) -> Columns:
    tag = next((at for at, name in enumerate(header) if _TAG_NAMES.fullmatch(name)), None)
    term = next((at for at, name in enumerate(header) if _TERM_NAMES.fullmatch(name)), None)
    if tag is None:
        tag = _column_of_tags(rows, source, besides=term)
    return Columns(_column_of_terms(rows, tag) if term is None else term, tag, named=any(header[1:]))


def _find_columns(rows: Sequence[Row], source: Source) -> Columns:
    tag = _column_of_tags(rows, source)
    term = _column_of_terms(rows, tag)
    # If no column has known tags, the word after the term is taken for one, so that 서울,NNQ is refused.
    words = [at for _, cells in rows for at, cell in enumerate(cells) if at > term and cell and as_number(cell) is None]
    return Columns(term, min(words, default=None) if tag is None else tag)


def _column_of_tags(rows: Sequence[Row], source: Source, besides: int | None = None) -> int | None:
    """The column with the most tags. The first column loses a tie, since a tag's name such as 명사 can be a term."""
    counts = Counter(
        at
        for _, cells in rows
        if sum(map(bool, cells)) > 1 or not cells[0]
        for at, cell in enumerate(cells)
        if cell and at != besides and source.is_analysis(cell)
    )
    return max(counts, key=lambda at: (counts[at], at > 0, -at), default=None)


def _column_of_terms(rows: Sequence[Row], tag: int | None) -> int:
    """The first column that holds words. One before the tags is preferred, and of those one with Korean."""
    filled = [(at, cell) for _, cells in rows for at, cell in enumerate(cells) if cell and at != tag]
    if tag is not None:
        filled = [(at, cell) for at, cell in filled if at < tag] or filled
        korean = [(at, cell) for at, cell in filled if not cell.isascii()]
        filled = korean if korean and min(korean)[0] < tag else filled
    return min(((as_number(cell) is not None, at) for at, cell in filled), default=(False, int(tag == 0)))[1]


def _read_rows(rows: Iterable[Row], columns: Columns, source: Source) -> Iterator[Line]:
    term_at, tag_at, named = columns
    tags: dict[str, Analysis] = {}  # the tags met so far, so that each is tidied and looked up only once
    for number, cells in rows:
        width = len(cells)
        term = tidy(cells[term_at]) if term_at < width else ""
        given = cells[tag_at] if tag_at is not None and tag_at < width else ""
        analysis = tags.get(given)
        if analysis is None and (given := tidy(given)):
            analysis = split_analysis(given)
            if analysis is None and source.is_tag(given):
                analysis = tags[given] = (), (given,)
        elif analysis is None and term and not named and (width == 1 or (width == 2 and cells[1].isdigit())):
            term, analysis = read_lone_cell(term, number, source)
        if not (term and analysis):
            filled = [cell for cell in map(tidy, cells) if cell]
            if is_header(filled, source) and any(map(_TAG_NAMES.fullmatch, filled)):  # two tables were joined
                term_at, tag_at, named = _named_columns(list(map(tidy, cells)), (), source)
                continue
            if not term and not any(map(str.isalnum, "".join(filled))):  # a rule, as Markdown draws it
                continue
            term, analysis = _without_tag(term, given, filled, named, number, source)
        score = _score(cells[term_at + 1 :]) if width > 2 else None
        # A term with # may be a line that was commented out, so it gets a score, which lets it disagree with another.
        yield number, term, analysis, 0.0 if score is None and term[:1] == "#" else score


def _score(cells: Sequence[str]) -> float | None:
    """The first number among the cells, but at most zero: a higher one may be a count or a rank, and no score."""
    for cell in cells:
        if NUMBER.fullmatch(cell):
            return min(as_number(cell) or 0.0, 0.0)
    return None


def _without_tag(
    term: str, given: str, filled: Sequence[str], named: bool, number: int, source: Source
) -> tuple[str, Analysis]:
    """The term and analysis of a row that lacks either in its column, as when it is indented or cells are missing."""
    words = [cell for cell in filled if as_number(cell) is None]
    if named:
        return term, ((), (given,)) if given else _PROPER_NOUN
    if len(words) > 1 and (tag := next((cell for cell in words[1:] if source.is_analysis(cell)), None)):
        return term or words[0], split_analysis(tag) or ((), (tag,))
    if term and given in words:
        return term, ((), (given,))
    if not term and (not words or source.is_analysis(words[0])):
        return "", _PROPER_NOUN
    return read_lone_cell(term or words[0], number, source)


def read_lone_cell(cell: str, number: int, source: Source) -> tuple[str, Analysis]:
    """A term alone, or with its tag after a slash, a space or a separator that the rest of the file does not use."""
    if not _MAY_HAVE_A_TAG.search(cell):
        return cell, _PROPER_NOUN
    term, _, tag = cell.partition("/")
    if term.isalpha() and source.is_tag(tag):  # the commonest kind, and quick to tell
        return term, ((), (tag,))
    term, *others = _SEPARATOR.split(cell)
    if others and source.is_analysis(others[0]):
        return term, split_analysis(others[0]) or ((), (others[0],))
    words = cell.split()
    if len(words) > 2 and NUMBER.fullmatch(words[-1]) and source.is_analysis(words[-2]):
        words.pop()  # Kiwi's score
    analysis = split_analysis(" ".join(words))
    # TCP/IP and 입/출력 are terms, but 아보카도/xyz has a tag that is wrong.
    if analysis and (source.is_tag(tag := analysis[1][-1]) or (tag.isascii() and tag.isalpha() and not cell.isascii())):
        slash = next(at for at, word in enumerate(words) if "/" in word)
        own = split_analysis(" ".join(words[slash:]))
        if slash and own and (len(own[0]) > 1 or own[0][0] == "".join(words[:slash])):
            return " ".join(words[:slash]), own
        return spell_eojeol(zip(*analysis, strict=True)), analysis
    term, last = " ".join(words[:-1]), words[-1]
    if term and (last in source.tags or (len(last) > 1 and last.isascii() and source.is_tag(last))):
        return term, ((), (last,))
    if term and not term.isascii() and _LIKE_A_TAG.fullmatch(last):
        raise source.mistake(number, f"{last!r} is no tag; if it is part of the term, add a tab and a tag")
    if _SEVERAL_TERMS.search(cell) and not cell.isascii():
        raise source.mistake(number, f"give one term on each line: {HOW_TO_WRITE}")
    return cell, _PROPER_NOUN
