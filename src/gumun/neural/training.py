"""The training loop, on Lightning."""

import inspect
import logging
import math
import os
import sys
import warnings
import zlib
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import torch
from lightning.fabric.utilities.exceptions import MisconfigurationException
from lightning.pytorch import LightningModule, Trainer
from lightning.pytorch.callbacks import Callback, Timer, TQDMProgressBar
from lightning.pytorch.plugins.environments import LightningEnvironment
from torch import Tensor
from tqdm import tqdm

from gumun.errors import GumunError
from gumun.neural.averaging import WeightAverage
from gumun.neural.batches import plan_epoch
from gumun.neural.checkpoints import SaveLast, WholeFiles
from gumun.neural.network import Network
from gumun.neural.optimizers import build_optimizer, rate_share
from gumun.neural.sharding import from_all_ranks, is_distributed
from gumun.system import Run, Scores
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)
# An epoch of a tiny treebank still takes this many steps.
_FEWEST_BATCHES = 12
# The figure to maximise, and the scores to log.
Judge = Callable[[], tuple[float, Scores]]


@dataclass(frozen=True)
class TrainingSettings:
    """configs/model/neural.yaml explains each."""

    batch_words: int
    learning_rate: float
    weight_decay: float
    warmup: float
    patience: int
    unpunctuated: float
    repeats: Mapping[str, int]
    checkpoint_minutes: float
    averaging: float = 0.0
    init_rate_share: float = 1.0

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name != "repeats" and not (isinstance(value, int | float) and value >= 0):
                raise GumunError(f"model.training.{name} must be a number that is not negative, not {value!r}")


class Training(LightningModule):
    """A step's batch and random numbers follow from the seed and its number alone, so resuming changes nothing."""

    def __init__(
        self,
        network: Network,
        train: Sequence[Sequence[Sentence]],
        judge: Judge | None,
        settings: TrainingSettings,
        run: Run,
    ) -> None:
        super().__init__()
        self.network, self.judge, self.settings, self.run = network, judge, settings, run
        self.lengths = [[len(sentence.words) for sentence in sentences] for sentences in train]
        self.examples = [[network.prepare(s, scheme) for s in sentences] for scheme, sentences in enumerate(train)]
        self.batches: list[tuple[int, list[int]]] = []
        self.progress: dict[str, Any] = {"best": -1.0, "best_weights": None, "waited": 0, "losses": []}
        self.average = WeightAverage(network, settings.averaging)
        # Frozen weights come from the pretrained model again on resuming, so no copy of them is kept.
        parameters = network.named_parameters(remove_duplicate=False)
        self.frozen = {name: parameter for name, parameter in parameters if not parameter.requires_grad}

    @cached_property
    def frozen_checksum(self) -> int:
        checksum = 0
        for parameter in self.frozen.values():
            checksum = zlib.crc32(parameter.cpu().contiguous().numpy().data, checksum)
        return checksum

    def _plan(self, epoch: int) -> list[tuple[int, list[int]]]:
        batch_words = min(self.settings.batch_words, sum(map(sum, self.lengths)) // _FEWEST_BATCHES)
        return plan_epoch(
            self.lengths, batch_words, (self.run.seed, 0 if self.run.trainer.get("overfit_batches") else epoch)
        )

    def train_dataloader(self) -> range:
        return range(-(-len(self._plan(0)) // self.trainer.world_size))

    def val_dataloader(self) -> range:
        return range(1 if self.judge else 0)

    def on_train_start(self) -> None:
        self.batches = self._plan(self.current_epoch)

    def on_train_epoch_start(self) -> None:
        self.batches = self._plan(self.current_epoch)

    def training_step(self, _: int, step: int) -> Tensor:
        number = step * self.trainer.world_size + self.global_rank
        torch.manual_seed(int(np.random.SeedSequence((self.run.seed, self.current_epoch, number)).generate_state(1)[0]))
        scheme, batch = self.batches[number % len(self.batches)]
        loss: Tensor = self.network([self.examples[scheme][index] for index in batch], scheme)
        self.progress["losses"].append(loss.item())
        self.log("loss", self.progress["losses"][-1], prog_bar=True, batch_size=1)
        return loss

    def optimizer_step(self, *arguments: Any, **keywords: Any) -> None:
        super().optimizer_step(*arguments, **keywords)
        self.average.update()

    def on_validation_start(self) -> None:
        self.average.swap()

    def on_validation_end(self) -> None:
        self.average.swap()

    def validation_step(self, *_: Any) -> None:
        assert self.judge is not None
        goal, scores = self.judge()
        self.log("dev", goal, prog_bar=True, batch_size=1)
        self._log_point(scores)
        self.progress["waited"] += 1
        if goal > self.progress["best"]:
            state = self.network.state_dict()
            weights = {name: value.to("cpu", copy=True) for name, value in state.items() if name not in self.frozen}
            self.progress |= {"best": goal, "best_weights": weights, "waited": 0}
        self.trainer.should_stop |= self.progress["waited"] >= self.settings.patience

    def on_train_epoch_end(self) -> None:
        if self.progress["losses"]:
            self._log_point({})

    def _log_point(self, scores: Scores) -> None:
        losses = [loss for share in from_all_ranks(self.progress["losses"]) for loss in share]
        self.progress["losses"] = []
        if self.trainer.is_global_zero:
            self.run.log(
                {"epoch": self.current_epoch + 1, "train/loss": round(sum(losses) / max(len(losses), 1), 4), **scores}
            )

    def configure_optimizers(self) -> Any:
        settings = self.settings
        optimizer = build_optimizer(self.network, settings.learning_rate, settings.weight_decay)
        steps = self.trainer.estimated_stepping_batches
        timer = next((callback for callback in self.trainer.callbacks if isinstance(callback, Timer)), None)  # type: ignore[attr-defined]
        if not 0 <= steps < math.inf:
            if timer is None:
                raise GumunError(
                    "the learning rate decays over the run, so it needs trainer.max_epochs, max_steps or max_time"
                )
            steps = math.inf

        def share(step: int) -> float:
            expected = steps if timer is None else min(steps, self._steps_in_time(step, timer))
            return rate_share(step, expected, settings.warmup)

        schedule = torch.optim.lr_scheduler.LambdaLR(optimizer, share)
        return {"optimizer": optimizer, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}

    def _steps_in_time(self, step: int, timer: Timer) -> float:
        """How many steps the run will have at its pace so far. Every rank takes the clock of the first."""
        spent = timer.time_elapsed()
        steps = step * (1 + (timer.time_remaining() or 0) / spent) if step and spent else math.inf
        return self.trainer.strategy.broadcast(steps)

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        checkpoint["progress"] = self.progress
        checkpoint["average"] = self.average.state
        checkpoint["frozen_checksum"] = self.frozen_checksum
        for name in self.frozen:
            del checkpoint["state_dict"][f"network.{name}"]

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        if checkpoint.get("frozen_checksum", self.frozen_checksum) != self.frozen_checksum:
            raise GumunError(f"the pretrained weights have changed since the checkpoint in {self.run.checkpoints}")
        checkpoint["state_dict"].update({f"network.{name}": value for name, value in self.frozen.items()})
        self.progress = checkpoint["progress"]
        self.average.state = checkpoint.get("average", self.average.state)
        self.trainer.should_stop = self.progress["waited"] >= self.settings.patience


class _ProgressBar(TQDMProgressBar):
    """Lightning's own writes to standard output, which is for results."""

    def init_train_tqdm(self) -> Any:
        return tqdm(disable=self.is_disabled, dynamic_ncols=True, smoothing=0, file=sys.stderr)

    def init_validation_tqdm(self) -> Any:
        return tqdm(disable=True)


def train_network(
    network: Network, train: Sequence[Sequence[Sentence]], judge: Judge | None, settings: TrainingSettings, run: Run
) -> None:
    """Leaves the network with the weights that did best on dev."""
    logging.getLogger("lightning.pytorch").setLevel(logging.WARNING)
    logging.getLogger("lightning.fabric").setLevel(logging.WARNING)
    logging.getLogger("lightning.pytorch.profilers").setLevel(logging.INFO)
    checkpoint = run.checkpoints / "last.ckpt"
    if resuming := checkpoint.exists():
        log.info("Resuming from %s", checkpoint)
    training = Training(network, train, judge, settings, run)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="lightning")
        trainer = _build_trainer(run, SaveLast(checkpoint, settings.checkpoint_minutes))
        try:
            trainer.fit(training, ckpt_path=checkpoint if resuming else None)
        except MisconfigurationException as error:
            raise GumunError(f"the trainer settings do not fit: {error}") from error
        finally:
            if is_distributed():  # the next job of a sweep makes a group of its own
                torch.distributed.destroy_process_group()
    if training.progress["best_weights"]:
        network.load_state_dict(training.frozen | training.progress["best_weights"])
    else:
        training.average.swap()
    network.to(trainer.strategy.root_device).eval()


def _build_trainer(run: Run, saver: Callback) -> Trainer:
    arguments = {"logger": False, "enable_model_summary": False, "num_sanity_val_steps": 0, **run.trainer}
    if unknown := sorted(arguments.keys() - inspect.signature(Trainer).parameters.keys()):
        raise GumunError(f"Lightning's Trainer has no setting {', '.join(unknown)}")
    if arguments.get("precision") == "auto":
        arguments["precision"] = best_precision(arguments.get("accelerator", "auto"))
    if int(os.environ.get("WORLD_SIZE", 1)) > 1 and arguments.get("strategy", "auto") in ("auto", "ddp"):
        arguments["strategy"] = "ddp_find_unused_parameters_true"  # a batch reaches only its own scheme's heads
    # gumun.experiments.ranks has placed the processes, so Lightning must not look for a cluster itself.
    plugins: list[Any] = [WholeFiles(), LightningEnvironment()]
    callbacks = [saver] if arguments.get("enable_checkpointing", True) else []
    if arguments.get("enable_progress_bar", True):
        callbacks.append(_ProgressBar(refresh_rate=1 if sys.stderr.isatty() else 100))
    try:
        return Trainer(**{"default_root_dir": run.folder, **arguments}, callbacks=callbacks, plugins=plugins)
    except (MisconfigurationException, ValueError, TypeError) as error:
        raise GumunError(f"the trainer settings do not fit: {error}") from error


def best_precision(accelerator: str) -> str:
    if accelerator != "cpu" and torch.cuda.is_available():
        return "bf16-mixed" if torch.cuda.is_bf16_supported(including_emulation=False) else "16-mixed"
    # Without these instructions a CPU emulates bfloat16, which is slower than full precision.
    native = getattr(torch.cpu, "_is_avx512_bf16_supported", lambda: False)()
    return "bf16-mixed" if native else "32-true"
