"""An Optuna search that goes on where it was when its submitting process ended."""

import hashlib
import logging
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby
from pathlib import Path
from typing import Any
from unittest import mock

from hydra.core.hydra_config import HydraConfig
from hydra.core.utils import JobStatus
from hydra.utils import instantiate
from omegaconf import DictConfig, OmegaConf, open_dict

from gumun.errors import GumunError
from gumun.experiments.overrides import as_text, task_overrides
from gumun.experiments.results import headline
from gumun.files.known_folders import SEARCH_STORAGE
from gumun.files.own_folder import OwnFolder
from gumun.runs.folder import RunFolder
from gumun.runs.liveness import check_liveness

log = logging.getLogger(__name__)
ANOTHER_SWEEP = "choose another hydra.sweep.dir"
# Where a search runs may change when it resumes.
_PLACING = ("logger", "trainer.accelerator", "trainer.devices", "trainer.num_nodes", "trainer.strategy")
_SECONDS_BETWEEN_LOOKS = 10
_NUMBER = re.compile(r"-?[\d.]+(e[-+]?\d+)?")


class Search:
    """Opens the study, and points the config at it. The study notes its folder, and each trial's overrides."""

    def __init__(self, config: DictConfig) -> None:
        import optuna
        import sqlalchemy

        if not sqlalchemy.__version__.startswith("1."):
            raise GumunError('Optuna 2 cannot store a search with this SQLAlchemy: pip install "sqlalchemy<2"')
        self.config, settings = config, config.hydra.sweeper
        folder, name = Path(config.hydra.sweep.dir).resolve(), settings.study_name or self._name()
        if own_storage := settings.storage is None:
            OwnFolder(folder, ANOTHER_SWEEP).claim(SEARCH_STORAGE)
            settings.storage = f"sqlite:///{folder / SEARCH_STORAGE}"
        settings.study_name = name
        place = folder / SEARCH_STORAGE if own_storage else "hydra.sweeper.storage"
        self.place = f"the storage of the search, {place},"
        directions = settings.direction if OmegaConf.is_list(settings.direction) else [settings.direction]
        with self._plain_errors():
            storage = settings.storage if isinstance(settings.storage, str) else instantiate(settings.storage)
            if own_storage and {study.study_name for study in optuna.get_all_study_summaries(storage)} - {name}:
                raise GumunError(f"{folder} holds a search with other overrides; {ANOTHER_SWEEP}")
            directions = [getattr(direction, "name", direction) for direction in directions]
            self.study = optuna.create_study(storage, study_name=name, directions=directions, load_if_exists=True)
            typed = any(word.lstrip("+").startswith("hydra.sweep.dir=") for word in config.hydra.overrides.hydra)
            if not (own_storage or typed) and Path(earlier := self.study.user_attrs.get("folder", folder)).is_dir():
                folder = Path(earlier)
                config.hydra.sweep.dir = str(folder)
                config.hydra.overrides.hydra.append(f"hydra.sweep.dir={as_text(str(folder))}")
            self.study.set_user_attr("folder", str(folder))
        self.folder = folder
        if settings.sampler.get("seed") is not None:  # or it would draw the first trials again
            settings.sampler.seed += len(self.study.trials)

    def _name(self) -> str:
        """The same command finds its study again, and no other command does."""
        words = [word for word in task_overrides(self.config.hydra) if not word.lstrip("+").startswith(_PLACING)]
        return f"gumun_{hashlib.sha256(repr(sorted(words)).encode()).hexdigest()[:12]}"

    @contextmanager
    def _plain_errors(self) -> Iterator[None]:
        from optuna.exceptions import StorageInternalError
        from sqlalchemy.exc import SQLAlchemyError

        try:
            yield
        except (SQLAlchemyError, StorageInternalError, ImportError) as error:
            cause = getattr(error.__cause__, "orig", None) or getattr(error, "orig", error)
            raise GumunError(f"{self.place} cannot be used: {cause}") from error

    def run(self, sweeper: Any) -> None:
        """`sweeper` is the plugin's own, with `Jobs` as its launcher. It runs the trials that are still to come."""
        jobs = sweeper.launcher
        jobs.announce = lambda number, overrides: self._note_trial(jobs, number, overrides)
        with OwnFolder(self.folder, "it leads this search").locked(), self._plain_errors():
            if trials := len(self.study.trials):
                log.info("Resuming the search in %s after %d of %d trials.", self.folder, trials, sweeper.n_trials)
                self._finish_open_trials(jobs)
            sweeper.job_idx, sweeper.n_trials = trials, max(sweeper.n_trials - trials, 0)
            try:
                sweeper.sweep(task_overrides(self.config.hydra))
            except ValueError as error:
                if any(trial.values for trial in self.study.trials) or not self.study.trials[-1:]:
                    raise
                raise GumunError("no trial of the search gave a dev score") from error

    def _note_trial(self, jobs: Any, number: int, overrides: Sequence[str]) -> None:
        config = jobs.config_of(overrides)
        with open_dict(config.hydra.job):
            config.hydra.job.num = number
        with mock.patch.object(HydraConfig.instance(), "cfg"):
            HydraConfig.instance().set_config(config)  # hydra.sweep.subdir may refer to the chosen experiment
            subdir = str(OmegaConf.select(config, "hydra.sweep.subdir", default=number))
        self.study.set_user_attr(f"trial {number}", {"folder": str(self.folder / subdir), "overrides": list(overrides)})

    def _within_the_search(self, stored: Sequence[str]) -> Sequence[str]:
        """An override can name code, so a stored one must be what this command could have drawn itself."""
        given = [word.partition("=") for word in task_overrides(self.config.hydra)]
        ranges = {key: value for key, _, value in given} | dict(self.config.hydra.sweeper.get("params") or {})
        for word in stored:
            key, _, value = str(word).partition("=")
            allowed = _bare(str(ranges.get(key)))
            if key not in ranges or not (_NUMBER.fullmatch(value) or f",{_bare(value)}," in f",{allowed},"):
                raise GumunError(f"{self.place} has a trial with {word}, which is no part of this search")
        return stored

    def _finish_open_trials(self, jobs: Any) -> None:
        """The jobs of open trials may have ended since, may still run, or may have died with their submitter."""
        from optuna.trial import TrialState

        open_trials = [trial.number for trial in self.study.get_trials(states=[TrialState.RUNNING])]
        noted = {n: note for n in open_trials if (note := self.study.user_attrs.get(f"trial {n}"))}
        folders = {number: RunFolder(Path(note["folder"])) for number, note in noted.items()}
        dead = [number for number, folder in folders.items() if _await(folder) not in ("finished", "failed")]
        scores = {}
        for _, adjacent in groupby(dead, key=lambda number: number - dead.index(number)):
            batch = {number: self._within_the_search(noted[number]["overrides"]) for number in adjacent}
            for number, ended in zip(batch, jobs.start(batch), strict=True):
                if ended.status == JobStatus.COMPLETED:
                    scores[number] = ended.return_value
        for number in open_trials:
            # A job that was still in a cluster's queue may have got to the folder first.
            if number in folders and number not in scores and _await(folders[number]) == "finished":
                scores[number] = headline(folders[number].read_metrics())
            score = scores.get(number)
            self.study.tell(number, score, TrialState.FAIL if score is None else TrialState.COMPLETE)


def _bare(values: str) -> str:
    """A value or a choice of several, without quotes and spaces, and with commas for its brackets."""
    return re.sub(r"[()]", ",", re.sub(r"[\s'\"\\]", "", values)).lower()


def _await(folder: RunFolder) -> str | None:
    """The status of a run, once no process works on it."""
    waiting = False
    while (status := (record := folder.read_record()).get("status")) == "running":
        if check_liveness(folder, record, 0).status == "dead":
            break
        if not waiting:
            log.info("Waiting for the trial in %s, which is still running.", folder.path)
        waiting = True
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    return status
