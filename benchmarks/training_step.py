"""The work that a training step costs the host, which is what leaves a GPU waiting.

    python benchmarks/training_step.py [--against CHECKOUT] [OVERRIDE ...]

The network has the default parser's layers at a size where arithmetic costs next to nothing, and trains as any run
does. With --against, the gumun of another checkout, installed in its .venv, takes turns with this one.
"""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, redirect_stdout
from pathlib import Path
from typing import Any
from unittest import mock

TINY = [
    "experiment=kaist_biaffine", "logger=none", "splits=[]", "limit.train=120", "limit.dev=0", "encoder.word_size=8",
    "trainer.accelerator=cpu", "trainer.precision=32", "trainer.max_epochs=6", "trainer.enable_checkpointing=false",
    "encoder.character_size=8", "encoder.spelling_size=4", "encoder.lexical_size=4", "model.heads.arcs.arc_size=4",
    "model.heads.arcs.label_size=4", "model.heads.morphemes.size=4", "model.training.batch_words=30",
]  # fmt: skip
ROUNDS = 3
COLUMNS = {"milliseconds": "CPU ms", "operations": "Operations", "uploads": "Uploads", "waits": "Waits"}


def measure(overrides: list[str]) -> dict[str, float]:
    """The time of a step in the middle epochs, and its operations, uploads and waits in the last."""
    import torch
    from torch.utils._python_dispatch import TorchDispatchMode

    from gumun.experiments import train
    from gumun.neural.learning.loop.training import Training

    counts: Counter[str] = Counter()
    seconds: list[float] = []
    started, counting, start_epoch = [0.0], ExitStack(), Training.on_train_epoch_start

    class Operations(TorchDispatchMode):
        def __torch_dispatch__(self, operation: Any, types: Any, args: Any = (), kwargs: Any = None) -> Any:
            counts["operations"] += not operation.is_view and operation.namespace == "aten"  # a view computes nothing
            counts["uploads"] += operation is torch.ops.aten.lift_fresh.default and args[0].dim() > 0
            counts["waits"] += operation is torch.ops.aten._local_scalar_dense.default
            return operation(*args, **(kwargs or {}))

    def on_start(training: Training) -> None:
        start_epoch(training)
        if training.current_epoch + 1 == training.trainer.max_epochs:
            counting.enter_context(Operations())
        started[0] = time.process_time()

    def on_end(training: Training) -> None:
        counts["steps"] = int(training.trainer.num_training_batches)
        seconds.append((time.process_time() - started[0]) / counts["steps"])
        counting.close()

    torch.set_num_threads(1)
    with (
        tempfile.TemporaryDirectory() as folder,
        redirect_stdout(sys.stderr),
        mock.patch.multiple(Training, on_train_epoch_start=on_start, on_train_epoch_end=on_end),
    ):
        train([*TINY, *overrides, f"hydra.run.dir={folder}"])
    steps = counts.pop("steps")
    return {"milliseconds": 1000 * min(seconds[1:-1])} | {name: count / steps for name, count in counts.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--against", type=Path, metavar="CHECKOUT")
    parser.add_argument("--json", action="store_true", help="measure once, and print the figures as JSON")
    parser.add_argument("overrides", nargs="*")
    arguments = parser.parse_args()
    if arguments.json:
        return print(json.dumps(measure(arguments.overrides)))
    pythons = {"this checkout": sys.executable}
    if arguments.against:
        pythons[str(arguments.against)] = str(arguments.against / ".venv" / "bin" / "python")
    rounds: dict[str, list[dict[str, float]]] = {name: [] for name in pythons}
    for name in list(pythons) * ROUNDS:
        command = [pythons[name], __file__, "--json", *arguments.overrides]
        rounds[name].append(json.loads(subprocess.run(command, capture_output=True, check=True).stdout))
    rows = {name: [statistics.median(one[key] for one in found) for key in COLUMNS] for name, found in rounds.items()}
    print(f"| A step of | {' | '.join(COLUMNS.values())} |\n|---|{'---:|' * len(COLUMNS)}")
    for name, row in rows.items():
        print(f"| {name} | {' | '.join(f'{figure:.1f}' for figure in row)} |")
    if arguments.against:
        ratios = [f"{own / other:.2f}" if other else "" for own, other in zip(*rows.values(), strict=True)]
        print(f"| Ratio | {' | '.join(ratios)} |")


if __name__ == "__main__":
    main()
