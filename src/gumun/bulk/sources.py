"""The files that the arguments of `gumun parse` stand for."""

import logging
from collections import Counter
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gumun.errors import GumunError
from gumun.files.finding import search
from gumun.files.formats import suffix_of
from gumun.files.inputs import note_input
from gumun.files.paths import STANDARD_STREAM
from gumun.inputs.formats import FORMATS, TABLES, Input
from gumun.inputs.options import ReadOptions

log = logging.getLogger(__name__)
_KIN = {Input.csv: (Input.workbook,), Input.subtitles: (Input.sami,)}


class Source(NamedTuple):
    path: str | Path
    name: Path  # the path below the folder that was given


def find_sources(paths: Sequence[str], reading: ReadOptions, outputs: Path | None = None) -> list[Source]:
    """No path means standard input. `outputs` is the folder that is written to, if there is one."""
    sources: list[Source] = []
    for path in paths or [STANDARD_STREAM]:
        if not Path(path).is_dir():
            sources.append(Source(path, Path(Path(path).name)))
        elif outputs is not None and outputs.resolve() == Path(path).resolve():
            raise GumunError(f"{outputs} holds the input; write to another folder")
        else:
            sources += [Source(file, file.relative_to(path)) for file in _files_in(Path(path), reading)]
    for source in sources:
        note_input(source.path)
    return sources


def _files_in(folder: Path, reading: ReadOptions) -> list[Path]:
    if reading.kind == Input.auto and not reading.table_options:
        kinds = list(FORMATS)
    elif reading.kind in FORMATS and not (reading.kind == Input.text and reading.table_options):
        kinds = [reading.kind, *_KIN.get(reading.kind, ())]
    else:
        kinds = list(TABLES) if reading.table_options else [Input.text]
    found, others = search(folder, tuple(suffix for kind in kinds for suffix in FORMATS[kind].suffixes), packed=True)
    if left_out := Counter(suffix_of(file.name) for file in others):
        counts = ", ".join(f"{count} {suffix or 'with no suffix'}" for suffix, count in left_out.most_common(10))
        log.info("%s: files of other kinds are left out (%s). Name them to parse them.", folder, counts)
    return found
