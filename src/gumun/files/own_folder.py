"""A folder in which gumun chooses the names. It replaces or deletes only what it wrote and nobody has changed."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, TextIO

from gumun.errors import GumunError
from gumun.files.inputs import current_inputs
from gumun.files.known_folders import METRICS, MODEL
from gumun.files.ledger import Entry, Ledger, file_digest, is_marked, mark, mark_of
from gumun.files.scratch import clear_scratch, scratch_for
from gumun.files.writing import as_text, plain_os_errors, whole_file
from gumun.migrations import is_old_form_of_parse

LOCK = ".lock"
# A dashboard takes the lock for a moment to see whether a run is alive.
_PATIENCE_SECONDS = 0.5


class TakenError(GumunError):
    """The name belongs to a file that is not gumun's to replace."""


class OwnFolder:
    """`advice` says how the user chooses another folder. Names are relative, with slashes."""

    def __init__(self, path: Path, advice: str = "write to another folder") -> None:
        self.path, self.advice = path, advice
        self._ledger: Ledger | None = None

    @property
    def ledger(self) -> Ledger:
        with plain_os_errors(self.path):
            self._ledger = self._ledger or Ledger(self.path)
            self._ledger.catch_up()
        return self._ledger

    @contextmanager
    def locked(self) -> Iterator[None]:
        """The system releases the lock however the process ends, so killed work can resume."""
        from filelock import FileLock, Timeout  # only here, since its import slows the start of a parse

        with plain_os_errors(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            if (lock := self.path / LOCK).exists() and lock.stat().st_size:  # to take a lock is to empty its file
                raise TakenError(f"{lock} is not gumun's, so it stays; move it away, or {self.advice}")
            try:
                held = FileLock(lock).acquire(_PATIENCE_SECONDS)
            except Timeout:
                raise GumunError(f"another process is writing to {self.path}; {self.advice}") from None
        with held:
            yield

    def clear_scratch(self) -> None:
        """Remove what killed processes left anywhere below. The caller holds the lock."""
        for parent, folders, _ in os.walk(self.path):
            clear_scratch(Path(parent))
            # A folder with a lock of its own may be another process's work.
            folders[:] = [name for name in folders if name[0] != "." and not Path(parent, name, LOCK).exists()]

    def require(self, *names: str) -> None:
        """Refuse unless each name is free, or has a file that gumun may replace."""
        for name in names:
            path = self.path / name
            current_inputs().refuse(path, str(path), self.advice)
            with plain_os_errors(path):
                taken = os.path.lexists(path) and not (self.ledger.find(name) or is_marked(path))
            if taken:
                written = self.ledger.role(name) or mark_of(path)
                cause = "has changed since gumun wrote it" if written else "is not gumun's"
                cause = f"may have {cause.removeprefix('has ')}" if self.ledger.lacks_digest(name) else cause
                raise TakenError(f"{path} {cause}, so it stays; move it away, or {self.advice}")

    def require_unless_doubtful(self, name: str) -> None:
        """As `require`, but a file with no digest in the ledger may still turn out to be what would be written."""
        if not self.ledger.lacks_digest(name):
            self.require(name)

    def claim(self, *names: str) -> None:
        """Take the names of files and folders that change as work goes on. gumun then writes them as it likes."""
        self.require(*names)
        with plain_os_errors(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            for name in names:
                if not self.ledger.find(name):
                    self.ledger.add(Entry(name, "working"))

    @contextmanager
    def open_binary(self, name: str, role: str = "result", made_from: str | None = None) -> Iterator[BinaryIO]:
        def enter(scratch: Path) -> None:
            sha256 = file_digest(scratch)
            # The writing may have taken hours. But the same bytes are no loss, whoever wrote them.
            in_doubt = self.ledger.lacks_digest(name) and path.is_file()
            if not (in_doubt and (file_digest(path) == sha256 or is_old_form_of_parse(path, scratch))):
                self.require(name)
            if role == "loose":
                mark(scratch, path, sha256)
            else:
                self.ledger.add(Entry(name, role, sha256, made_from))

        path = self.path / name
        self.require_unless_doubtful(name)
        if not (self.path / LOCK).exists():  # whoever takes the lock clears the whole folder
            clear_scratch(self.path, name)
        with whole_file(path, enter) as stream:
            yield stream

    @contextmanager
    def open(self, name: str, role: str = "result", made_from: str | None = None) -> Iterator[TextIO]:
        with self.open_binary(name, role, made_from) as stream, as_text(stream, name) as text:
            yield text

    def write(self, name: str, text: str, role: str = "result") -> None:
        with self.open(name, role) as stream:
            stream.write(text)

    def remove(self, *names: str) -> None:
        self.require(*names)
        with plain_os_errors(self.path):
            for name in names:
                (self.path / name).unlink(missing_ok=True)
            self.ledger.forget(names)

    def results(self) -> list[str]:
        return [name for name, role in self.ledger.roles().items() if role == "result"]

    @contextmanager
    def replacing_results(self, last: str) -> Iterator[Path]:
        """Give an empty folder, whose files then take the place of the earlier results. `last` marks them as whole."""
        in_run = self.path.name == MODEL and METRICS in OwnFolder(self.path.parent).results()
        if in_run or "working" in self.ledger.roles().values():
            raise TakenError(f"{self.path} belongs to a run, or other work of gumun's; {self.advice}")
        self.require(last, *self.results())
        with self.locked(), scratch_for(self.path / last) as scratch:
            self.clear_scratch()
            scratch.mkdir()
            yield scratch
            names = [file.relative_to(scratch).as_posix() for file in scratch.rglob("*") if file.is_file()]
            stale = [name for name in self.results() if name not in names]
            self.require(*names, *stale)
            for name in names:
                self.ledger.add(Entry(name, "result", file_digest(scratch / name)))
                (self.path / name).parent.mkdir(parents=True, exist_ok=True)
                if (self.path / name).exists():
                    shutil.copymode(self.path / name, scratch / name)
            # A kill in between must not leave parts of two results that pass for one.
            (self.path / last).unlink(missing_ok=True)
            for name in sorted(names, key=last.__eq__):
                (scratch / name).replace(self.path / name)
            self.remove(*stale)
