"""A sweep, as Hydra's `multirun` starts one, with jobs that share the GPUs and a search that resumes."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from hydra._internal.callbacks import Callbacks
from hydra._internal.hydra import Hydra
from hydra.core.plugins import Plugins
from hydra.core.utils import JobReturn
from hydra.types import HydraContext, RunMode
from omegaconf import DictConfig, OmegaConf

from gumun.errors import GumunError
from gumun.experiments.overrides import task_overrides
from gumun.experiments.stray_keys import check_keys
from gumun.experiments.sweeping.gpu_queue import GpuQueue
from gumun.experiments.sweeping.search import ANOTHER_SWEEP, Search
from gumun.files.known_folders import SWEEP_WORK
from gumun.files.own_folder import OwnFolder
from gumun.migrations import migrate_settings


class Jobs:
    """Stands between a sweeper and its launcher."""

    def __init__(self, config: DictConfig, context: HydraContext, launcher: Any) -> None:
        self.config, self.context, self.launcher = config, context, launcher
        # The key is gumun's own, which submitit would refuse.
        self.jobs_per_gpu = getattr(launcher, "params", {}).pop("jobs_per_gpu", 1)
        # Told of each job's number and overrides before it starts.
        self.announce: Callable[[int, Sequence[str]], None] = lambda number, overrides: None

    def config_of(self, overrides: Sequence[str]) -> DictConfig:
        return self.context.config_loader.load_sweep_config(self.config, list(overrides))

    def launch(self, job_overrides: Sequence[Sequence[str]], initial_job_idx: int) -> Sequence[JobReturn]:
        if initial_job_idx == 0:  # so that a slip costs no place in a cluster's queue
            first = self.config_of(job_overrides[0])
            check_keys(first, "train" if "trainer" in first else "evaluate")
        for number, overrides in enumerate(job_overrides, initial_job_idx):
            self.announce(number, overrides)
        return self.start(dict(enumerate(job_overrides, initial_job_idx)))

    def start(self, jobs: dict[int, Sequence[str]]) -> list[JobReturn]:
        """`jobs` has the overrides of each job by its number. The numbers must follow one another."""
        try:
            if self.config.hydra.launcher._target_.endswith("submitit_launcher.LocalLauncher"):
                return GpuQueue(self.launcher, self.config_of, self.jobs_per_gpu).run(jobs)
            return list(self.launcher.launch(list(jobs.values()), initial_job_idx=min(jobs)))
        except Exception as error:
            if type(error).__module__.startswith("submitit"):  # an extra, so it cannot be imported to be caught
                raise GumunError(f"the launcher lost a job; the others keep their results. {error}") from error
            raise


def run_sweep(engine: Hydra, config_name: str, task: Callable[[DictConfig], Any], overrides: list[str]) -> Path:
    """Returns the sweep's folder."""
    config = engine.compose_config(config_name, overrides, RunMode.MULTIRUN, with_log_configuration=True)
    search = Search(config) if config.hydra.sweeper._target_.endswith("OptunaSweeper") else None
    OwnFolder(Path(config.hydra.sweep.dir), ANOTHER_SWEEP).claim(*SWEEP_WORK)  # Hydra writes these files
    config.hydra.callbacks = migrate_settings(OmegaConf.to_container(config.hydra.callbacks))
    callbacks = Callbacks(config)
    callbacks.on_multirun_start(config=config, config_name=config_name)
    context = HydraContext(config_loader=engine.config_loader, callbacks=callbacks)
    plugin: Any = Plugins.instance().instantiate_sweeper(config=config, hydra_context=context, task_function=task)
    sweeper = plugin.sweeper if search else plugin
    if hasattr(sweeper, "launcher"):  # a sweeper of the user's may keep it elsewhere
        sweeper.launcher = Jobs(config, context, sweeper.launcher)
    if search:
        search.run(sweeper)
    else:
        sweeper.sweep(arguments=task_overrides(config.hydra))
    callbacks.on_multirun_end(config=config, config_name=config_name)
    return Path(config.hydra.sweep.dir).resolve()
