"""A user dictionary of MeCab, with the columns of mecab-ko-dic."""

import re
from collections.abc import Iterable, Iterator, Sequence

from gumun.dictionary.lines import NUMBER, Analysis, Line, Row, Source, as_number, tidy
from gumun.dictionary.tables import read_lone_cell

_COST, _TAG, _MORPHEMES = 3, 4, 11
# A cost has 16 bits and the lowest wins. The score is this less the cost, so no cost makes an entry weak.
_HIGHEST_COST = 32767
# Each morpheme has a class of meaning after its tag, and in older files its place: 한국/NNP/지명+은행/NNG/*/1/1.
_AFTER_FORM = re.compile(r"/([A-Z]{2,7})(?:/[^+]*)?(?:\+|$)")
_TAGS = re.compile(r" ?[A-Za-z]+(?:\+[A-Za-z]+)* ?")


def is_mecab_row(cells: Sequence[str]) -> bool:
    """Whether the row starts with a term, two ids and a cost, which may be empty, and a tag: 별빛,,,,NNP."""
    if len(cells) <= _TAG or not _TAGS.fullmatch(cells[_TAG]):
        return False
    return all(cell.strip() in ("", "*") or NUMBER.fullmatch(cell.strip()) for cell in cells[1:_TAG])


def read_mecab(rows: Iterable[Row], source: Source) -> Iterator[Line]:
    for number, cells in rows:
        term = tidy(cells[0])
        if len(cells) <= _TAG or not cells[_TAG]:
            if rest := ",".join(filter(None, map(tidy, cells))):
                yield number, *read_lone_cell(rest, number, source), 0.0
            continue
        analysis: Analysis = (), (cells[_TAG],)
        if len(cells) > _MORPHEMES and "/" in cells[_MORPHEMES]:
            parts = _AFTER_FORM.split(cells[_MORPHEMES].strip())
            forms = tuple(map(tidy, parts[:-1:2]))
            if parts[-1] or not all(forms):
                raise source.mistake(number, "write the morphemes as 한국/NNP/*+은행/NNG/*")
            analysis = forms, tuple(parts[1::2])
        if not term:  # MeCab discards it too
            source.leave_out(number, "no term")
        else:
            cost = (cells[_COST] and as_number(cells[_COST])) or 0.0
            yield number, term, analysis, _HIGHEST_COST - cost if cost < _HIGHEST_COST else 0.0
