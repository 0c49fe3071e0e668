"""The training loop, on Lightning."""

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import torch
from lightning.pytorch import LightningModule
from torch import Tensor
from torch.optim.swa_utils import get_ema_multi_avg_fn

from gumun.errors import GumunError, InputError, Place
from gumun.neural.blocks.checksums import checksum
from gumun.neural.learning.lessons import Lesson
from gumun.neural.learning.loop.batches import EpochPlan
from gumun.neural.learning.loop.checkpoints import SaveLast
from gumun.neural.learning.loop.examples import Examples
from gumun.neural.learning.loop.optimizers import build_optimizer
from gumun.neural.learning.loop.resuming import LAST_CHECKPOINT
from gumun.neural.learning.loop.schedule import Schedule, keep_place_in_epoch
from gumun.neural.learning.loop.sharding import from_all_ranks
from gumun.neural.learning.loop.trainer import build_trainer, lightning_contained
from gumun.neural.network import Network
from gumun.system import Run, Scores
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)
# An epoch of a tiny treebank still takes this many steps.
_FEWEST_BATCHES = 12
# Reading a loss waits for the device, so the losses of this many steps are read together.
_LOSSES_AT_ONCE = 100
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
    repeats: Mapping[str, int | None]
    checkpoint_minutes: float
    averaging: float = 0.0
    init_rate_share: float = 1.0
    pairings: int = 1

    def __post_init__(self) -> None:
        for name, value in vars(self).items():
            if name != "repeats" and not (isinstance(value, int | float) and value >= 0):
                raise GumunError(f"model.training.{name} must be a number that is not negative, not {value!r}")
        if type(self.pairings) is not int or not self.pairings:
            raise GumunError(f"model.training.pairings must be a whole number from 1, not {self.pairings!r}")


class Training(LightningModule):
    """A step's batch and random numbers follow from the seed and its number alone, so resuming changes nothing."""

    schedule: Schedule
    batches: EpochPlan

    def __init__(
        self,
        network: Network,
        train: Sequence[Sequence[Sentence] | Lesson],
        judge: Judge | None,
        settings: TrainingSettings,
        run: Run,
    ) -> None:
        super().__init__()
        self.network, self.judge, self.settings, self.run = network, judge, settings, run
        self.examples = [Examples(network, sentences, scheme) for scheme, sentences in enumerate(train)]
        self.lengths = [examples.lengths for examples in self.examples]
        self.progress: dict[str, Any] = {"best": -1.0, "best_weights": None, "waited": 0, "losses": []}
        self.unread_losses: list[Tensor] = []
        self.shown: dict[str, float] = {}  # beside the progress bar
        self.resumed_ranks: int | None = None
        # A running average of the weights parses better than those of any one step.
        self.averaged: list[Tensor] = [p for p in network.parameters() if p.requires_grad and settings.averaging]
        self.means = [weight.detach().clone() for weight in self.averaged]
        # Frozen weights come from the pretrained model again on resuming, so no copy of them is kept.
        parameters = network.named_parameters(remove_duplicate=False)
        self.frozen = {name: parameter for name, parameter in parameters if not parameter.requires_grad}

    def __setattr__(self, name: str, value: Any) -> None:
        # Lightning sets this some forty times a step, and a module would ask each time whether it is a parameter.
        (object.__setattr__ if name == "_current_fx_name" else LightningModule.__setattr__)(self, name, value)

    @cached_property
    def frozen_checksum(self) -> int:
        return checksum(self.frozen.values())

    @cached_property
    def parts(self) -> int:
        """Ranks take turns at the batches. With a cache, each keeps to its own sentences and so holds only those."""
        ranks = self.trainer.world_size
        return ranks if self.network.encoder.caches and max(map(len, self.lengths)) >= ranks else 1

    def _plan(self, epoch: int, rank: int) -> EpochPlan:
        words = sum(int(lengths.sum()) for lengths in self.lengths)
        seed = (self.run.seed, 0 if self.run.trainer.get("overfit_batches") else epoch)
        return EpochPlan(self.lengths, min(self.settings.batch_words, words // _FEWEST_BATCHES), seed, rank, self.parts)

    def _batch(self, step: int) -> tuple[int, list[int]]:
        number = step if self.parts > 1 else step * self.trainer.world_size + self.global_rank
        return self.batches[number % len(self.batches)]

    def train_dataloader(self) -> range:
        batches = max(len(self._plan(0, part)) for part in range(self.parts))
        return range(-(-batches * self.parts // self.trainer.world_size))

    def val_dataloader(self) -> range:
        return range(1 if self.judge else 0)

    def on_train_start(self) -> None:
        if len(commits := {str(commit) for (commit,) in from_all_ranks([self.network.encoder.commit])}) > 1:
            raise GumunError(f"the ranks have loaded the commits {', '.join(sorted(commits))}; set encoder.revision")
        if self.resumed_ranks is not None:
            keep_place_in_epoch(self.trainer, self.resumed_ranks)
        # The network has moved to its device by now, and a checkpoint loads on the CPU.
        self.means = [mean.to(weight) for mean, weight in zip(self.means, self.averaged, strict=True)]
        self.on_train_epoch_start()

    def on_train_epoch_start(self) -> None:
        self.batches = self._plan(self.current_epoch, self.global_rank)

    def on_train_batch_start(self, _: int, step: int) -> None:
        self.schedule.set_rates(step)

    def on_train_batch_end(self, *_: Any) -> None:
        """Weights that dev has not scored are never kept, so the last ones are scored whatever the interval."""
        trainer = self.trainer
        trainer.should_stop |= self.global_step == trainer.max_steps
        if trainer.check_val_every_n_epoch and (trainer.should_stop or self.current_epoch + 1 == trainer.max_epochs):
            trainer.check_val_every_n_epoch = 1

    def training_step(self, _: int, step: int) -> Tensor:
        number = step * self.trainer.world_size + self.global_rank
        self._seed(int(np.random.SeedSequence((self.run.seed, self.current_epoch, number)).generate_state(1)[0]))
        source, batch = self._batch(step)
        loss: Tensor = self.network(self.examples[source].take(batch), self.examples[source].scheme)
        self.unread_losses.append(loss.detach())
        if len(self.unread_losses) >= _LOSSES_AT_ONCE or step + 1 == self.trainer.num_training_batches:
            self._read_losses()
        return loss

    def _seed(self, seed: int) -> None:
        """torch.manual_seed visits every kind of device, and records a stack trace for each that is absent."""
        torch.default_generator.manual_seed(seed)
        if self.device.type == "cuda":
            torch.cuda.manual_seed(seed)
        elif self.device.type != "cpu":
            torch.manual_seed(seed)

    def _read_losses(self) -> None:
        if self.unread_losses:
            losses = torch.stack(self.unread_losses).tolist()
            self.progress["losses"] += losses
            self.shown["loss"], self.unread_losses = sum(losses) / len(losses), []

    def optimizer_step(self, *arguments: Any, **keywords: Any) -> None:
        super().optimizer_step(*arguments, **keywords)
        if self.means:
            # The average looks back over a share of the steps so far, so one setting serves short runs and long ones.
            steps = self.global_step + 1  # Lightning counts this step only afterwards
            update = get_ema_multi_avg_fn(decay=1 - 1 / max(1, self.settings.averaging * steps))
            update(self.means, self.averaged, steps)

    @torch.no_grad()
    def swap_average(self) -> None:
        """Put the average into the network; a second call puts the trained weights back."""
        for mean, weight in zip(self.means, self.averaged, strict=True):
            trained = weight.clone()
            weight.copy_(mean)
            mean.copy_(trained)

    def on_validation_start(self) -> None:
        self.swap_average()

    def on_validation_end(self) -> None:
        self.swap_average()

    def validation_step(self, *_: Any) -> None:
        assert self.judge is not None
        goal, scores = self.judge()
        self.shown["dev"] = goal
        self._log_point(scores)
        self.progress["waited"] += 1
        if goal > self.progress["best"]:
            state = self.network.state_dict()
            weights = {name: value.to("cpu", copy=True) for name, value in state.items() if name not in self.frozen}
            self.progress |= {"best": goal, "best_weights": weights, "waited": 0}
        self.trainer.should_stop |= self.progress["waited"] >= self.settings.patience

    def on_train_epoch_end(self) -> None:
        if self.progress["losses"] or self.unread_losses:
            self._log_point({})

    def _log_point(self, scores: Scores) -> None:
        self._read_losses()
        losses = [loss for share in from_all_ranks(self.progress["losses"]) for loss in share]
        self.progress["losses"] = []
        if self.trainer.is_global_zero:
            self.run.log(
                {"epoch": self.current_epoch + 1, "train/loss": round(sum(losses) / max(len(losses), 1), 4), **scores}
            )

    def configure_optimizers(self) -> torch.optim.Optimizer:
        optimizer = build_optimizer(self.network, self.settings.learning_rate, self.settings.weight_decay)
        self.schedule = Schedule(optimizer, self.trainer, self.settings.warmup)
        return optimizer

    def on_save_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        self._read_losses()
        checkpoint["progress"] = self.progress
        checkpoint["average"] = self.means
        checkpoint["frozen_checksum"] = self.frozen_checksum
        checkpoint["encoder_commit"] = self.network.encoder.commit
        checkpoint["ranks"] = self.trainer.world_size
        for name in self.frozen:
            del checkpoint["state_dict"][f"network.{name}"]

    def on_load_checkpoint(self, checkpoint: dict[str, Any]) -> None:
        if checkpoint["frozen_checksum"] != self.frozen_checksum:
            raise GumunError(f"the pretrained weights have changed since the checkpoint in {self.run.checkpoints}")
        checkpoint["state_dict"].update({f"network.{name}": value for name, value in self.frozen.items()})
        stored, built = (
            {n: w.shape for n, w in state.items()} for state in (checkpoint["state_dict"], self.state_dict())
        )
        if other := sorted(name for name in stored | built if stored.get(name) != built.get(name)):
            cause = f"holds another network than these settings build, as in {other[0]}; choose another hydra.run.dir"
            raise InputError(Place(str(self.run.checkpoints)), cause)
        if [mean.shape for mean in checkpoint["average"]] != [mean.shape for mean in self.means]:
            raise InputError(Place(str(self.run.checkpoints)), "holds the running average of another network")
        self.progress, self.means = checkpoint["progress"], checkpoint["average"]
        self.resumed_ranks = checkpoint["ranks"] or self.trainer.world_size
        self.trainer.should_stop = self.progress["waited"] >= self.settings.patience


def train_network(
    network: Network,
    train: Sequence[Sequence[Sentence] | Lesson],
    judge: Judge | None,
    settings: TrainingSettings,
    run: Run,
) -> None:
    """Leaves the network with the weights that did best on dev."""
    checkpoint = run.checkpoints / LAST_CHECKPOINT
    if resuming := checkpoint.exists():
        log.info("Resuming from %s", checkpoint)
    with lightning_contained():
        trainer = build_trainer(run, SaveLast(checkpoint, settings.checkpoint_minutes))
        training = Training(network, train, judge, settings, run)
        trainer.fit(training, ckpt_path=checkpoint if resuming else None)
    if training.progress["best_weights"]:
        network.load_state_dict(training.frozen | training.progress["best_weights"])
    else:
        training.swap_average()
    network.to(trainer.strategy.root_device).eval()
