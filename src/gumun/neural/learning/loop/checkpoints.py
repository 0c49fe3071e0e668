"""One checkpoint that is always whole, whenever the run is killed."""

import os
import signal
import threading
import time
from pathlib import Path
from typing import Any

import torch
from lightning.pytorch import LightningModule, Trainer
from lightning.pytorch.callbacks import Checkpoint
from lightning.pytorch.plugins.io import TorchCheckpointIO

from gumun.files.writing import whole_file
from gumun.neural.learning.loop.resuming import FORMAT_VERSION, read_checkpoint

# Slurm sends the first at pre-emption, and submitit asks for the second before the time limit.
_WARNINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGUSR2") if hasattr(signal, name)]


class WholeFiles(TorchCheckpointIO):
    def save_checkpoint(self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None) -> None:
        with whole_file(Path(path)) as stream:
            torch.save({"format_version": FORMAT_VERSION, **checkpoint}, stream)
            stream.flush()
            os.fsync(stream.fileno())

    def load_checkpoint(self, path: Any, map_location: Any = None, weights_only: bool | None = None) -> dict[str, Any]:
        return read_checkpoint(Path(path))


class SaveLast(Checkpoint):
    """Saves after each epoch, within a long one every so many minutes, and when the job is told to end."""

    def __init__(self, path: Path, minutes: float) -> None:
        self.path, self.seconds = path, 60 * minutes
        self.saved = time.monotonic()
        # The handlers are read before Lightning installs its own, which ends the run without saving.
        in_main = threading.current_thread() is threading.main_thread()
        self.handlers = {number: signal.getsignal(number) or signal.SIG_DFL for number in _WARNINGS if in_main}
        self.received: list[int] = []

    def on_train_start(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self._hold_signals()

    def on_train_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self._pass_on_signals()

    def _hold_signals(self) -> None:
        for number in self.handlers:
            signal.signal(number, lambda received, _: self.received.append(received))

    def _pass_on_signals(self) -> None:
        for number, handler in self.handlers.items():
            signal.signal(number, handler)
        while self.received:
            signal.raise_signal(self.received.pop(0))

    def on_train_batch_end(self, trainer: Trainer, module: Any, loss: Any, batch: Any, number: int) -> None:
        # All ranks must save together, so one that is due decides for all.
        due = bool(self.received) or time.monotonic() - self.saved > self.seconds
        due = trainer.strategy.reduce_boolean_decision(due, all=False)
        if due and not trainer.is_last_batch and (number + 1) % trainer.accumulate_grad_batches == 0:
            self._save(trainer)

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self._save(trainer)

    def _save(self, trainer: Trainer) -> None:
        trainer.save_checkpoint(self.path, weights_only=False)
        self.saved = time.monotonic()
        if self.received:
            self._pass_on_signals()
            self._hold_signals()  # submitit's handler ignores a SIGTERM, and training then goes on
