"""CoNLL-U Plus, whose `# global.columns` line names its columns, as plain CoNLL-U.

A column that the file lacks is `_`, and one that CoNLL-U lacks becomes an item of MISC: `PARSEME:MWE=1:VID`.
"""

import re
from functools import lru_cache

from gumun.errors import InputError, Place
from gumun.treebank.notation.blocks import Block

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
HEADER = re.compile(r"[ \t]*#[^\S\n]*global\.columns[^\S\n]*=")
# A name is repeated in the MISC of every word, and a header is read again for every sentence.
MAX_NAME, MAX_COLUMNS = 60, 100
_SPELLINGS = {name: name for name in COLUMNS} | {"UPOSTAG": "UPOS", "XPOSTAG": "XPOS"}
_NAME = re.compile(f"[^|=,;]{{1,{MAX_NAME}}}")
# As UD escapes the value of SpacesAfter.
_ESCAPES = str.maketrans({"|": r"\p", "\\": r"\\"})
_UNIVERSAL_TAG = re.compile("ADJ|ADP|ADV|AUX|CCONJ|DET|INTJ|NOUN|NUM|PART|PRON|PROPN|PUNCT|SCONJ|SYM|VERB|X")


@lru_cache(16)
def column_names(header: str) -> tuple[str, ...]:
    names = header.partition("=")[2].split(maxsplit=MAX_COLUMNS)
    return tuple([_SPELLINGS.get(name.upper(), name) for name in names])


def is_comment(line: str, names: tuple[str, ...]) -> bool:
    """Where FORM comes first, the row of the word # has a tab between each two of its cells."""
    if not line.lstrip().startswith("#"):
        return False
    return len(names) < 2 or names[0] == "ID" or line.strip().count("\t") != len(names) - 1


def as_plain(block: Block, source: str) -> Block:
    """A block of `split_blocks` in the ten columns, and without a header that names others."""
    number, header = block[0]
    if not HEADER.match(header) or (names := column_names(header)) == COLUMNS:
        return block
    _check_names(names, Place(source, number))
    rows = {at: line.strip(" \t").split("\t") for at, line in block[1:] if not is_comment(line, names)}
    advice = f"if plain CoNLL-U starts here, put `# global.columns = {' '.join(COLUMNS)}` before it"
    plain = {}
    for count, (at, cells) in enumerate(rows.items(), 1):
        if len(cells) != len(names):
            cause = f"line {number} names {len(names)} tab-separated columns, but this row has {len(cells)}"
            raise InputError(Place(source, at), f"{cause}; {advice}" if len(cells) == len(COLUMNS) else cause)
        if "" in cells:
            raise InputError(Place(source, at), f"{names[cells.index('')]} is empty; write _ for no value")
        plain[at] = _plain_row({"ID": str(count)} | dict(zip(names, cells, strict=True)))
    if len(names) == len(COLUMNS) and _has_upos_in_plain_place(list(rows.values()), names):
        cause = f"UPOS stands fourth, and not where line {number} says; {advice}"
        raise InputError(Place(source, next(iter(rows))), cause)
    return [(at, plain.get(at, line)) for at, line in block[1:]]


def _check_names(names: tuple[str, ...], place: Place) -> None:
    if len(names) > MAX_COLUMNS or not all(map(_NAME.fullmatch, names)):
        cause = f"up to {MAX_COLUMNS} names of up to {MAX_NAME} characters, with only spaces between them"
        raise InputError(place, f"global.columns takes {cause}")
    if "FORM" not in names:
        raise InputError(place, "global.columns names no FORM, so the file has no words")
    if twice := next((name for name in names if names.count(name) > 1), None):
        raise InputError(place, f"global.columns names {twice} twice")


def _plain_row(cells: dict[str, str]) -> str:
    *first, misc = [cells.pop(name, "_") for name in COLUMNS]
    notes = [misc] * (misc != "_") + [f"{name}={v.translate(_ESCAPES)}" for name, v in cells.items() if v != "_"]
    return "\t".join([*first, "|".join(notes) or "_"])


def _has_upos_in_plain_place(rows: list[list[str]], names: tuple[str, ...]) -> bool:
    """A plain file that `cat` put after this one has no header, and may have as many columns."""

    def is_upos(column: int) -> bool:
        tags = [cells[column] for cells in rows if cells[column] != "_"]
        return bool(tags) and all(map(_UNIVERSAL_TAG.fullmatch, tags))

    if "UPOS" not in names or all(cells[names.index("UPOS")] == "_" for cells in rows):
        return False
    return is_upos(COLUMNS.index("UPOS")) and not is_upos(names.index("UPOS"))
