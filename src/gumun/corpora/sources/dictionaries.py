"""The tables of a lexicon folder: dictionaries of words, and examples for their headwords."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path

from gumun.errors import InputError, Place
from gumun.files.finding import list_files
from gumun.korean.conjugation import CONJUGATIONS
from gumun.korean.hangul import is_syllable
from gumun.korean.lexicon import Entry
from gumun.korean.lexicon.readings import COARSE_TAGS
from gumun.korean.tagsets import find_tag
from gumun.text.lines import read_lines

_SUFFIXES = (".tsv", ".tsv.gz")


def read_tables(folder: Path, columns: Sequence[str], *, without: Sequence[str] = ()) -> Iterator[dict[str, str]]:
    """The rows of each table whose header has all of `columns` and none of `without`."""
    return (row for row, _, _ in _numbered_rows(folder, columns, without))


def _numbered_rows(
    folder: Path, columns: Sequence[str], without: Sequence[str] = ()
) -> Iterator[tuple[dict[str, str], str, int]]:
    for file in list_files([folder], _SUFFIXES):
        lines = read_lines(file)
        header = [name.lower() for name in _cells(next(lines, ""))]
        if "tag" not in header or not {"stem", "form"} & set(header):
            cause = f"needs a header with the columns tag, and stem or form, parted by tabs, but has {header[:8]}"
            raise InputError(Place(str(file), 1), cause)
        if set(columns) <= set(header) and not set(without) & set(header):
            for number, line in enumerate(lines, 2):
                if line.strip():
                    if len(cells := _cells(line)) != len(header):
                        cause = f"has {len(cells)} cells, but the header has {len(header)}"
                        raise InputError(Place(str(file), number), cause)
                    yield dict(zip(header, cells, strict=True)), str(file), number


def _cells(line: str) -> list[str]:
    return [cell.strip() for cell in line.split("\t")]


def read_lexicon(folder: Path) -> list[Entry]:
    """The words in Hangul of the tables that have `tag`, and `stem` or `form`. Affixes such as -답다 are left out."""
    rows = chain(_numbered_rows(folder, ("stem", "tag"), ("example",)), _numbered_rows(folder, ("form", "tag")))
    entries = {_entry(*row) for row in rows}
    if not (words := sorted(entry for entry in entries if entry.form and all(map(is_syllable, entry.form)))):
        raise InputError(Place(str(folder)), "holds no table of words with the columns tag, and stem or form")
    return words


def _entry(row: Mapping[str, str], file: str, line: int) -> Entry:
    entry = Entry(row.get("stem") or row.get("form", ""), row["tag"], row.get("conjugation", ""))
    if entry.tag not in COARSE_TAGS and find_tag(entry.tag) is None:
        raise InputError(Place(file, line), f"has the tag {entry.tag!r}, but needs a Sejong tag such as NNG or VV")
    if entry.conjugation not in ("", *CONJUGATIONS):
        cause = f"has the conjugation {entry.conjugation!r}, which is none of {', '.join(CONJUGATIONS)}"
        raise InputError(Place(file, line), cause)
    return entry
