"""Work on the next few items in threads, with the results in order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")
# A quarter of parsing is Python code, which holds the GIL, so more threads would only wait.
_MOST_THREADS = 6


def usable_threads() -> int:
    """How many threads to parse in. OMP_NUM_THREADS sets the number, as it does for torch."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    asked = os.environ.get("OMP_NUM_THREADS", "")
    # More threads than cores are no faster, and each holds a batch of about 35 MB.
    return min(int(asked) if asked.isdecimal() else cores, _MOST_THREADS)


def map_ahead(work: Callable[[Item], Result], items: Iterable[Item], threads: int) -> Iterator[Result]:
    """As `map`, but it reads up to `threads` items ahead."""
    if threads < 2:
        yield from map(work, items)
        return
    with ThreadPoolExecutor(threads) as pool:
        yield from in_order(lambda item: pool.submit(work, item), items, lambda: threads)


def in_order(
    start: Callable[[Item], Future[Result]], items: Iterable[Item], ahead: Callable[[], int]
) -> Iterator[Result]:
    """The results of work that runs elsewhere, with no more than `ahead()` items waiting."""
    started: deque[Future[Result]] = deque()
    remaining = iter(items)
    while True:
        try:
            item = next(remaining)
        except Exception as end:  # the results before a bad item are given before its error
            yield from (future.result() for future in started)
            if isinstance(end, StopIteration):
                return
            raise
        started.append(start(item))
        while started and (len(started) > ahead() or started[0].done()):
            yield started.popleft().result()
