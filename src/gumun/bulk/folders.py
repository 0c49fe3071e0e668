"""Writes an output for each input into a folder. A rerun parses only the inputs whose output is missing or stale."""

import hashlib
import logging
import pickle
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing
from itertools import groupby
from pathlib import Path

from gumun.bulk import BINARY
from gumun.bulk.jobs import Job, Parsed
from gumun.bulk.sources import Source
from gumun.bulk.writing import write
from gumun.errors import GumunError, InputError
from gumun.files.ledger import file_digest
from gumun.files.own_folder import OwnFolder, TakenError
from gumun.files.paths import STANDARD_STREAM
from gumun.inputs.options import ReadOptions
from gumun.runtime import VERSION

log = logging.getLogger(__name__)


class OutputFolder:
    """An output is skipped if it is unchanged, and was made from the same bytes with the same model and settings."""

    def __init__(self, folder: Path, job: Job, reading: ReadOptions) -> None:
        self.files, self.job = OwnFolder(folder), job
        self.settings = hashlib.sha256(pickle.dumps((VERSION, job, reading))).hexdigest()[:16]
        self._origins: dict[Source, str | None] = {}
        self._failed = 0

    def complete(
        self, sources: Sequence[Source], parse: Callable[[list[Source]], Generator[Parsed, None, None]]
    ) -> None:
        """Writes the missing outputs. An unreadable input, or a user's file in an output's place, stops no other."""
        if any(str(source.path) == STANDARD_STREAM for source in sources):
            raise GumunError(f"{self.files.path} is a folder, but standard input has no name to give its output")
        for name, count in Counter(source.name for source in sources).items():
            if count > 1:
                raise GumunError(f"{count} inputs are called {name}; give the folder that holds them all")
        with self.files.locked():
            self.files.clear_scratch()
            if left := self._unfinished(sources):
                with closing(parse(left)) as results:
                    for number, own in groupby(results, lambda parsed: parsed.file):
                        self._write(left[number], own)
        if self._failed:
            raise GumunError(f"{self._failed} of {len(sources)} files got no new output; a rerun tries only those")

    def _unfinished(self, sources: Sequence[Source]) -> list[Source]:
        left, whole = [], 0
        for source in sources:
            # Noted before the parsing, so that an input that grows meanwhile is parsed again.
            self._origins[source] = origin = self._origin(Path(source.path))
            if origin and (entry := self.files.ledger.find(self._output(source))) and entry.made_from == origin:
                whole += 1
                continue
            try:
                self.files.require_unless_doubtful(self._output(source))
            except TakenError as error:
                self._fail(error)
            else:
                left.append(source)
        if whole:
            log.info("%s: %d of %d outputs are whole, and are skipped.", self.files.path, whole, len(sources))
        return left

    def _origin(self, file: Path) -> str | None:
        """A digest of the settings and the input. None for a pipe, and for an unreadable file, which fails later."""
        try:
            return f"{self.settings} {file_digest(file)}" if file.is_file() else None
        except OSError:
            return None

    def _write(self, source: Source, results: Iterable[Parsed]) -> None:
        opening = self.files.open_binary if self.job.layout in BINARY else self.files.open
        try:
            with opening(self._output(source), "output", self._origins[source]) as stream:
                write(results, self.job, stream)
        except (InputError, TakenError) as error:
            self._fail(error)

    def _fail(self, error: GumunError) -> None:
        log.error("%s", error, extra={"template": None})
        self._failed += 1

    def _output(self, source: Source) -> str:
        """The name keeps the input's suffix, so that a.txt and a.csv get different outputs."""
        return f"{source.name.as_posix()}.{self.job.layout}"
