"""`gumun train` with a clock on its epochs: python -m benchmarks.gpu.run_gumun OVERRIDE ...

With a transformer, the last epoch's batches then pass through it again, bare: no features, heads or optimizer.
"""

import json
import sys
from contextlib import ExitStack
from typing import Any
from unittest import mock

import torch
from lightning.pytorch import Callback, Trainer

from benchmarks.gpu.epochs import Epoch, now, tell
from gumun.experiments import train
from gumun.neural.learning.loop.training import Training


class Clock(Callback):
    def __init__(self) -> None:
        self.epochs: list[Epoch] = []
        self.inputs: list[dict[str, Any]] = []
        self.recording = ExitStack()
        self.bare_seconds: float | None = None

    def on_train_epoch_start(self, trainer: Trainer, training: Any) -> None:
        transformer = getattr(training.network.encoder, "transformer", None)
        if transformer is not None and trainer.current_epoch + 1 == trainer.max_epochs:
            hook = transformer.register_forward_pre_hook(lambda *call: self.inputs.append(call[2]), with_kwargs=True)
            self.recording.enter_context(hook)
        self.began = now()

    def on_train_batch_end(self, trainer: Trainer, *_: Any) -> None:
        if trainer.is_last_batch:
            self.epochs.append(Epoch(self.began, trained := now(), trained, None))
            self.recording.close()

    def on_validation_end(self, *_: Any) -> None:
        if self.epochs:
            self.epochs[-1] = self.epochs[-1]._replace(scored=now())

    def on_train_end(self, trainer: Trainer, training: Any) -> None:
        if not self.inputs:
            return
        transformer, began = training.network.encoder.transformer.train(), now()
        for inputs in self.inputs:
            with trainer.precision_plugin.forward_context():
                states = transformer(**inputs).last_hidden_state
            states.mean(dtype=torch.float32).backward()
            transformer.zero_grad()
        self.bare_seconds = now() - began


def main(overrides: list[str]) -> None:
    clock = Clock()
    with mock.patch.object(Training, "configure_callbacks", lambda _: [clock]):
        folder = train(overrides)
    points = map(json.loads, (folder / "curves.jsonl").read_text("utf-8").splitlines())
    scores = {point["epoch"]: point["dev/LAS"] for point in points if "dev/LAS" in point}
    epochs = [epoch._replace(dev_las=scores.get(number)) for number, epoch in enumerate(clock.epochs, 1)]
    tell(epochs, bare_seconds=clock.bare_seconds)


if __name__ == "__main__":
    main(sys.argv[1:])
