"""One checkpoint that is always whole, whenever the run is killed."""

import os
import pickle
import signal
import threading
import time
from pathlib import Path
from typing import Any

import torch
from lightning.pytorch import LightningModule, Trainer
from lightning.pytorch.callbacks import Checkpoint
from lightning.pytorch.plugins.io import TorchCheckpointIO

from gumun.errors import InputError, Place
from gumun.files.writing import whole_file
from gumun.text.records import check_version

# Version 2 leaves out frozen weights. Version 3 has the number of ranks, and no state of a scheduler.
FORMAT_VERSION = 3
# Slurm sends the first at pre-emption, and submitit asks for the second before the time limit.
_WARNINGS = [getattr(signal, name) for name in ("SIGTERM", "SIGUSR2") if hasattr(signal, name)]


class WholeFiles(TorchCheckpointIO):
    def save_checkpoint(self, checkpoint: dict[str, Any], path: Any, storage_options: Any = None) -> None:
        with whole_file(Path(path)) as stream:
            torch.save({"format_version": FORMAT_VERSION, **checkpoint}, stream)
            stream.flush()
            os.fsync(stream.fileno())

    def load_checkpoint(self, path: Any, map_location: Any = None, weights_only: bool | None = None) -> dict[str, Any]:
        try:
            checkpoint: dict[str, Any] = torch.load(path, map_location="cpu", weights_only=True)
        except (pickle.UnpicklingError, RuntimeError, EOFError, OSError) as error:
            raise InputError(Place(str(path)), "is not a readable checkpoint; delete it to start again") from error
        check_version(checkpoint, FORMAT_VERSION, Path(path))
        return checkpoint


class SaveLast(Checkpoint):
    """Saves after each epoch, within a long one every so many minutes, and when the job is told to end."""

    def __init__(self, path: Path, minutes: float) -> None:
        self.path, self.seconds = path, 60 * minutes
        self.saved = time.monotonic()
        # Read before Lightning puts in its own, which ends the run at once and unsaved.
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

    def on_train_batch_end(self, trainer: Trainer, *_: Any) -> None:
        # All ranks must save together, so one that is due decides for all.
        due = bool(self.received) or time.monotonic() - self.saved > self.seconds
        due = trainer.strategy.reduce_boolean_decision(due, all=False)
        if due and not trainer.is_last_batch and not trainer.fit_loop._should_accumulate():
            self._save(trainer)

    def on_train_epoch_end(self, trainer: Trainer, pl_module: LightningModule) -> None:
        self._save(trainer)

    def _save(self, trainer: Trainer) -> None:
        trainer.save_checkpoint(self.path, weights_only=False)
        self.saved = time.monotonic()
        if self.received:
            self._pass_on_signals()
            self._hold_signals()  # submitit sits out a SIGTERM
