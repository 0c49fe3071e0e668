"""The files that a folder stands for, and a folder of outputs that a rerun completes."""

import hashlib
import json
import logging
import pickle
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import gumun
from gumun.bulk.jobs import Job, Parsed
from gumun.bulk.writing import write
from gumun.errors import GumunError, InputError, Place
from gumun.files.paths import STANDARD_STREAM
from gumun.files.writing import open_output
from gumun.inputs.formats import SUFFIXES, TABLES, Input, suffix_of
from gumun.inputs.reading import Reading

log = logging.getLogger(__name__)
# A line of JSON for each output that is whole, with what it was made from.
RECORD = ".gumun-parsed.jsonl"
FORMAT_VERSION = 1
_SCRATCH = re.compile(r"\.(.+)\.[0-9a-f]{8}\.tmp")


class Source(NamedTuple):
    path: str | Path
    name: Path  # below the folder that was given


def find_sources(paths: Sequence[str], reading: Reading, outputs: Path | None = None) -> list[Source]:
    """No path means standard input. `outputs` is the folder that is written to, if there is one."""
    sources: list[Source] = []
    for path in paths or [STANDARD_STREAM]:
        if Path(path).is_dir():
            sources += [Source(file, file.relative_to(path)) for file in _files_in(Path(path), reading, outputs)]
        else:
            sources.append(Source(path, Path(Path(path).name)))
    return sources


def _files_in(folder: Path, reading: Reading, outputs: Path | None) -> list[Path]:
    files = sorted(file for file in folder.rglob("[!.]*") if file.is_file())
    if outputs is not None:
        if outputs.resolve() == folder.resolve():
            raise GumunError(f"{outputs} holds the input; write to another folder")
        if outputs.resolve().is_relative_to(folder.resolve()):
            files = [file for file in files if not file.resolve().is_relative_to(outputs.resolve())]
    if reading.kind == Input.auto and not reading.is_table:
        # Beside .txt files there are often a README and the results of an earlier run, which one output must not mix.
        prose_alone = outputs is None and any(suffix_of(file.name) == ".txt" for file in files)
        kinds = [Input.text] if prose_alone else list(SUFFIXES)
    elif reading.kind in SUFFIXES and not (reading.kind == Input.text and reading.is_table):
        kinds = [reading.kind]
    else:
        kinds = list(TABLES) if reading.is_table else [Input.text]
    suffixes = [suffix for kind in kinds for suffix in SUFFIXES[kind]]
    if not (found := [file for file in files if suffix_of(file.name) in suffixes]):
        raise InputError(Place(str(folder)), f"holds no {' or '.join(suffixes)} file")
    if others := Counter(suffix_of(file.name) for file in files if suffix_of(file.name) not in suffixes):
        counts = ", ".join(f"{count} {suffix or 'with no suffix'}" for suffix, count in others.most_common(10))
        log.info("%s: files of other kinds are left out (%s). Name them to parse them.", folder, counts)
    return found


class OutputFolder:
    """An output is whole if it is as it was written, from the same input, by the same model and settings."""

    def __init__(self, folder: Path, job: Job, reading: Reading) -> None:
        self.folder, self.layout = folder, job.layout
        self.settings = hashlib.sha256(pickle.dumps((gumun.__version__, job, reading))).hexdigest()[:16]
        self._inputs: dict[Path, list[int] | None] = {}

    def unfinished(self, sources: Sequence[Source]) -> list[Source]:
        if any(str(source.path) == STANDARD_STREAM for source in sources):
            raise GumunError(f"{self.folder} is a folder, but standard input has no name to give its output")
        for name, count in Counter(source.name for source in sources).items():
            if count > 1:
                raise GumunError(f"{count} inputs are called {name}; give the folder that holds them all")
        # Noted before the parsing, so that an input that grows meanwhile is parsed again.
        self._inputs = {source.name: _stamp(Path(source.path)) for source in sources}
        recorded = self._read_record()
        left = [source for source in sources if recorded.get(self._output(source)) != self._entry(source)]
        if skipped := len(sources) - len(left):
            log.info("%s: %d of %d outputs are whole, and are skipped.", self.folder, skipped, len(sources))
        self._remove_scratch({self.folder / self._output(source) for source in left})
        return left

    def write(self, sources: Sequence[Source], results: Iterable[Parsed]) -> None:
        """A file that cannot be read keeps no other from its output."""
        failed = 0
        for number, own in groupby(results, lambda parsed: parsed.file):
            try:
                with open_output(self.folder / self._output(sources[number])) as stream:
                    write(own, self.layout, stream)
            except InputError as error:
                log.error("%s", error, extra={"template": None})
                failed += 1
            else:
                self._note(self._entry(sources[number]))
        if failed:
            raise GumunError(f"{failed} of {len(sources)} files could not be parsed; a rerun tries only those")

    def _output(self, source: Source) -> str:
        """With the input's suffix, or a.txt and a.csv would share one."""
        return f"{source.name.as_posix()}.{self.layout}"

    def _entry(self, source: Source) -> dict[str, Any]:
        output = _stamp(self.folder / self._output(source))
        return {
            "format_version": FORMAT_VERSION,
            "output": self._output(source),
            "bytes": output and output[0],
            "input": self._inputs[source.name],
            "settings": self.settings,
        }

    def _read_record(self) -> dict[str, Any]:
        entries = {}
        with suppress(OSError), (self.folder / RECORD).open("rb") as lines:
            for line in lines:
                with suppress(ValueError, LookupError, TypeError):  # a line that a crash cut short
                    entry = json.loads(line)
                    entries[entry["output"]] = entry
        return entries

    def _note(self, entry: dict[str, Any]) -> None:
        if entry["input"] is None:  # a pipe
            return
        try:
            with (self.folder / RECORD).open("a", encoding="ascii") as record:
                record.write(f"\n{json.dumps(entry)}")
        except OSError as error:
            raise GumunError(f"{self.folder / RECORD}: cannot be written: {error.strerror}") from None

    def _remove_scratch(self, outputs: set[Path]) -> None:
        """What a killed run had written of these outputs."""
        for folder in {output.parent for output in outputs}:
            for file in folder.glob(".*.tmp"):
                if (scratch := _SCRATCH.fullmatch(file.name)) and folder / scratch.group(1) in outputs:
                    with suppress(OSError):
                        file.unlink()


def _stamp(file: Path) -> list[int] | None:
    return [(stat := file.stat()).st_size, stat.st_mtime_ns] if file.is_file() else None
