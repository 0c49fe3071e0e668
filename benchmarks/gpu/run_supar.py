"""SuPar's biaffine parser, trained for a time: python -m benchmarks.gpu.run_supar DATA SECONDS"""

import os
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any

from benchmarks.gpu.epochs import Epoch, now, tell

# Characters and no pretrained embeddings. The sizes are its defaults, and Adam's settings those of Dozat and Manning.
SETTINGS = {
    "encoder": "lstm", "feat": ["char"], "embed": None, "punct": True, "batch_size": 5000, "lr": 2e-3, "mu": 0.9,
    "nu": 0.9, "eps": 1e-12, "weight_decay": 0, "decay": 0.75, "decay_steps": 5000,
}  # fmt: skip


class TimeIsUpError(Exception):
    pass


def main(data: Path, seconds: float) -> None:
    os.environ["TORCH_FORCE_NO_WEIGHTS_ONLY_LOAD"] = "1"
    import torch
    from supar import BiaffineDependencyParser

    epochs: list[Epoch] = []

    class Timed(BiaffineDependencyParser):
        def _train(self, loader: Any) -> None:
            began = now()
            if epochs and began - epochs[0].began > seconds:
                raise TimeIsUpError
            super()._train(loader)
            epochs.append(Epoch(began, trained := now(), trained, None))

        def _evaluate(self, loader: Any) -> Any:
            loss, metric = super()._evaluate(loader)
            if epochs[-1].dev_las is None:  # test follows dev
                epochs[-1] = epochs[-1]._replace(scored=now(), dev_las=round(100 * metric.las, 2))
            return loss, metric

    torch.manual_seed(1)
    files = {split: str(data / f"{split}.conllu") for split in ("train", "dev", "test")}
    parser = Timed.build(str(data / "model"), build=True, **files, **SETTINGS)
    with suppress(TimeIsUpError):
        parser.train(**files, **SETTINGS, patience=5000, checkpoint=False)
    tell(epochs)


if __name__ == "__main__":
    main(Path(sys.argv[1]), float(sys.argv[2]))
