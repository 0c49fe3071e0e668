"""Numbers the sentences that come back from the workers, writes them, and says how far the work is."""

import logging
import time
from collections.abc import Iterable, Iterator
from typing import Any, TextIO

from gumun.bulk import Format
from gumun.bulk.jobs import Parsed
from gumun.pipeline import numbered

log = logging.getLogger(__name__)
PROGRESS_SECONDS = 10.0


def write(results: Iterable[Parsed], layout: Format, stream: TextIO) -> None:
    if layout == Format.html:
        from gumun.reports.trees import write_tree_page

        write_tree_page(numbered(sentence for _, sentence in _sentences(results)), stream)
        return
    document = None
    for number, (file, (before, after, row)) in enumerate(_sentences(results), 1):
        if row is not None and (file, row) != document:
            document, before = (file, row), f"# newdoc\n{before}"
        stream.write(before if after is None else f"{before}{number}{after}")


def _sentences(results: Iterable[Parsed]) -> Iterator[tuple[int, Any]]:
    for parsed in results:
        yield from ((parsed.file, sentence) for sentence in parsed.sentences)
        if parsed.error:
            raise parsed.error


def with_progress(results: Iterable[Parsed], files: int) -> Iterator[Parsed]:
    """A line every ten seconds at first and less often later, so that a night's log stays short."""
    began, wait, sentences = time.monotonic(), PROGRESS_SECONDS, 0
    for parsed in results:
        sentences += len(parsed.sentences)
        if (spent := time.monotonic() - began) >= wait:
            wait = spent + min(max(PROGRESS_SECONDS, spent / 10), 300)
            where = [f"file {parsed.file + 1:,} of {files:,}"] * (files > 1)
            if parsed.share is not None:
                where.append(f"{parsed.share:.0%} read")
            log.info(
                "%s",
                ", ".join([f"{sentences:,} sentence{'s' * (sentences != 1)} in {spent:.0f} s", *where]),
                extra={"template": None},
            )
        yield parsed
