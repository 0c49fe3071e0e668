"""The speed and scaling stages. Every figure comes from a fresh process on the same two cores."""

import json
import math
import statistics
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.peers import texts
from benchmarks.peers.processes import Cost, Failure, run
from benchmarks.peers.texts import Paragraph
from benchmarks.peers.turns import Measurement
from benchmarks.peers.worker import SENTENCE, WARMING_SENTENCES
from benchmarks.peers.workplace import GUMUN, Workplace

CORES = 2
# Each job is timed once a round, until its timings add up to this many seconds.
ROUNDS, ENOUGH_SECONDS = 3, 40
LATENCY_SENTENCES = 200
# Stanza would take minutes over the whole text.
MOST_WORDS = {"stanza": 10_000}
SCALE = 10


class Setting(NamedTuple):
    """A way to use two cores: the system's own workers, or processes forked from one loaded model."""

    name: str
    workers: int
    processes: int = 1


FORKED = Setting("two processes", workers=1, processes=CORES)
SETTINGS = {
    "gumun": [Setting("`nlp.pipe`, every word read", CORES)],
    "kiwi": [Setting("`num_workers=2`", CORES)],
    "spacy": [Setting("`n_process=2`", CORES), FORKED],
    "stanza": [Setting("two threads", CORES), FORKED],
    "udpipe": [FORKED],
}


def measure(place: Workplace, system: str, text: Sequence[Paragraph]) -> Measurement:
    """A row for each of the system's settings, and for gumun one more for its command."""
    if system not in ("gumun", "kiwi") and not place.trained(system).exists():
        raise Failure("it has no model yet; run the training stage")
    log, path = place.log(system, "speed"), place.folder / f"speed-{system}.txt"

    def job(name: str, workers: int, *arguments: object) -> Cost:
        return run(place.worker(system, name, workers, *arguments), log, cores=CORES, threads=workers)

    # This comes first, since it also leaves the system's files in the page cache.
    sentences = [sentence for paragraph in text for sentence in paragraph.sentences]
    path.write_text("\n".join(sentences[: WARMING_SENTENCES + LATENCY_SENTENCES]), "utf-8")
    latencies = json.loads(job("latency", CORES, path).output)
    words = texts.write(texts.prefix(text, MOST_WORDS.get(system, math.inf)), path)
    jobs: dict[str, Callable[[], Cost]] = {"first": partial(job, "first", CORES)}
    if system == "gumun":
        jobs |= {"start": partial(_start, place), "command": partial(_gumun_parse, place, path)}
    jobs |= {one.name: partial(job, "throughput", one.workers, one.processes, path) for one in SETTINGS[system]}
    costs: dict[str, list[Cost]] = {name: [] for name in jobs}
    for _ in range(ROUNDS):
        yield
        for name, own in costs.items():
            if sum(cost.seconds for cost in own) < ENOUGH_SECONDS:
                own.append(jobs[name]())

    shared = {
        "first_result_seconds": statistics.median(cost.seconds for cost in costs["first"]),
        "latency_median_ms": 1000 * statistics.median(latencies),
        "latency_p95_ms": 1000 * percentile(latencies, 95),
    }
    rows = []
    if system == "gumun":
        start = statistics.median(cost.seconds for cost in costs["start"])
        row = _row("`gumun parse`", words, [cost.seconds - start for cost in costs["command"]], costs["command"])
        rows.append(row | {"first_result_seconds": start})
    for name, *_ in SETTINGS[system]:
        rows.append(_row(name, words, [float(cost.output) for cost in costs[name]], costs[name]) | shared)
    return rows


def scaling(place: Workplace, text: Sequence[Paragraph]) -> list[dict[str, float]]:
    """`gumun parse` on the text and on ten times the text, with start-up included."""
    path, rows = place.folder / "speed.txt", []
    _start(place)
    for times in (1, SCALE):
        words = texts.write([*text] * times, path)
        cost = _gumun_parse(place, path)
        rows.append({"words": words, "seconds": cost.seconds, "megabytes": cost.megabytes})
    path.with_suffix(".conllu").unlink()
    return rows


def percentile(values: Sequence[float], rank: int) -> float:
    return sorted(values)[math.ceil(len(values) * rank / 100) - 1]


def _row(setting: str, words: int, seconds: list[float], costs: list[Cost]) -> dict[str, Any]:
    if (median := statistics.median(seconds)) <= 0:
        raise Failure("the text is too short to tell its time from start-up")
    return {
        "setting": setting,
        "words": words,
        "seconds": seconds,
        "words_a_second": words / median,
        "megabytes": max(cost.megabytes for cost in costs),
        "cpu_seconds": statistics.median(cost.cpu_seconds for cost in costs),
    }


def _start(place: Workplace) -> Cost:
    path = place.folder / "sentence.txt"
    path.write_text(SENTENCE + "\n", "utf-8")
    return _gumun_parse(place, path)


def _gumun_parse(place: Workplace, path: Path) -> Cost:
    command = [*GUMUN, "parse", "--model", "kaist", path, "-o", path.with_suffix(".conllu")]
    return run(command, place.log("gumun", "speed"), cores=CORES, threads=CORES)
