"""One JSON array, with an object for each row on a line of its own."""

from collections.abc import Iterable
from typing import TextIO

from gumun.bulk.jobs import Job, Parsed
from gumun.bulk.tables.spool import spooled
from gumun.treebank.notation.fields import to_json


def write_json_array(results: Iterable[Parsed], job: Job, stream: TextIO) -> None:
    with spooled(results, job) as table:
        header, between = table.header, "\n"
        stream.write("[")
        for shared, rows in table.blocks():
            for row in rows:
                stream.write(between + to_json(dict(zip(header, (*shared, *row), strict=True))))
                between = ",\n"
        stream.write("\n]\n")
