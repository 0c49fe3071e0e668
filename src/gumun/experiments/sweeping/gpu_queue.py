"""Shares out the GPUs of this machine among the jobs of the local launcher, which by itself hides them all."""

import logging
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from functools import cached_property
from itertools import takewhile
from threading import Thread
from typing import Any

from hydra.core.utils import JobReturn
from omegaconf import DictConfig

from gumun.errors import GumunError

log = logging.getLogger(__name__)


def visible_gpus() -> list[str]:
    """As CUDA_VISIBLE_DEVICES names them: by number or by UUID."""
    if (named := os.environ.get("CUDA_VISIBLE_DEVICES")) is None:
        import torch

        return [str(number) for number in range(torch.cuda.device_count())]
    # CUDA reads the list up to the first entry that names no device, such as -1.
    names = (name.strip() for name in named.split(","))
    return list(takewhile(lambda name: name.isdecimal() or name.startswith(("GPU-", "MIG-")), names))


class GpuQueue:
    def __init__(self, launcher: Any, config_of: Callable[[Sequence[str]], DictConfig], jobs_per_gpu: int = 1) -> None:
        if type(jobs_per_gpu) is not int or jobs_per_gpu < 1:
            raise GumunError(f"hydra.launcher.jobs_per_gpu is a whole number from 1, not {jobs_per_gpu!r}")
        self.launcher, self.config_of, self.jobs_per_gpu = launcher, config_of, jobs_per_gpu

    @cached_property
    def gpus(self) -> list[str]:
        return visible_gpus()

    def _needs(self, overrides: Sequence[str]) -> int:
        asked = self.launcher.params.get("gpus_per_node")
        if asked is None:
            trainer = self.config_of(overrides).get("trainer", {})
            if trainer.get("accelerator") == "cpu":
                return 0
            # `auto` takes every GPU, and a list counts its places among them all.
            asked = int(devices) if (devices := str(trainer.get("devices", 1))).isdecimal() else len(self.gpus)
        if self.gpus and asked > len(self.gpus):
            raise GumunError(f"a job asks for {asked} GPUs, but only these are visible: {', '.join(self.gpus)}")
        return int(asked) if self.gpus else 0

    def run(self, jobs: Mapping[int, Sequence[str]]) -> list[JobReturn]:
        """Start the jobs in order, each as soon as enough GPUs have room. One that needs none starts at once."""
        needs = {number: self._needs(overrides) for number, overrides in jobs.items()}
        if not any(needs.values()):
            hidden = [[*overrides, _showing([])] for overrides in jobs.values()]
            return list(self.launcher.launch(hidden, initial_job_idx=min(jobs)))
        log.info("%d jobs share the GPUs %s.", len(jobs), ", ".join(self.gpus))
        load, holding = Counter(dict.fromkeys(self.gpus, 0)), dict[Future[JobReturn], list[str]]()
        started, threads = {}, self._threads(min(len(jobs), self.jobs_per_gpu * len(self.gpus)))
        for number in sorted(jobs, key=lambda number: needs[number] > 0):
            while sum(count < self.jobs_per_gpu for count in load.values()) < needs[number]:
                for ended in wait(holding, return_when=FIRST_COMPLETED).done:
                    load.subtract(holding.pop(ended))
            taken = sorted(sorted(load, key=load.__getitem__)[: needs[number]], key=self.gpus.index)
            load.update(taken)
            started[number] = self._start(number, [*jobs[number], *(threads if taken else ()), _showing(taken)])
            holding[started[number]] = taken
        wait(holding)
        return [started[number].result() for number in jobs]

    def _threads(self, at_once: int) -> list[str]:
        """Jobs that share a card would each start a thread for every core, and slow one another's Python."""
        if self.jobs_per_gpu == 1 or "OMP_NUM_THREADS" in os.environ:
            return []
        return [f"++hydra.job.env_set.OMP_NUM_THREADS='{max(1, (os.cpu_count() or 1) // at_once)}'"]

    def _start(self, number: int, overrides: list[str]) -> Future[JobReturn]:
        """The launcher returns when the job has ended. A pool's threads would hold up Ctrl-C until then."""
        future: Future[JobReturn] = Future()

        def work() -> None:
            try:
                future.set_result(self.launcher.launch([overrides], initial_job_idx=number)[0])
            except Exception as error:
                future.set_exception(error)

        Thread(target=work, daemon=True).start()
        return future


def _showing(gpus: Sequence[str]) -> str:
    """The override that shows a job only these GPUs. Hydra applies it after submitit has set the variable."""
    return f"++hydra.job.env_set.CUDA_VISIBLE_DEVICES='{','.join(gpus)}'"
