"""What the benchmarks of commands share: the cost of a child process, and the peer that they stand beside."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

import conllu

# A child's peak memory starts from that of its parent, so a small interpreter stands between.
_MEASURE = """
import resource, subprocess, sys, time
started = time.monotonic()
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
usage = resource.getrusage(resource.RUSAGE_CHILDREN)
print(time.monotonic() - started, usage.ru_utime + usage.ru_stime, usage.ru_maxrss)
"""


class Cost(NamedTuple):
    words: int
    seconds: float
    cpu_seconds: float
    megabytes: float


def run_gumun(arguments: list[str], text: str, folder: Path) -> Cost:
    """Run a command on the text. It leaves its CoNLL-U in `folder/out`."""
    (folder / "in").write_text(text, "utf-8")
    command = [sys.executable, "-m", "gumun", *arguments, str(folder / "in"), "-o", str(folder / "out")]
    seconds, cpu_seconds, peak = map(float, subprocess.check_output([sys.executable, "-c", _MEASURE, *command]).split())
    with (folder / "out").open(encoding="utf-8") as stream:
        words = sum(line[0].isdigit() for line in stream)
    return Cost(words, seconds, cpu_seconds, peak / (2**20 if sys.platform == "darwin" else 2**10))


def peer_seconds(path: Path) -> float:
    """How long the conllu package takes to read the file and write it again."""
    started = time.process_time()
    with path.open(encoding="utf-8") as stream, Path(os.devnull).open("w", encoding="utf-8") as sink:
        sink.writelines(sentence.serialize() for sentence in conllu.parse_incr(stream))
    return time.process_time() - started
