"""Lightning's Trainer, as a run's settings describe it."""

import inspect
import logging
import os
import signal
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import torch
from lightning.fabric.utilities.exceptions import MisconfigurationException
from lightning.pytorch import Trainer
from lightning.pytorch.callbacks import Callback, ProgressBar
from lightning.pytorch.plugins.environments import LightningEnvironment

from gumun.errors import GumunError
from gumun.neural.learning.loop.checkpoints import WholeFiles
from gumun.neural.learning.loop.sharding import is_distributed
from gumun.runtime.progress import progress_bar
from gumun.system import Run

_LOG_LEVELS = {
    "lightning.pytorch": logging.WARNING,
    "lightning.fabric": logging.WARNING,
    "lightning.pytorch.profilers": logging.INFO,
}
_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGUSR2") if hasattr(signal, name)]


class _EpochBar(ProgressBar):
    """Lightning's own bar writes to standard output, which is for results, and draws itself at every step."""

    bar: Any = None

    def disable(self) -> None:
        """`progress_bar` keeps the other ranks quiet."""

    def on_train_batch_start(self, trainer: Trainer, training: Any, _: int, step: int) -> None:
        if self.bar is None:
            name = f"Epoch {trainer.current_epoch + 1}"
            total = trainer.num_training_batches
            self.bar = progress_bar(None, name, "step", total=total, initial=step, delay=0, leave=True)

    def on_train_batch_end(self, trainer: Trainer, training: Any, *_: Any) -> None:
        self._show(training)
        self.bar.update()

    def on_train_epoch_end(self, trainer: Trainer, training: Any, *_: Any) -> None:
        if self.bar is not None:
            self._show(training)
            self.bar.close()
            self.bar = None

    def on_exception(self, trainer: Trainer, training: Any, *_: Any) -> None:
        self.on_train_epoch_end(trainer, training)

    def _show(self, training: Any) -> None:
        self.bar.postfix = ", ".join([f"{name}={value:.4g}" for name, value in training.shown.items()])


@contextmanager
def lightning_contained() -> Iterator[None]:
    """Lightning stays quiet, and leaves the process with the signals and log levels that it found."""
    with ExitStack() as afterwards, warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="lightning")
        for name, level in _LOG_LEVELS.items():
            afterwards.callback(logging.getLogger(name).setLevel, logging.getLogger(name).level)
            logging.getLogger(name).setLevel(level)
        for number in _SIGNALS if threading.current_thread() is threading.main_thread() else ():
            afterwards.callback(signal.signal, number, signal.getsignal(number) or signal.SIG_DFL)
        try:
            yield
        except MisconfigurationException as error:
            raise GumunError(f"the trainer settings do not fit: {error}") from error
        except SystemExit as error:
            if isinstance(error.__context__, KeyboardInterrupt):  # Lightning's answer to Ctrl-C would end a notebook
                raise KeyboardInterrupt from None
            raise
        finally:
            if is_distributed():  # the next job of a sweep makes a group of its own
                torch.distributed.destroy_process_group()


def build_trainer(run: Run, saver: Callback) -> Trainer:
    arguments = {"logger": False, "enable_model_summary": False, "num_sanity_val_steps": 0, **run.trainer}
    if unknown := sorted(arguments.keys() - inspect.signature(Trainer).parameters.keys()):
        raise GumunError(f"Lightning's Trainer has no setting {', '.join(unknown)}")
    if arguments.get("precision") == "auto":
        arguments["precision"] = best_precision(arguments.get("accelerator", "auto"))
    strategy = arguments.get("strategy", "auto")
    if strategy == "ddp" or (strategy == "auto" and int(os.environ.get("WORLD_SIZE", 1)) > 1):
        arguments["strategy"] = "ddp_find_unused_parameters_true"  # a batch reaches only its own scheme's heads
    # gumun.experiments.distributed.ranks has placed the processes, so Lightning must not look for a cluster itself.
    plugins: list[Any] = [WholeFiles(), LightningEnvironment()]
    callbacks = [saver] if arguments.get("enable_checkpointing", True) else []
    if arguments.get("enable_progress_bar", True):
        callbacks.append(_EpochBar())
    try:
        # Where a profiler or a logger of Lightning's own writes, should the settings ask for one.
        return Trainer(**{"default_root_dir": run.checkpoints, **arguments}, callbacks=callbacks, plugins=plugins)
    except (MisconfigurationException, ValueError, TypeError) as error:
        raise GumunError(f"the trainer settings do not fit: {error}") from error


def best_precision(accelerator: str) -> str:
    if accelerator != "cpu" and torch.cuda.is_available():
        return "bf16-mixed" if torch.cuda.is_bf16_supported(including_emulation=False) else "16-mixed"
    # Without these instructions a CPU emulates bfloat16, which is slower than full precision.
    native = getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)()
    return "bf16-mixed" if native else "32-true"
