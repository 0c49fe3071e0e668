"""python -m benchmarks.gpu --mirror DIR: training and parsing on one GPU, beside SuPar."""

import argparse
import json
import os
import sys
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import torch

from benchmarks.gpu.stages import TRIAL, Size, Stages
from benchmarks.peers.processes import Failure
from gumun.errors import plain_errors
from gumun.reports.tables import Table
from gumun.runtime import VERSION

STAGES = ("gumun", "supar", "transformer", "parsing", "seeds")
RESULTS = Path(__file__).with_name("results.json")


def measures(stages: Mapping[str, Any]) -> Iterator[tuple[str, float | None]]:
    """Those that the finished stages give. A LAS that gumun never reaches has no time."""
    with suppress(KeyError):
        ours, theirs = stages["gumun"]["words_a_second"], stages["supar"]["words_a_second"]
        yield "Words trained a second, against SuPar", ours / theirs
    with suppress(KeyError):
        if points := stages["supar"]["dev_las_by_seconds"]:
            seconds, best = max(points, key=lambda point: point[1])
            reached = (at / seconds for at, las in stages["gumun"]["dev_las_by_seconds"] if las >= best)
            yield "Time to SuPar's best dev LAS, against SuPar's", next(reached, None)
    with suppress(KeyError):
        yield "Seconds of kaist_biaffine, from start to report", stages["gumun"]["seconds"]
        yield "Percent of its training in which the card is busy", stages["gumun"]["busy_percent"]
        yield "Its peak of memory on the card, in MB", stages["gumun"]["peak_megabytes"]
    with suppress(KeyError):
        one, many = stages["seeds"]["one"], stages["seeds"]["many"]
        yield f"Time of {many['seeds']} seeds on one card, against one", many["seconds"] / one["seconds"]
    with suppress(KeyError):
        tuned, bare = stages["transformer"]["words_a_second"], stages["transformer"]["bare_words_a_second"]
        yield "Speed of fine-tuning, against bare passes", tuned / bare
    for encoder in ("compact", "transformer"):
        with suppress(KeyError):
            yield f"Words parsed a second, {encoder}", stages["parsing"][encoder]["words_a_second"]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.gpu", description=__doc__)
    parser.add_argument("--mirror", default=os.environ.get("GUMUN_DATA_MIRROR"), help="a folder with Kaist 2.2")
    parser.add_argument("--stages", nargs="+", choices=STAGES, default=STAGES)
    parser.add_argument("--override", nargs="+", default=[], metavar="KEY=VALUE", help="of kaist_biaffine")
    parser.add_argument("--seconds", type=float, default=460, help="after which what is left is given up")
    parser.add_argument("--trial", action="store_true", help="a tiny size, also for a CPU; its figures mean nothing")
    parser.add_argument("--output", type=Path, help=f"default: {RESULTS.name} beside this file, but none for a trial")
    options = parser.parse_args()
    if not options.mirror or not Path(options.mirror).is_dir():
        parser.error("--mirror must name a folder that stands in for GitHub; see docs/treebanks.md")
    if not (torch.cuda.is_available() or options.trial):
        parser.error(f"torch {torch.__version__} finds no GPU here; --trial checks the benchmark on a CPU")
    card = torch.cuda.get_device_properties(0) if torch.cuda.is_available() else None
    uuid, output = card and f"GPU-{card.uuid}", options.output or (None if options.trial else RESULTS)
    os.environ |= {"GUMUN_DATA_MIRROR": str(Path(options.mirror).resolve()), "HF_HUB_OFFLINE": "1"}
    os.environ |= {"CUDA_VISIBLE_DEVICES": uuid or ""}
    results = {"card": card and card.name, "cores": os.cpu_count(), "torch": torch.__version__, "gumun": VERSION}
    results |= {"trial": options.trial, "overrides": options.override, "measures": {}, "stages": {}}
    with tempfile.TemporaryDirectory() as work, plain_errors():
        size, deadline = TRIAL if options.trial else Size(), time.monotonic() + options.seconds
        stages = Stages(Path(work), size, uuid, deadline, options.override)
        for name in filter(options.stages.__contains__, STAGES):
            print(f"Stage {name}", file=sys.stderr)
            try:
                results["stages"][name] = getattr(stages, name)()
            except Failure as failure:
                log = Path(work, f"{name}.log")
                print(log.read_text("utf-8", "replace")[-3000:] if log.exists() else failure, file=sys.stderr)
                results["stages"][name] = {"failed": str(failure).replace(f" (see {log})", "")}
            results["measures"] = {name: value and round(value, 3) for name, value in measures(results["stages"])}
            if output:
                output.write_text(json.dumps(results, indent=2) + "\n", "utf-8")
    print(
        Table("", ["Measure", results["card"] or "No GPU"], [*map(list, results["measures"].items())]).export(
            "markdown"
        )
    )
    if failed := [name for name, figures in results["stages"].items() if "failed" in figures]:
        sys.exit(f"These stages failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
