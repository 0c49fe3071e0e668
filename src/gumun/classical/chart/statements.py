"""The layout that grammar and lexicon files share: `heading: text`, continued on indented lines."""

from collections.abc import Collection, Iterator
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from gumun.errors import InputError, Place
from gumun.files.paths import source_name
from gumun.text.lines import MAX_CHARACTERS, read_lines
from gumun.treebank.notation.blocks import MAX_LINES

FORMAT_VERSION = 1


class Line(NamedTuple):
    place: Place
    text: str

    def known(self, name: str, names: Collection[str], what: str) -> str:
        """Returns the name if it is one of `names`, and otherwise raises an error that suggests the closest."""
        if name in names:
            return name
        close = get_close_matches(name, names, 1)
        hint = f"did you mean {close[0]!r}?" if close else f"known are: {' '.join(names) or 'none so far'}"
        raise InputError(self.place, f"unknown {what} {name!r}; {hint}")


class Statement(NamedTuple):
    heading: Line
    # What follows the colon, then each indented line.
    body: list[Line]

    def words(self) -> Iterator[tuple[Line, str]]:
        return ((line, word) for line in self.body for word in line.text.split())


def read_statements(path: str | Path) -> list[Statement]:
    """Every statement but `version`, which is checked here. `#` starts a comment."""
    statements: list[Statement] = []
    size = 0
    for number, raw in enumerate(read_lines(path), 1):
        place, text = Place(source_name(path), number), raw.partition("#")[0].rstrip()
        size += len(raw)
        if size > MAX_CHARACTERS or number > MAX_LINES:
            raise InputError(place, f"the file is longer than {MAX_CHARACTERS:,} characters or {MAX_LINES:,} lines")
        if not text:
            continue
        if not text[0].isspace():
            heading, _, rest = text.partition(":")
            statements.append(Statement(Line(place, " ".join(heading.split())), [Line(place, rest.strip())]))
        elif statements:
            statements[-1].body.append(Line(place, text.strip()))
        else:
            raise InputError(place, "an indented line continues a statement, but none comes before it")
    for statement in statements:
        if statement.heading.text == "version" and [word for _, word in statement.words()] != [str(FORMAT_VERSION)]:
            raise InputError(statement.heading.place, f"this gumun reads only `version: {FORMAT_VERSION}`")
    return [statement for statement in statements if statement.heading.text != "version"]
