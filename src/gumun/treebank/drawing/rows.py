"""The rows of text below the tree of a figure."""

from collections.abc import Callable, Sequence

from gumun.errors import GumunError
from gumun.treebank.word import Word

_ROWS: dict[str, Callable[[Word], object]] = {
    "id": lambda word: word.id,
    "form": lambda word: word.form,
    "lemma": lambda word: word.whole_lemma,
    "morphemes": lambda word: "+".join(map(str, word.morphemes)),
    "upos": lambda word: word.upos,
    "xpos": lambda word: word.xpos,
    "feats": lambda word: word.feats,
    "probability": lambda word: None if word.probability is None else f"{word.probability:.2f}",
}
USUAL_ROWS = ("form", "lemma", "upos")


def chosen_rows(rows: str | Sequence[str] | None) -> tuple[str, ...]:
    """From a list, or from names between commas. A name with a capital is a key of MISC, as Gloss and Translit are."""
    names = tuple(name.strip() for name in (rows.split(",") if isinstance(rows, str) else rows or USUAL_ROWS))
    for name in names:
        if name not in _ROWS and not name[:1].isupper():
            raise GumunError(f"a figure has no row {name!r}; choose {', '.join(_ROWS)} or a key of MISC such as Gloss")
    return names


def cells_of(words: Sequence[Word], rows: Sequence[str]) -> list[list[str]]:
    """For each word, its text in each row. A row that no word fills is left out."""
    filled = [own for name in rows if any(own := [_cell(word, name) for word in words])]
    if words and not filled:
        raise GumunError(f"no word of the sentence that starts with {words[0].form} has {' or '.join(rows)}")
    return [list(cells) for cells in zip(*filled, strict=True)]


def _cell(word: Word, row: str) -> str:
    value = _ROWS[row](word) if row in _ROWS else word.get_misc(row)
    return "" if value is None or (value == "_" and row != "form") else str(value)
