"""Measure several systems in turns, so that a machine whose speed drifts slows them all alike."""

import sys
from collections import deque
from collections.abc import Callable, Generator, Iterable
from typing import Any

from benchmarks.peers.processes import Failure
from benchmarks.peers.workplace import NAMES

# It yields to let the other systems have a turn, and returns its result.
Measurement = Generator[None, None, Any]


def in_turns(stage: str, systems: Iterable[str], measure: Callable[[str], Any]) -> dict[str, Any]:
    """`measure` gives a result or a `Measurement`. A failure is reported with its cause, and stops no other."""

    def turns(system: str) -> Measurement:
        result = measure(system)
        return (yield from result) if isinstance(result, Generator) else result

    waiting = deque((system, turns(system)) for system in systems)
    order, results, failures = [system for system, _ in waiting], {}, {}
    while waiting:
        system, measurement = waiting.popleft()
        print(f"{stage}: {NAMES[system]}", file=sys.stderr)
        try:
            next(measurement)
            waiting.append((system, measurement))
        except StopIteration as end:
            results[system] = end.value
        except Failure as failure:
            failures[system] = str(failure)
    return {"systems": {system: results[system] for system in order if system in results}, "failures": failures}
