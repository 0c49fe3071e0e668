"""The learning rates follow the share of the work that is done, so they hold when a run resumes on other devices."""

import math

from lightning.pytorch import Trainer
from lightning.pytorch.callbacks import Timer
from torch.optim import Optimizer

from gumun.errors import GumunError
from gumun.neural.learning.loop.optimizers import rate_share


class Schedule:
    def __init__(self, optimizer: Optimizer, trainer: Trainer, warmup: float) -> None:
        self.optimizer, self.trainer, self.warmup = optimizer, trainer, warmup
        self.peaks = [group["lr"] for group in optimizer.param_groups]
        self.timer = next((callback for callback in trainer.callbacks if isinstance(callback, Timer)), None)  # type: ignore[attr-defined]
        if trainer.max_epochs == -1 and trainer.max_steps == -1 and self.timer is None:
            raise GumunError(
                "the learning rate decays over the run, so it needs trainer.max_epochs, max_steps or max_time"
            )

    def set_rates(self, batch: int) -> None:
        """Set them for the step of this batch of the epoch, by the limit that will end the run first."""
        step, steps = min(self._limits(batch), key=lambda limit: limit[1] - limit[0])
        share = rate_share(step, steps, self.warmup)
        for group, peak in zip(self.optimizer.param_groups, self.peaks, strict=True):
            group["lr"] = peak * share

    def _limits(self, batch: int) -> list[tuple[int, float]]:
        """The steps that are done, and all steps, as each limit counts them."""
        trainer = self.trainer
        limits: list[tuple[int, float]] = []
        if (epochs := trainer.max_epochs) is not None and epochs >= 0:
            in_epoch = math.ceil(trainer.num_training_batches / trainer.accumulate_grad_batches)
            limits.append(
                (trainer.current_epoch * in_epoch + batch // trainer.accumulate_grad_batches, epochs * in_epoch)
            )
        if trainer.max_steps >= 0:
            limits.append((trainer.global_step, trainer.max_steps))
        if self.timer is not None:
            limits.append((trainer.global_step, self._steps_in_time(trainer.global_step, self.timer)))
        return limits

    def _steps_in_time(self, step: int, timer: Timer) -> float:
        """How many steps the run will have at its pace so far. Every rank takes the clock of the first."""
        spent = timer.time_elapsed()
        steps = step * (1 + (timer.time_remaining() or 0) / spent) if step and spent else math.inf
        return self.trainer.strategy.broadcast(steps)


def keep_place_in_epoch(trainer: Trainer, earlier_ranks: int) -> None:
    """Lightning counts the batches of one rank, which are another share of the epoch among other ranks."""
    progress, batches = trainer.fit_loop.epoch_loop.batch_progress, int(trainer.num_training_batches)
    counts = progress.current
    if progress.is_last_batch:
        place = batches
    else:
        place = min(counts.ready * earlier_ranks // trainer.world_size, batches - 1)
        place -= place % trainer.accumulate_grad_batches
    shift = place - counts.ready
    for name in ("ready", "started", "processed", "completed"):
        setattr(counts, name, getattr(counts, name) + shift)
