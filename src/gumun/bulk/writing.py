"""Numbers the sentences that come back from the workers, writes them, and says how far the work is."""

import logging
import time
from collections.abc import Callable, Iterable, Iterator
from itertools import count, groupby
from pkgutil import resolve_name
from typing import IO, Any

from gumun.bulk import FIGURES, TABLES, Format
from gumun.bulk.jobs import Job, Parsed, Part, parts_of
from gumun.errors import InputError
from gumun.inputs.passages import PARAGRAPH
from gumun.treebank.document import numbered
from gumun.treebank.notation.spacing import NEW_DOCUMENT, joined

log = logging.getLogger(__name__)
PROGRESS_SECONDS = 10.0


def write(results: Iterable[Parsed], job: Job, stream: Any) -> None:
    """The stream takes bytes if the format is binary."""
    if job.layout == Format.conllu:
        _write_conllu(results, stream, job.named)
        return
    parts = (part for _, part in parts_of(results))
    if job.layout in TABLES:
        table_writer(job.layout)(results, job, stream)
    elif job.layout == Format.html:
        from gumun.reports.trees import write_tree_page

        write_tree_page(numbered(sentence for part in parts for sentence in part.sentences), stream)
    elif job.layout in FIGURES:
        from gumun.treebank.drawing import figures

        stream.write(figures.FIGURES[job.layout]((sentence for part in parts for sentence in part.sentences), job.rows))
    elif job.layout == Format.brackets:
        stream.writelines(tree for part in parts for tree in part.sentences)
    else:
        lines = ((part.sent_id, line) for part in parts for line in part.sentences)
        for number, (sent_id, line) in enumerate(lines, 1):
            stream.write(line.replace("null", f'"{number}"', 1) if sent_id is None else line)  # sent_id comes first


def table_writer(layout: Format) -> Callable[[Iterable[Parsed], Job, IO[Any]], None]:
    """The writer is imported only now, so that other formats do not need its library."""
    return resolve_name(f"gumun.bulk.tables.{TABLES[layout]}")


def _write_conllu(results: Iterable[Parsed], stream: IO[str], named: bool) -> None:
    """Each row of a table starts a new document, and so does each of several files."""
    numbers = count(1)
    errors: list[InputError] = []

    def before_any_error() -> Iterator[tuple[Parsed, Part]]:
        """Holds back an error, since a sentence is written only once the whitespace after it is known."""
        try:
            yield from parts_of(results)
        except InputError as error:
            errors.append(error)

    def pieces(parts: Iterable[tuple[Parsed, Part]]) -> Iterator[tuple[str, str]]:
        paragraph = None
        for _, (sentences, record, _, gaps) in parts:
            if paragraph and record.place["paragraph"] != paragraph:
                yield PARAGRAPH, ""
            paragraph = record.place.get("paragraph")
            for gap, conllu in zip(gaps, sentences, strict=False):
                yield gap, f"# sent_id = {next(numbers)}\n{conllu}"
            yield gaps[-1], ""

    for (_, row, from_text), parts in groupby(before_any_error(), _document):
        if from_text:
            stream.writelines(joined(pieces(parts), NEW_DOCUMENT if row or named else ""))
            continue
        for (_, part), number in zip(parts, numbers, strict=False):
            stream.write(f"# sent_id = {number}\n" * (part.sent_id is None) + part.sentences[0])
    if errors:
        raise errors[0]


def _document(result: tuple[Parsed, Part]) -> tuple[int, object, bool]:
    """What the parts of one document share: the file, the row if any, and whether they were text."""
    parsed, (_, record, _, gaps) = result
    return parsed.file, "row" in record.place and record.place, bool(gaps)


def with_progress(results: Iterable[Parsed], files: int) -> Iterator[Parsed]:
    """A line every ten seconds at first and less often later, so that a night's log stays short."""
    began, wait, sentences = time.monotonic(), PROGRESS_SECONDS, 0
    for parsed in results:
        sentences += sum(len(part.sentences) for part in parsed.parts)
        if (spent := time.monotonic() - began) >= wait:
            wait = spent + min(max(PROGRESS_SECONDS, spent / 10), 300)
            facts = [f"{sentences:,} sentence{'s' * (sentences != 1)} in {spent:.0f} s"]
            if files > 1:
                facts.append(f"file {parsed.file + 1:,} of {files:,}")
            if parsed.share is not None:
                facts.append(f"{parsed.share:.0%} read")
            log.info("%s", ", ".join(facts), extra={"template": None})
        yield parsed
