"""The training stage: each parser gets the same CPU time on GSD, and `gumun score` scores it."""

import json
import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from benchmarks.peers.processes import run
from benchmarks.peers.texts import tokens_only
from benchmarks.peers.workplace import GUMUN, Workplace
from gumun.corpora.ud import published
from gumun.treebank.conllu import write_conllu

RELEASE = "2.10"
# The peers learn the release as it was published, so gumun does too. Hydra would read a bare 2.10 as 2.1.
GUMUN_OVERRIDES = (f"data.release=r{RELEASE}", "data.modernize=false", "logger=none", "splits=[]")
GUMUN_EXPERIMENT = "experiment=gsd_ten_minutes"


def write_data(place: Workplace) -> None:
    corpus, data = published("gsd", RELEASE), place.folder / "data"
    data.mkdir(parents=True, exist_ok=True)
    for split in ("train", "dev", "test"):
        write_conllu(corpus[split], data / f"{split}.conllu")
    (data / "test.txt").write_text(" ".join(sentence.text for sentence in corpus["test"]) + "\n", "utf-8")
    (data / "test.tokens").write_text(tokens_only((data / "test.conllu").read_text("utf-8")), "utf-8")


def train(place: Workplace, system: str, seconds: float, overrides: Sequence[str] = ()) -> None:
    """Train afresh. gumun's experiment keeps its own time; `overrides` are added to its command."""
    shutil.rmtree(place.folder / system, ignore_errors=True)
    if system == "gumun":
        arguments = [GUMUN_EXPERIMENT, *GUMUN_OVERRIDES, *overrides, f"hydra.run.dir='{place.model(system)}'"]
        # Hydra refuses a second choice of experiment, so the last value of each key stands.
        command = [*GUMUN, "train", *{argument.partition("=")[0]: argument for argument in arguments}.values()]
    else:
        command = place.worker(system, "train", place.folder / "data", seconds)
    cost = run(command, place.log(system, "train"), cores=None, threads=1)
    place.trained(system).write_text(json.dumps({"budget": seconds, "cpu_seconds": round(cost.cpu_seconds, 1)}))


def score(place: Workplace, system: str) -> None:
    data, log = place.folder / "data", place.log(system, "score")
    text, tokens = data / "test.txt", data / "test.tokens"
    outputs = {kind: place.folder / system / f"{kind}.conllu" for kind in ("raw_text", "gold_tokens")}
    if system == "gumun":
        parse = [*GUMUN, "parse", "--model", place.model(system)]
        commands = [
            [*parse, text, "-o", outputs["raw_text"]],
            [*parse, "--input", "conllu", tokens, "-o", outputs["gold_tokens"]],
        ]
    else:
        commands = [place.worker(system, "parse", text, outputs["raw_text"], tokens, outputs["gold_tokens"])]
    for command in commands:
        run(command, log, cores=None, threads=1)
    scores = {
        kind: json.loads(
            run([*GUMUN, "score", "--json", data / "test.conllu", path], log, cores=None, threads=1).output
        )
        for kind, path in outputs.items()
    }
    scores_file(place, system).write_text(json.dumps(scores))


def scores_file(place: Workplace, system: str) -> Path:
    return place.folder / system / "scores.json"


def result(place: Workplace, system: str) -> dict[str, Any]:
    return json.loads(place.trained(system).read_text()) | json.loads(scores_file(place, system).read_text())
