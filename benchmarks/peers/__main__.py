"""Measure gumun beside Kiwi, spaCy, Stanza and UDPipe 1. `make bench` installs the peers and runs this."""

import argparse
import json
import math
import os
import platform
import sys
from importlib import metadata
from pathlib import Path
from typing import Any

from benchmarks.peers import accuracy, held_out, speed, tables, texts, training
from benchmarks.peers.processes import ROOT
from benchmarks.peers.turns import in_turns
from benchmarks.peers.workplace import NAMES, PARSERS, Workplace
from gumun.errors import GumunError, plain_errors
from gumun.system.names import READY_MODELS

FORMAT_VERSION = 1
SCALING_WORDS = 300_000
PEER_PACKAGES = ("kiwipiepy", "spacy", "stanza", "torch", "ufal.udpipe")


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers", description=__doc__)
    add, here = parser.add_argument, Path(__file__).parent
    add("--stages", nargs="+", choices=tables.TABLES, default=list(tables.TABLES))
    add("--systems", nargs="+", choices=NAMES, default=list(NAMES))
    add("--retrain", action="store_true", help="train the chosen systems again, though they have models")
    add("--seconds", type=float, default=600, help="the CPU time for training each parser")
    add("--override", nargs="+", default=[], metavar="KEY=VALUE", help="added to `gumun train`")
    add("--words", type=int, default=math.inf, help="time only so many words, for a trial")
    add("--text", type=Path, metavar="DIR", help="the ready model's text, for its held-out sentences and its reviews")
    add("--half", choices=held_out.HALVES, default="report", help="of the held-out lines and the homographs")
    add("--homographs", type=Path, metavar="FILE", help="JSON Lines with `text` and the answer's `morphemes`")
    add("--lexicon", type=Path, metavar="DIR", help="dictionaries with examples of their headwords")
    add("--work", type=Path, default=here / "work", help="the folder of models, scores and logs")
    add("--output", type=Path, default=here / "results.json", help="stages that are not run keep their entries in it")
    add("--environment", type=Path, default=ROOT / ".venv-peers", help="the peers' virtual environment")
    return parser.parse_args()


def main() -> None:
    arguments = read_arguments()
    if sys.platform != "linux":
        raise GumunError("this benchmark needs Linux, to pin processes to cores and to add up their memory")
    place = Workplace(arguments.work.absolute(), arguments.environment.absolute() / "bin" / "python")
    if set(arguments.systems) != {"gumun"} and not place.peers_python.exists():
        raise GumunError(f"{arguments.environment} is no virtual environment; `make bench` makes it")
    place.folder.mkdir(parents=True, exist_ok=True)
    stages = json.loads(arguments.output.read_text("utf-8"))["stages"] if arguments.output.exists() else {}
    done = {}
    for name in (name for name in tables.TABLES if name in arguments.stages):
        if stage := STAGES[name](place, arguments):
            stages[name] = done[name] = stage | {"hardware": hardware(), "versions": versions(arguments.environment)}
            results = {"format_version": FORMAT_VERSION, "stages": stages}
            arguments.output.write_text(json.dumps(results, ensure_ascii=False, indent=2) + "\n", "utf-8")
    print(tables.report(done))
    sys.exit(any(stage["failures"] for stage in done.values()))


def training_stage(place: Workplace, arguments: argparse.Namespace) -> dict[str, Any]:
    """Train and score what is chosen and missing. Parsers that were scored earlier are reported too."""

    def finish(system: str) -> dict[str, Any]:
        if system in arguments.systems:
            if arguments.retrain or not place.trained(system).exists():
                training.train(place, system, arguments.seconds, arguments.override)
            if not training.scores_file(place, system).exists():
                training.score(place, system)
        return training.result(place, system)

    training.write_data(place)
    systems = [one for one in PARSERS if one in arguments.systems or training.scores_file(place, one).exists()]
    return in_turns("training", systems, finish)


def accuracy_stage(place: Workplace, arguments: argparse.Namespace) -> dict[str, Any]:
    def measure(system: str) -> dict[str, Any]:
        if system == "gumun":
            analysers = {f"gumun, `{scheme}`": accuracy.open_gumun(scheme) for scheme in READY_MODELS}
        else:
            analysers = {NAMES[system]: accuracy.open_peer(place, system)}
        data = arguments.text, arguments.homographs, arguments.half, arguments.lexicon
        return {name: accuracy.measure(analyse, *data) for name, analyse in analysers.items()}

    for flag in (flag for flag in ("text", "homographs", "lexicon") if getattr(arguments, flag) is None):
        print(f"accuracy: without --{flag}, its measure is left out", file=sys.stderr)
    systems = [system for system in ("gumun", "kiwi") if system in arguments.systems]
    return in_turns("accuracy", systems, measure) | {"half": arguments.half}


def speed_stage(place: Workplace, arguments: argparse.Namespace) -> dict[str, Any]:
    text = texts.prefix(texts.treebank_texts()[0], arguments.words)
    systems = [system for system in NAMES if system in arguments.systems]
    return in_turns("speed", systems, lambda system: speed.measure(place, system, text))


def reviews_stage(place: Workplace, arguments: argparse.Namespace) -> dict[str, Any]:
    if (path := next(iter(sorted(arguments.text.glob("*reviews.txt*")) if arguments.text else ()), None)) is None:
        print("reviews: left out, for want of a --text folder with a file *reviews.txt or .txt.gz", file=sys.stderr)
        return {}
    text = texts.prefix(texts.reviews(path), arguments.words)
    systems = [system for system in ("gumun", "kiwi", "spacy") if system in arguments.systems]
    return in_turns("reviews", systems, lambda system: speed.measure(place, system, text))


def scaling_stage(place: Workplace, arguments: argparse.Namespace) -> dict[str, Any]:
    if "gumun" not in arguments.systems:
        return {}
    unseen, trained_on = texts.treebank_texts()
    text = texts.prefix(unseen + trained_on, min(arguments.words, SCALING_WORDS))
    return in_turns("scaling", ["gumun"], lambda _: speed.scaling(place, text))


def hardware() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    cpu = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), platform.machine())
    gigabytes = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return f"{cpu}, {len(os.sched_getaffinity(0))} cores, {gigabytes:.0f} GB"


def versions(environment: Path) -> dict[str, str]:
    folders = [str(folder) for folder in environment.glob("lib/python*/site-packages")]
    peers = {name: found.version for name in PEER_PACKAGES for found in metadata.distributions(name=name, path=folders)}
    return {"Python": platform.python_version(), "gumun": metadata.version("gumun"), **peers}


STAGES = {
    "training": training_stage,
    "accuracy": accuracy_stage,
    "speed": speed_stage,
    "reviews": reviews_stage,
    "scaling": scaling_stage,
}

if __name__ == "__main__":
    with plain_errors():
        main()
