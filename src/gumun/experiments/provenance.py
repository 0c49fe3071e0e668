"""Which code and which machine made a result."""

import os
import platform
import re
import subprocess
import sys
import time
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from gumun.runtime.installation import installed


def commit() -> str | None:
    """The code's commit, by GUMUN_COMMIT (for a copy on a cluster), the checkout, or pip's record of a git install."""
    if named := os.environ.get("GUMUN_COMMIT"):
        return named
    checkout = Path(__file__).parents[3]
    if not ((checkout / ".git").exists() and (checkout / "src" / "gumun").is_dir()):
        _, origin = installed()
        return origin.get("vcs_info", {}).get("commit_id")
    command = ["git", "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    try:
        return subprocess.run(command, cwd=checkout, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return None


def hardware(processes: int = 1) -> dict[str, Any]:
    cpuinfo = Path("/proc/cpuinfo")
    named = re.search(r"model name\s*: (.*)", cpuinfo.read_text()) if cpuinfo.exists() else None
    found: dict[str, Any] = {"cpu": named.group(1) if named else platform.machine(), "cores": os.cpu_count()}
    if processes > 1:
        found["processes"] = processes
    if torch := sys.modules.get("torch"):
        found["threads"] = torch.get_num_threads()
        if torch.cuda.is_initialized():  # a run on the CPU names no GPU, and wakes none
            found["gpu"] = torch.cuda.get_device_name()
    return found


class Meter:
    """Time and peak memory, counted on from an earlier reading."""

    def __init__(self, earlier: Mapping[str, Any]) -> None:
        self.started = time.monotonic() - earlier.get("seconds", 0)
        self.processor_started = time.process_time() - earlier.get("cpu_seconds", 0)
        self.peak = earlier.get("peak_megabytes") or 0

    def read(self) -> dict[str, Any]:
        return {
            "seconds": round(time.monotonic() - self.started, 1),
            "cpu_seconds": round(time.process_time() - self.processor_started, 1),
            "peak_megabytes": max(self.peak, _peak_megabytes() or 0) or None,
        }


def _peak_megabytes() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss >> (20 if sys.platform == "darwin" else 10)
