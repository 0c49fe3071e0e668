"""Do one job with one system, in that system's environment: `worker SYSTEM JOB MODEL ARGUMENT...`."""

import importlib
import json
import os
import sys
import time
from pathlib import Path
from types import ModuleType
from typing import Any

SENTENCE = "아내가 산 가방을 친구에게 보여 주었다."
WARMING_SENTENCES = 10


def train(system: ModuleType, model: Path, data: str, seconds: str) -> None:
    system.train(Path(data), model, float(seconds))


def parse(system: ModuleType, model: Path, text: str, from_text: str, tokens: str, from_tokens: str) -> None:
    analyser = system.Analyser(model, 1)
    Path(from_text).write_text(analyser.parse_text(Path(text).read_text("utf-8").strip()), "utf-8")
    Path(from_tokens).write_text(analyser.parse_tokens(Path(tokens).read_text("utf-8")), "utf-8")


def analyse(system: ModuleType, model: Path, texts: str) -> None:
    print(json.dumps(system.Analyser(model, 1).analyse(json.loads(Path(texts).read_text("utf-8")))))


def first(system: ModuleType, model: Path, workers: str) -> None:
    system.Analyser(model, int(workers)).one(SENTENCE)
    # The result is there; taking the interpreter down is no part of the wait for it.
    os._exit(0)


def latency(system: ModuleType, model: Path, workers: str, sentences: str) -> None:
    analyser, seconds = system.Analyser(model, int(workers)), []
    for sentence in Path(sentences).read_text("utf-8").splitlines():
        started = time.perf_counter()
        analyser.one(sentence)
        seconds.append(time.perf_counter() - started)
    print(json.dumps(seconds[WARMING_SENTENCES:]))


def throughput(system: ModuleType, model: Path, workers: str, processes: str, text: str) -> None:
    """Forked processes share the loaded model, take paragraphs in turn, and send no result back."""
    paragraphs, count = Path(text).read_text("utf-8").strip().split("\n\n"), int(processes)
    analyser = system.Analyser(model, int(workers))
    analyser.one(SENTENCE)
    started = time.perf_counter()
    if count == 1:
        _analyse(analyser, paragraphs)
    else:
        import multiprocessing

        fork = multiprocessing.get_context("fork").Process
        children = [fork(target=_analyse, args=(analyser, paragraphs[turn::count])) for turn in range(count)]
        for child in children:
            child.start()
        for child in children:
            child.join()
        if any(child.exitcode for child in children):
            sys.exit("a forked process failed")
    print(time.perf_counter() - started)


def _analyse(analyser: Any, paragraphs: list[str]) -> None:
    results = sum(1 for _ in analyser.many(paragraphs))
    if results != len(paragraphs):
        sys.exit(f"{results} results for {len(paragraphs)} paragraphs")


JOBS: dict[str, Any] = {job.__name__: job for job in (train, parse, analyse, first, latency, throughput)}

if __name__ == "__main__":
    name, job, folder, *arguments = sys.argv[1:]
    # In the project's folder, spaCy would find gumun's entry point, which a peer's environment cannot import.
    sys.path = [entry for entry in sys.path if Path(entry) != Path.cwd()]
    JOBS[job](importlib.import_module(f"{__package__}.systems.{name}"), Path(folder), *arguments)
