"""The same clock for gumun's training and SuPar's."""

import json
import time
from collections.abc import Sequence
from statistics import median
from typing import Any, NamedTuple


class Epoch(NamedTuple):
    """The times are those of `time.time`, so that another process can set them against its samples of the card."""

    began: float
    trained: float
    scored: float
    dev_las: float | None


def now() -> float:
    """Once the card has done all that it was given."""
    import torch

    if torch.cuda.is_available():
        torch.cuda.synchronize()
    return time.time()


def tell(epochs: Sequence[Epoch], **more: Any) -> None:
    print(f"\n{json.dumps({'epochs': epochs, **more})}")


def told(output: str) -> dict[str, Any]:
    found: dict[str, Any] = json.loads(output.splitlines()[-1])
    return found | {"epochs": [Epoch(*epoch) for epoch in found["epochs"]]}


def seconds_an_epoch(epochs: Sequence[Epoch]) -> float:
    """Without dev. The first epoch warms up, unless it is the only one."""
    return median(epoch.trained - epoch.began for epoch in epochs[1:] or epochs)


def curve(epochs: Sequence[Epoch]) -> list[tuple[float, float]]:
    """Each dev LAS, with the seconds from the first step until it was known."""
    return [(round(one.scored - epochs[0].began, 2), one.dev_las) for one in epochs if one.dev_las is not None]
