"""Run a command on a set number of cores, and account for all of its processes."""

import os
import subprocess
import threading
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "NUMBA_NUM_THREADS")
SAMPLE_SECONDS = 0.25


class Failure(Exception):
    """A system could not run. The message says why."""


class Cost(NamedTuple):
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def run(command: Sequence[object], log: Path, *, cores: int | None, threads: int | None) -> Cost:
    """Run the command on the first `cores` cores, or on any. Its standard error is added to `log`."""
    environment = os.environ | dict.fromkeys(THREAD_VARIABLES if threads else (), str(threads))
    # An installed package has its bytecode; without it every start would include compiling.
    environment.pop("PYTHONDONTWRITEBYTECODE", None)
    allowed = sorted(os.sched_getaffinity(0))[:cores]
    log.parent.mkdir(parents=True, exist_ok=True)
    started = time.monotonic()
    with log.open("a", encoding="utf-8") as errors:
        child = subprocess.Popen(
            [str(part) for part in command],
            cwd=ROOT,
            env=environment,
            stdout=subprocess.PIPE,
            stderr=errors,
            encoding="utf-8",
            preexec_fn=lambda: os.sched_setaffinity(0, allowed),
        )
    finished, samples = threading.Event(), [0]

    def watch() -> None:
        while not finished.wait(SAMPLE_SECONDS):
            samples.append(kilobytes(child.pid))

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    assert child.stdout
    with child.stdout:
        output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    seconds = time.monotonic() - started
    finished.set()
    watcher.join()
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode:
        last_line = log.read_text("utf-8", "replace").strip().rpartition("\n")[2]
        raise Failure(f"exit status {child.returncode}: {last_line} (see {log})")
    return Cost(seconds, usage.ru_utime + usage.ru_stime, max(samples) / 2**10, output)


def kilobytes(pid: int) -> int:
    """The memory of a process and its descendants.

    A lone process has its exact peak so far. Several have the sum of their proportional sets, in which a page that
    forked workers share counts once. `ru_maxrss` would not do: a child inherits its parent's.
    """
    family = _family(pid)
    if len(family) == 1:
        return _field(Path(f"/proc/{pid}/status"), "VmHWM:")
    return sum(_field(Path(f"/proc/{member}/smaps_rollup"), "Pss:") for member in family)


def _family(pid: int) -> list[int]:
    children: dict[int, list[int]] = {}
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            parent = int(stat.read_bytes().rpartition(b")")[2].split()[1])
            children.setdefault(parent, []).append(int(stat.parent.name))
    family = [pid]
    for member in family:
        family.extend(children.get(member, ()))
    return family


def _field(path: Path, name: str) -> int:
    with suppress(OSError):
        for line in path.read_text().splitlines():
            if line.startswith(name):
                return int(line.split()[1])
    return 0
