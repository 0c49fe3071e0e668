"""The files that a folder stands for."""

import logging
import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple, NoReturn

from gumun.errors import InputError, Place
from gumun.files.formats import PACKINGS
from gumun.files.inputs import current_inputs, identity, note_input
from gumun.files.known_folders import RECORD, SWEEP_WORK
from gumun.files.ledger import MARKS, Ledger, is_marked
from gumun.files.paths import STANDARD_STREAM

log = logging.getLogger(__name__)


def list_files(paths: Iterable[str | Path], suffixes: tuple[str, ...]) -> list[str | Path]:
    """Replace each folder by the files below it that have one of the suffixes; no path means standard input."""
    files: list[str | Path] = []
    for path in paths:
        files += search(Path(path), suffixes)[0] if Path(path).is_dir() else [path]
    for file in files or [STANDARD_STREAM]:
        note_input(file)
    return files or [STANDARD_STREAM]


def search(folder: Path, suffixes: tuple[str, ...], *, packed: bool = False) -> tuple[list[Path], list[Path]]:
    """The user's files below the folder that have one of the suffixes, perhaps `packed`, and the user's others."""
    endings = tuple(suffix + packing for suffix in suffixes for packing in ("", *(PACKINGS if packed else ())))
    current_inputs().add_search(folder, endings)
    below = files_below(folder)
    users, parses, parts = ([file for file in files if file.name.lower().endswith(endings)] for files in below)
    # To name a folder that holds nothing but parses is to ask for them.
    found, left_out = (users, [*parses, *parts]) if users else (parses, parts)
    if not found:
        but = f" but those of a run, such as {parts[0]}; to read that, name it or its own folder" if parts else ""
        raise InputError(Place(str(folder)), f"holds no {' or '.join(suffixes)} file{but}")
    if left_out:
        log.info("%s: what gumun wrote is left out, such as %s.", folder, left_out[0])
    return found, [file for file in below.users if not file.name.lower().endswith(endings)]


class Below(NamedTuple):
    users: list[Path]
    # Outputs, and lone files of gumun's that nobody has changed.
    parses: list[Path]
    # The files of runs, models and other work of gumun's.
    parts: list[Path]


def files_below(folder: Path) -> Below:
    """The files sorted by who wrote them, without any that is hidden or in a hidden folder."""
    below = Below([], [], [])
    roles: dict[Path, str] = {}
    # With `> folder/out.txt`, the shell has already made the command's output.
    streams = {None, identity(sys.stdout), identity(sys.stderr)}
    for parent, folders, names in os.walk(folder, onerror=_unreadable):
        here = Path(parent)
        if not MARKS.isdisjoint(names):
            roles |= _written_in(here)
        folders[:] = [name for name in folders if not name.startswith(".")]
        if here in roles:
            roles |= {here / name: roles[here] for name in (*folders, *names)}
        for file in (here / name for name in names if not name.startswith(".")):
            if identity(file) not in streams:
                role = roles.get(file) or ("loose" if is_marked(file) else None)
                kind = below.users if role is None else below.parses if role in ("output", "loose") else below.parts
                kind.append(file)
    return Below(*map(sorted, below))


def _written_in(folder: Path) -> dict[Path, str]:
    """A run's predictions/ counts with all that it holds. A lone file that somebody has changed is theirs."""
    ledger = Ledger(folder)
    return {
        folder / (name.partition("/")[0] if role == "result" else name): role
        for name, role in ledger.roles().items()
        if role != "loose" or ledger.find(name)
    }


def runs_of_sweep(folder: Path) -> list[Path]:
    """The runs in a folder, with job 2 before job 10. Only Hydra's own folder of a sweep is searched at any depth."""
    is_sweep = any((folder / name).is_file() for name in SWEEP_WORK)
    return in_numeric_order(file.parent for file in folder.glob(f"{'**' if is_sweep else '*'}/{RECORD}"))


def in_numeric_order(paths: Iterable[Path]) -> list[Path]:
    return sorted(paths, key=lambda path: [int(p) if p.isdecimal() else p for p in re.split(r"(\d+)", str(path))])


def note_written(folder: Path) -> None:
    """A model or a run that is read is an input with all of its files."""
    for name in Ledger(folder).roles():
        note_input(folder / name)


def _unreadable(error: OSError) -> NoReturn:
    raise InputError(Place(str(error.filename)), f"cannot be read: {error.strerror}")
