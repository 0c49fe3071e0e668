"""Keeps a table's rows on disk until all are known, since the last record may still add a column or change a type."""

import pickle
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import IO, Any

from gumun.bulk.jobs import Job, Parsed, Part, parts_of
from gumun.errors import InputError, Place
from gumun.treebank.formats.table_rows import Row, columns_of, names_beside
from gumun.treebank.notation.fields import PLACES, SURROGATE, as_text

# Excel's limit. Without one, records that each have keys of their own would make a table of quadratic size.
MAX_COLUMNS = 16_384


class UnfitError(Exception):
    """The output format cannot hold this result."""


class Table:
    """The columns are the file and place, the input's other fields, `sent_id`, and then the analysis."""

    def __init__(self, job: Job, file: IO[bytes]) -> None:
        self.own = columns_of(job.unit, job.phrases)
        self._places = {"source": None} if job.named else {}
        self.fields: dict[str, None] = {}
        self._file, self._parts = file, 0

    def add(self, part: Part) -> None:
        place, fields = part.record
        self._places.update(dict.fromkeys(place))
        self.fields.update(dict.fromkeys(fields))
        if len(self._places) + len(self.fields) + 1 + len(self.own) > MAX_COLUMNS:
            raise UnfitError(f"the table would have over {MAX_COLUMNS:,} columns; use --format jsonl")
        pickle.dump(part, self._file)
        self._parts += 1

    @property
    def places(self) -> list[str]:
        return [key for key in ("source", *PLACES) if key in self._places]

    @property
    def header(self) -> list[str]:
        places, own = (names_beside(names, self.fields) for names in (self.places, ["sent_id", *self.own]))
        return [*places, *self.fields, *own]

    def blocks(self, convert: Callable[[Any], Any] = lambda value: value) -> Iterator[tuple[list[Any], list[Row]]]:
        """For each sentence, the cells that stand before each of its rows, passed through `convert`, and the rows."""
        self._file.seek(0)
        places, number = self.places, 0
        for _ in range(self._parts):
            sentences, (place, fields), sent_id, _ = pickle.load(self._file)
            shared = list(map(convert, [*map(place.get, places), *map(fields.get, self.fields)]))
            for rows in sentences:
                number += 1
                yield [*shared, number if sent_id is None else convert(sent_id)], rows


@contextmanager
def spooled(results: Iterable[Parsed], job: Job, check: Callable[[Part], None] = lambda part: None) -> Iterator[Table]:
    """`check` sees each part as it arrives, so that what the format cannot hold ends the parsing at once."""
    with tempfile.TemporaryFile() as file:
        table = Table(job, file)
        for parsed, part in parts_of(results):
            try:
                if part.sentences:
                    check(part)
                    table.add(part)
            except UnfitError as error:
                place = part.record.name
                raise InputError(Place(parsed.source), f"{place}: {error}" if place else str(error)) from None
        yield table


def require_whole_characters(part: Part) -> None:
    """Refuses a lone surrogate, which the fields of JSON input can hold and UTF-8 cannot."""
    for name, value in (*part.record.place.items(), *part.record.fields.items()):
        if half := SURROGATE.search(f"{name}{as_text(value)}"):
            cause = f"half of a character, U+{ord(half.group()):04X}, which only json and jsonl output can hold"
            raise UnfitError(f"the column {name!r} has {cause}")
