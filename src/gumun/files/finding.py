"""The files that a folder stands for."""

import logging
import os
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NoReturn

from gumun.errors import InputError, Place
from gumun.files.formats import PACKINGS
from gumun.files.inputs import current_inputs, identity, note_input
from gumun.files.ledger import MARKS, Ledger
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
    users, gumuns = files_below(folder)
    found, own = ([file for file in files if file.name.lower().endswith(endings)] for files in (users, gumuns))
    if not found:
        but = f" but what gumun wrote, such as {own[0]}; to read that, name it or its own folder" if own else ""
        raise InputError(Place(str(folder)), f"holds no {' or '.join(suffixes)} file{but}")
    if own:
        log.info("%s: what gumun wrote is left out, such as %s.", folder, own[0])
    return found, [file for file in users if not file.name.lower().endswith(endings)]


def files_below(folder: Path) -> tuple[list[Path], list[Path]]:
    """The user's files and gumun's, in order and without any that is hidden or in a hidden folder."""
    users: list[Path] = []
    gumuns: list[Path] = []
    written: set[Path] = set()
    # With `> folder/out.txt`, the shell has already made the command's output.
    streams = {identity(sys.stdout), identity(sys.stderr)} - {None}
    for parent, folders, names in os.walk(folder, onerror=_unreadable):
        here = Path(parent)
        if not MARKS.isdisjoint(names):
            written |= _written_in(here, named=here == folder)
        folders[:] = [name for name in folders if not name.startswith(".")]
        if here in written:
            written |= {here / name for name in (*folders, *names)}
        for file in (here / name for name in names if not name.startswith(".")):
            if found := identity(file):
                (gumuns if file in written or found in streams else users).append(file)
    return sorted(users), sorted(gumuns)


def _written_in(folder: Path, named: bool) -> set[Path]:
    """A run's predictions/ counts with all that it holds. To name a folder of parses is to ask for them.

    A lone file that somebody has changed is theirs.
    """
    ledger = Ledger(folder)
    return {
        folder / (name.partition("/")[0] if role == "result" else name)
        for name, role in ledger.roles().items()
        if not (role == "output" and named) and (role != "loose" or ledger.find(name))
    }


def note_written(folder: Path) -> None:
    """A model or a run that is read is an input with all of its files."""
    for name in Ledger(folder).roles():
        note_input(folder / name)


def _unreadable(error: OSError) -> NoReturn:
    raise InputError(Place(str(error.filename)), f"cannot be read: {error.strerror}")
