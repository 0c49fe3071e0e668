"""How busy and how full the GPU is, by nvidia-smi."""

import subprocess
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from statistics import fmean
from typing import NamedTuple

_QUERY = ["--query-gpu=utilization.gpu,memory.used", "--format=csv,noheader,nounits", "--loop-ms=100"]


class Sample(NamedTuple):
    at: float
    busy_percent: int  # of the time in which some kernel ran
    megabytes: int


@contextmanager
def watching(card: str | None) -> Iterator[list[Sample]]:
    """`card` is its UUID. Without one the list stays empty."""
    samples: list[Sample] = []
    if card is None:
        yield samples
        return
    with subprocess.Popen(["nvidia-smi", f"--id={card}", *_QUERY], stdout=subprocess.PIPE, text=True) as meter:

        def read() -> None:
            for line in meter.stdout or ():
                figures = [part.strip() for part in line.split(",")]
                if all(map(str.isdigit, figures)):  # a part of a card has [N/A]
                    samples.append(Sample(time.time(), *map(int, figures)))

        (reader := threading.Thread(target=read)).start()
        try:
            yield samples
        finally:
            meter.terminate()
            reader.join()


def usage(samples: Sequence[Sample], spans: Sequence[tuple[float, float]] = ()) -> dict[str, float | None]:
    """The busy share within these spans of time, or else throughout, and the peak of memory."""
    within = [one.busy_percent for one in samples if not spans or any(start <= one.at <= end for start, end in spans)]
    return {
        "busy_percent": round(fmean(within), 1) if within else None,
        "peak_megabytes": max((one.megabytes for one in samples), default=None),
    }
