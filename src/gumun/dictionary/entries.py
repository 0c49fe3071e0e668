"""Reads a dictionary as gumun, Excel, Kiwi, MeCab or Komoran would have it."""

import csv
import logging
import re
import unicodedata
from collections.abc import Collection, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from gumun.dictionary.tags import known_kind, model_tag
from gumun.errors import InputError, Place
from gumun.files.formats import suffix_of
from gumun.files.paths import source_name
from gumun.inputs.delimited import Cells
from gumun.inputs.passages import Passage
from gumun.inputs.reading import without_markup
from gumun.inputs.workbooks import read_sheets
from gumun.text.conjugation import FINAL_LETTERS, spell_eojeol
from gumun.text.files import decode, is_document, open_input, split_lines
from gumun.text.letters import without_invisible
from gumun.text.segmentation import MAX_WORD_LETTERS
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.tagsets import ENDINGS, PARTICLES, PREDICATES, common_tag

log = logging.getLogger(__name__)
_LONGEST_LINE = 10_000
_LOWEST_HEADER = 10
_TERM_NAMES = re.compile(r"단어|용어|표제어|표층형|형태소?|어휘|키워드|terms?|words?|form|surface|entry|keywords?")
_TAG_NAMES = re.compile(r"(?:품사|태그|분석|(?:[ux]?pos|tags?|analysis|part.of.speech)[ _-]?)+")
_NUMBER = re.compile(r"[-+]?\d*\.?\d+(?:e[-+]?\d+)?|\*|", re.IGNORECASE)
# MeCab adds a field to each morpheme, and Kiwi its place: 한국/NNP/*, 사귀/VV[0:2].
_TAGGED = re.compile(r"(.+?)/([A-Za-z][\w-]*)(?:/[^+/]*|\[\d+:\d+\])?(?:\s*\+\s*|$)")
_LIKE_A_TAG = re.compile(r"[a-z]{2,4}|[A-Z]{2,4}")
_MAYBE_MARKUP = re.compile(r"[<&\x1b]|\*\*")
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f\x7f]")
_FORM = "write a term, then a tab or a comma, then a tag or morphemes such as 한국/nq+은행/ncn"


class Entry(NamedTuple):
    place: Place
    term: str
    morphemes: list[Morpheme]
    # Kiwi's mark that a stem is irregular.
    irregular: bool
    # Kiwi and MeCab weigh several analyses of a term against each other, so a second is no mistake there.
    weighed: bool


class _OfNoUseError(Exception):
    """A line that only another analyser can use."""


def read_entries(path: str | Path, tags: Collection[str]) -> Iterator[Entry]:
    """A mistake is refused. A line that is right in its own format but of no use here gets a notice."""
    source = source_name(path)
    rows = _rows(path, source, tags)
    top = list(islice(rows, _LOWEST_HEADER))
    header = next((at for at, row in enumerate(top) if _is_header(row.cells, at, tags)), None)
    columns = None
    if header is not None:
        if header:
            log.info("%s: the header is on line %d, and what is above it is left out.", source, top[header].line)
        elif sum(map(bool, top[0].cells)) == 1:
            log.info("%s: the first line is taken as a header. If it is a term, give it a tag.", source)
        columns, top = _named_columns(top[header].cells), top[header + 1 :]
    count = 0
    for line, cells in chain(top, rows):
        try:
            yield _entry(cells, columns, tags, Place(source, line))
            count += 1
        except _OfNoUseError as cause:
            log.warning("%s: %s, so the line is left out.", Place(source, line), cause)
    if not count:
        log.warning("%s holds no entry.", source)


def _rows(path: str | Path, source: str, tags: Collection[str]) -> Iterator[Cells]:
    with open_input(path) as stream:
        if is_document(stream):
            for _, rows in read_sheets(stream, source):
                yield from (Cells(line, list(map(_tidy, cells))) for line, cells in rows)
            return
        separator = "," if suffix_of(source) == ".csv" else None
        for number, line in enumerate(split_lines(decode(stream, source), source, _LONGEST_LINE), 1):
            line = unicodedata.normalize("NFC", line.removeprefix("\ufeff"))
            if line.strip(" \t,;") and not line.lstrip().startswith(("#", "```", "sep=")):
                separator = _separator(line, tags) or separator
                if '"' in line and line.lstrip().startswith('"') and line.count('"') % 2:
                    raise InputError(Place(source, number), "a quoted term is not closed on its line")
                if any(cells := list(map(_tidy, _split(line, separator)))):
                    yield Cells(number, cells)


def _tidy(cell: str) -> str:
    if _MAYBE_MARKUP.search(cell):
        cell = without_markup(Passage(cell)).text
    return " ".join(without_invisible(_CONTROL.sub("", unicodedata.normalize("NFC", cell))).split())


def _split(line: str, separator: str | None) -> list[str]:
    if '"' in line:
        return next(csv.reader([line], delimiter=separator or "\t", skipinitialspace=True))
    return line.split(separator) if separator else [line]


def _separator(line: str, tags: Collection[str]) -> str | None:
    """A comma separates if a tag or the name of a column stands beside it, and so not in 1,000원."""
    if "\t" in line.strip("\t"):
        return "\t"
    for mark in ",;|":
        cells = [cell.strip() for cell in _split(line, mark)] if mark in line else []
        named = any(_TAG_NAMES.fullmatch(cell.lower()) or _TERM_NAMES.fullmatch(cell.lower()) for cell in cells)
        if len(cells) > 1 and (named or any(_is_analysis(cell, tags) for cell in cells[1:])):
            return mark
    return None


def _is_header(cells: Sequence[str], index: int, tags: Collection[str]) -> bool:
    filled = [cell.lower() for cell in cells if cell]
    if len(filled) == 1:
        return index == 0 and _TERM_NAMES.fullmatch(filled[0]) is not None
    if any(_is_analysis(cell, tags) or _NUMBER.fullmatch(cell) for cell in cells if cell):
        return False
    return any(_TAG_NAMES.fullmatch(cell) for cell in filled[1:]) or any(map(_TERM_NAMES.fullmatch, filled))


def _named_columns(header: Sequence[str]) -> tuple[int, int | None]:
    """Those of the term and of its tag."""
    names = [cell.lower() for cell in header]
    tag = next((at for at, name in enumerate(names) if _TAG_NAMES.fullmatch(name)), None)
    others = [at for at, name in enumerate(names) if name and at != tag]
    return next((at for at in others if _TERM_NAMES.fullmatch(names[at])), others[0]), tag


def _is_analysis(text: str, tags: Collection[str]) -> bool:
    """A tag of any set, or morphemes with their tags."""
    return text in tags or known_kind(text) is not None or bool(_pairs(text))


def _pairs(analysis: str) -> list[tuple[str, str]]:
    found = list(_TAGGED.finditer(analysis)) if "/" in analysis else []
    return [(pair[1], pair[2]) for pair in found] if "".join(pair[0] for pair in found) == analysis else []


def _term_and_analysis(
    cells: list[str], columns: tuple[int, int | None] | None, tags: Collection[str], place: Place
) -> tuple[str, str]:
    if columns is not None:
        term, analysis = (cells[at] if at is not None and at < len(cells) else "" for at in columns)
        others = [cell for cell in cells if cell != term and _is_analysis(cell, tags)] if columns[1] is None else []
        return term, analysis or next(iter(others), "")
    if len(cells) >= 5 and all(map(_NUMBER.fullmatch, cells[1:4])) and cells[4]:
        # MeCab: the term, two ids, a cost and the tag; the morphemes of a compound or an inflected form come last.
        return cells[0], cells[11] if len(cells) > 11 and _pairs(cells[11]) else cells[4]
    filled = [cell for cell in cells if cell]
    words = [cell for cell in filled if not _NUMBER.fullmatch(cell)]
    if len(words) < 2:
        if words and filled[0] != words[0] and _is_analysis(words[0], tags):
            return filled[0], words[0]  # a term that is a number
        if words and not cells[0] and _is_analysis(words[0], tags):
            return "", words[0]
        return _in_one_cell(words[0] if words else filled[0], tags, place)
    analysis = next((cell for cell in words[1:] if _is_analysis(cell, tags)), "")
    if not analysis and _is_analysis(words[0], tags):
        return words[1], words[0]
    return words[0], analysis or words[1]


def _in_one_cell(cell: str, tags: Collection[str], place: Place) -> tuple[str, str]:
    """아보카도 ncn, 아보카도/ncn, or a term alone."""
    words = cell.split()
    if len(words) > 2 and _NUMBER.fullmatch(words[-1]) and _is_analysis(words[-2], tags):
        words.pop()  # Kiwi's score
    slash = next((at for at, word in enumerate(words) if "/" in word), 0)
    pairs = _pairs(" ".join(words))
    # TCP/IP is a term, but 아보카도/xyz has a tag that is wrong.
    if pairs and (pairs[-1][1] in tags or known_kind(pairs[-1][1]) or not cell.isascii()):
        own = _pairs(" ".join(words[slash:]))
        if slash and (len(own) > 1 or own[0][0] == "".join(words[:slash])):
            return " ".join(words[:slash]), " ".join(words[slash:])
        return spell_eojeol(pairs), " ".join(words)
    term, last = " ".join(words[:-1]), words[-1]
    if term and (last in tags or (len(last) > 1 and last.isascii() and known_kind(last))):
        return term, last
    if term and not term.isascii() and _LIKE_A_TAG.fullmatch(last):
        raise InputError(place, f"{last!r} is no tag; if it is part of the term, add a tab and a tag")
    if re.search(r"[^\W\d][,;|]|[,;|][^\W\d]", cell) and not cell.isascii():
        raise InputError(place, f"give one term on each line: {_FORM}")
    return cell, ""


def _entry(cells: list[str], columns: tuple[int, int | None] | None, tags: Collection[str], place: Place) -> Entry:
    term, analysis = _term_and_analysis(cells, columns, tags, place)
    if not term and not any(map(str.isalnum, "".join(cells))):
        raise _OfNoUseError("there is no term")
    if not term:
        raise InputError(place, f"the term is missing; {_FORM}")
    pairs = _pairs(analysis) or [(term, analysis or "고유명사")]
    if len(pairs) == 1 and "+" in pairs[0][1] and all(map(known_kind, pairs[0][1].split("+"))):
        raise _OfNoUseError(f"{term} has several tags but not the morphemes that they belong to")
    if term.endswith("$") and len(pairs) == 1 and pairs[0][0] != term:
        raise _OfNoUseError("this is a rule of Kiwi's, not a term")
    morphemes = []
    for form, given in pairs:
        if (tag := model_tag(given, tags)) is None:
            if not re.fullmatch(r"[\w-]+", given):
                raise InputError(place, _FORM)
            raise InputError(place, f"this model has no tag {given!r}; its tags are {' '.join(sorted(tags))}")
        morphemes.append(Morpheme(form.translate(FINAL_LETTERS), tag))
    weighed = len(cells) > 2 and any(cell and _NUMBER.fullmatch(cell) for cell in cells[1:])
    if weighed and common_tag(morphemes[0].tag) in PARTICLES | ENDINGS:
        raise _OfNoUseError(f"{term} is a particle or an ending, but an entry applies at the start of a word")
    if len(term.replace(" ", "")) > MAX_WORD_LETTERS:
        raise _OfNoUseError(f"the term is longer than a word can be, which is {MAX_WORD_LETTERS} letters")
    if (
        common_tag(morphemes[-1].tag) in PREDICATES and len(term) > 1 and term.endswith("다")
    ):  # as a dictionary cites it
        term, morphemes[-1] = term[:-1], morphemes[-1]._replace(form=morphemes[-1].form.removesuffix("다"))
    return Entry(place, term, morphemes, "-I" in pairs[-1][1], weighed)
