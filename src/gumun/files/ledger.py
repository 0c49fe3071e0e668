"""A folder's list of what gumun wrote there, by which its own files are told from people's."""

import hashlib
import json
import os
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path, PurePath
from typing import NamedTuple

from gumun.errors import InputError, Place
from gumun.files.known_folders import SIGNS, recognised_files
from gumun.files.scratch import replacing

LEDGER = ".gumun-written.jsonl"
FORMAT_VERSION = 1
_ATTRIBUTE = "user.gumun.sha256"
# A folder that holds none of these has nothing of gumun's.
MARKS = frozenset((LEDGER, *SIGNS))


class Entry(NamedTuple):
    name: str  # below the folder, with slashes
    # result: a part of a run or a model. working: a file or folder that changes as work goes on, and has no digest.
    # output: the parse of an input, or a dashboard.
    # loose: a lone file among the user's own.
    role: str
    sha256: str | None = None
    made_from: str | None = None


class Ledger:
    """An entry is added before its file takes its name, so a kill at any moment leaves a file that is known."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.file = folder, folder / LEDGER
        self._load()

    def _load(self) -> None:
        self._entries: dict[str, list[Entry]] = {}
        # In a folder without a ledger, the files that seem untouched. Each gets its digest when that is first needed.
        self._trusted: set[str] = set()
        self._seen = self._state()
        if self._seen:
            for entry in self._read():
                self._entries.setdefault(entry.name, []).append(entry)
        else:
            for name, role, untouched in recognised_files(self.folder):
                self._entries[name] = [Entry(name, role)]
                self._trusted |= {name} if untouched and role != "working" else set()

    def _state(self) -> tuple[int, int] | None:
        return ((state := self.file.stat()).st_size, state.st_mtime_ns) if self.file.is_file() else None

    def catch_up(self) -> None:
        """Read it again if another process has added to it."""
        if self._state() != self._seen:
            self._load()

    def _read(self) -> Iterator[Entry]:
        for line in self.file.read_bytes().splitlines():
            with suppress(ValueError, LookupError, TypeError, AttributeError):  # a line that a kill cut short
                fields = json.loads(line)
                if fields.pop("format_version") > FORMAT_VERSION:
                    raise InputError(Place(str(self.file)), "was written by a later gumun; upgrade gumun")
                name = PurePath((entry := Entry(**fields)).name)
                if not name.anchor and ".." not in name.parts:
                    yield entry

    def roles(self) -> dict[str, str]:
        """The role of every name that gumun has written, whatever has become of the file."""
        return {name: entries[-1].role for name, entries in self._entries.items()}

    def role(self, name: str) -> str | None:
        return self._entries[name][-1].role if name in self._entries else None

    def lacks_digest(self, name: str) -> bool:
        return self.role(name) not in (None, "working") and self._entries[name][-1].sha256 is None

    def find(self, name: str) -> Entry | None:
        """The entry of the file as it now is; None if gumun did not write it, or somebody has changed it."""
        if not (entries := self._entries.get(name)) or entries[-1].role == "working":
            return entries[-1] if entries else None
        if (path := self.folder / name).is_symlink() or not path.is_file():
            return None
        sha256 = file_digest(path)
        if name in self._trusted:
            return entries[-1]._replace(sha256=sha256)
        return next((entry for entry in reversed(entries) if entry.sha256 == sha256), None)

    def add(self, entry: Entry) -> None:
        if self._entries and not self._seen:
            self._rewrite()
        self._entries.setdefault(entry.name, []).append(entry)
        with self.file.open("a", encoding="ascii") as stream:
            stream.write(_line(entry))
        self._seen = self._state()

    def forget(self, names: Collection[str]) -> None:
        if not self._entries.keys().isdisjoint(names):
            self._entries = {name: own for name, own in self._entries.items() if name not in names}
            self._rewrite()

    def _rewrite(self) -> None:
        for name in self._trusted & self._entries.keys():
            self._entries[name] = [self.find(name) or self._entries[name][-1]]
        self._trusted.clear()
        if self._entries:
            with replacing(self.file) as scratch:
                scratch.write_text("".join(_line(entry) for own in self._entries.values() for entry in own), "ascii")
        else:
            self.file.unlink(missing_ok=True)
        self._seen = self._state()


def mark(scratch: Path, target: Path, sha256: str) -> None:
    """Note a lone file, as it takes its place. If it can carry the note, it needs no ledger."""
    try:
        os.setxattr(scratch, _ATTRIBUTE, sha256.encode())
    except (OSError, AttributeError):
        Ledger(target.parent).add(Entry(target.name, "loose", sha256))


def mark_of(file: Path) -> str | None:
    """The digest that the file itself carries."""
    try:
        return os.getxattr(file, _ATTRIBUTE).decode("ascii", "replace")
    except (OSError, AttributeError):
        return None


def is_marked(file: Path) -> bool:
    """Whether the file carries a digest, and still matches it."""
    return (digest := mark_of(file)) is not None and digest == file_digest(file)


def _line(entry: Entry) -> str:
    """The line end comes first, in case the line before was cut short."""
    fields = {key: value for key, value in entry._asdict().items() if value is not None}
    return f"\n{json.dumps({'format_version': FORMAT_VERSION, **fields})}"


def file_digest(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()
