"""Whether a run that has recorded no end is still alive, on this host or another."""

import os
import signal
import socket
import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from datetime import UTC, datetime, timedelta
from pathlib import Path
from typing import Any, Literal, NamedTuple

from filelock import FileLock, Timeout

from gumun.errors import GumunError
from gumun.files.records import read_json, write_json
from gumun.runs.folder import RunFolder, is_number, timestamp

BEAT = timedelta(seconds=30)
# Long enough for a file server's caches and for clocks that disagree.
MISSED_BEATS = timedelta(minutes=3)
# A run without a heartbeat writes once for each point of its curves.
LEAST_SILENCE, MISSED_POINTS = timedelta(hours=1), 3
# On any other file system, a lock that another host holds may be invisible here.
_LOCAL_FILE_SYSTEMS = {"ext2", "ext3", "ext4", "xfs", "btrfs", "zfs", "f2fs", "tmpfs", "overlay"}


class Liveness(NamedTuple):
    status: Literal["running", "dead"]
    evidence: str


@contextmanager
def heartbeat(folder: RunFolder) -> Iterator[None]:
    """Show other hosts that this process works in the folder. A beat that cannot be written costs the run nothing."""
    ended = threading.Event()

    def beat() -> None:
        with suppress(GumunError, OSError):
            write_json(folder.heartbeat, {"host": socket.gethostname(), "pid": os.getpid(), "time": timestamp()})

    def keep_beating() -> None:
        while not ended.wait(BEAT.total_seconds()):
            beat()

    beat()
    thread = threading.Thread(target=keep_beating, name="heartbeat", daemon=True)
    thread.start()
    try:
        yield
    finally:
        ended.set()
        thread.join()
        with suppress(OSError):
            folder.heartbeat.unlink()


@contextmanager
def noting_stops(note: Callable[[str], None]) -> Iterator[None]:
    """Call `note` with the cause if the work is stopped on purpose, and then let it stop as it would have."""

    def terminate(number: int, _: object) -> None:
        try:
            note("It was told to end (SIGTERM).")
        finally:
            signal.signal(number, signal.SIG_DFL)
            signal.raise_signal(number)

    # A handler of the caller's or the launcher's decides for itself whether the process ends.
    ours = threading.current_thread() is threading.main_thread() and signal.getsignal(signal.SIGTERM) == signal.SIG_DFL
    if ours:
        signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except (KeyboardInterrupt, SystemExit) as stop:
        by_hand = any(isinstance(cause, KeyboardInterrupt) for cause in (stop, stop.__context__))
        note("It was interrupted (Ctrl-C)." if by_hand else "Its launcher ended it, perhaps to queue it again.")
        raise
    finally:
        if ours:
            signal.signal(signal.SIGTERM, signal.SIG_DFL)


def check_liveness(folder: RunFolder, record: Mapping[str, Any], points: int) -> Liveness:
    """`record` is the folder's run.json, and `points` the length of its curves."""
    locked, now = _is_locked(folder.lock), datetime.now(UTC)
    beat = _read_beat(folder)
    if last_beat := _moment(beat.get("time")):
        process = f"Process {beat.get('pid')} on {beat.get('host')}"
        gone = locked is False and beat.get("host") == socket.gethostname()
        if locked or (not gone and now - last_beat < MISSED_BEATS):
            return Liveness("running", f"{process}.")
        return Liveness("dead", f"{process} recorded no end. Its last heartbeat was at {_spell(last_beat)}.")
    if locked:
        return Liveness("running", "A process holds its folder.")
    updated = _moment(record.get("updated"))
    last_word = f" It last wrote at {_spell(updated)}." if updated else ""
    if updated and not (locked is False and _is_local(folder.path)):
        spent = record.get("spent")
        seconds = spent.get("seconds") if isinstance(spent, Mapping) else None
        pace = seconds / max(points, 1) if is_number(seconds) else 0
        if (now - updated).total_seconds() < max(LEAST_SILENCE.total_seconds(), MISSED_POINTS * pace):
            return Liveness("running", f"It keeps no heartbeat.{last_word}")
    return Liveness("dead", f"Its process recorded no end.{last_word}")


def _read_beat(folder: RunFolder) -> Mapping[str, Any]:
    try:
        beat = read_json(folder.heartbeat)
    except GumunError:
        return {}
    return beat if isinstance(beat, dict) else {}


def _moment(text: object) -> datetime | None:
    try:
        return datetime.fromisoformat(str(text)).astimezone(UTC)
    except ValueError:
        return None


def _spell(moment: datetime) -> str:
    return f"{moment:%Y-%m-%d %H:%M} UTC"


def _is_locked(path: Path) -> bool | None:
    """None where there is no lock to ask, or it is not this user's to take."""
    try:
        if not path.is_file():
            return None
        with FileLock(path, timeout=0):
            return False
    except Timeout:
        return True
    except OSError:
        return None


def _is_local(path: Path) -> bool:
    try:
        rows = [line.split() for line in Path("/proc/mounts").read_text(errors="replace").splitlines()]
    except OSError:
        return False
    kinds = {Path(mount.replace(r"\040", " ")): kind for _, mount, kind, *_ in rows}
    real = path.resolve()
    return next((kinds[folder] for folder in (real, *real.parents) if folder in kinds), "") in _LOCAL_FILE_SYSTEMS
