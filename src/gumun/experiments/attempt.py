"""One go at a run, new or resumed: corpus, fit, save, score, report."""

import logging
from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from omegaconf import OmegaConf

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.experiments import provenance
from gumun.experiments.disk import plain_write_errors
from gumun.experiments.distributed.ranks import Placement, joined
from gumun.experiments.evaluation.scores import (
    load_corpus,
    predict_split,
    run_for,
    score_split,
    training_sentences,
    with_raw_text,
)
from gumun.experiments.fingerprint import digests
from gumun.experiments.launch import build
from gumun.experiments.overrides import config_flags
from gumun.experiments.resuming import EarlierWork
from gumun.experiments.stray_keys import check_splits
from gumun.experiments.tracking import Tracker
from gumun.files.inputs import current_inputs
from gumun.files.known_folders import RUN_WORK, split_files
from gumun.plugins import warn_unless_loadable
from gumun.reports.runs.report import write_report
from gumun.runs.curves import CurveWriter
from gumun.runs.folder import ELSEWHERE, RAW, RunFolder, Status, timestamp
from gumun.runs.liveness import heartbeat, noting_stops
from gumun.runtime import VERSION
from gumun.scoring.breakdowns import mark_unseen_words
from gumun.system import System
from gumun.system.names import open_model

log = logging.getLogger(__name__)


class Attempt:
    """Only rank 0 makes one, while it holds the folder's lock. The other ranks only help to train."""

    def __init__(
        self, settings: Mapping[str, Any], overrides: Sequence[str], folder: RunFolder, earlier: EarlierWork
    ) -> None:
        self.settings, self.overrides, self.folder, self.earlier = settings, overrides, folder, earlier
        self.meter, self.curves, self.tracker = provenance.Meter(earlier.spent), CurveWriter(folder), Tracker()
        self.kept = earlier.kept
        self.extends = {"extends": earlier.extends} if earlier.extends else {}
        self.record = {
            "experiment": settings["name"],
            "started": timestamp(),
            "overrides": overrides,
            "flags": config_flags(HydraConfig.get()),
            "directory": str(Path.cwd()),
            "config": settings,
            "trained": earlier.trained,
            **self.extends,
        }

    @cached_property
    def corpus(self) -> Corpus:
        return load_corpus(self.settings["data"], self.settings["limit"])

    @cached_property
    def system(self) -> System:
        return build(self.settings["model"], "model")

    @property
    def splits(self) -> list[str]:
        asked = [*self.corpus.meant_by(self.settings["splits"]), *self.earlier.scored]
        return [split for split in dict.fromkeys(asked) if split in self.corpus]

    def run(self, placement: Placement, sweep: str | None) -> None:
        # A refusal must leave earlier work as it is. In a new folder it is recorded, as any failure is.
        if self.earlier.exists:
            self._check_data()
        self._begin()
        with heartbeat(self.folder):
            try:
                with noting_stops(lambda why: self._write_status("stopped", why)), plain_write_errors(self.folder.path):
                    self.tracker = build(self.settings["logger"], "logger")
                    self.tracker.start(self.folder.path, self.settings, sweep)
                    if not self.earlier.exists:
                        self._check_data()
                        self._write_status()
                    log.info("Run folder: %s", self.folder.path)
                    system = self._stored_model() if self.earlier.trained else self._train(placement)
                    metrics = self._score(system, placement)
            except BaseException as error:
                self._record_failure(error)
                raise
            self._write_status("finished")
            write_report(self.folder.path)
            self.tracker.finish(metrics)

    def _check_data(self) -> None:
        check_splits(self.settings, self.corpus.readers)
        self.record["fingerprint"] = found = digests(self.corpus, self.system)
        self.record["train_hash"] = train_hash = self.corpus.digest(self.corpus.train_splits)
        self.earlier.refuse_other_data(found, train_hash)
        names = [name for split in self.splits for name in (*split_files(split), *split_files(split + RAW))]
        self.folder.files.require(*names, *self.folder.files.results())
        for file in (self.folder.path / name for name in names):
            if current_inputs().would_find(file, below=self.folder.path):
                raise GumunError(f"{file.parent} holds the run's data, so it cannot take its results; {ELSEWHERE}")

    def _begin(self) -> None:
        self.folder.files.claim(*RUN_WORK)
        self.folder.files.clear_scratch()
        if not self.earlier.has_curves:
            self.folder.curves.unlink(missing_ok=True)
        self._write_status()
        self.folder.write_settings(OmegaConf.to_yaml(self.settings), OmegaConf.to_yaml(self.overrides))

    def _write_status(self, status: Status = "running", error: str | None = None) -> None:
        self.folder.write_record(self.record | self.kept | {"spent": self.meter.read()}, status, error)

    def _log_point(self, point: Mapping[str, float]) -> None:
        self.curves.add(point)
        self.tracker.log(point)
        self._write_status()

    def _record_failure(self, error: BaseException) -> None:
        with suppress(GumunError, OSError):  # a full disk must not hide the first error
            if isinstance(error, Exception):
                self._write_status("failed", str(error) or type(error).__name__)
                write_report(self.folder.path)
        with suppress(GumunError, OSError):
            self.tracker.finish(None)

    def _train(self, placement: Placement) -> System:
        system, settings = self.system, self.settings
        warn_unless_loadable("model", type(system))
        with joined(placement, settings, self.folder.path):
            system.fit(self.corpus, run_for(system, settings, self.folder.path, self._log_point))
        self.kept = {}
        self._write_status()  # so that a kill cannot leave the new model under the old limits
        self.folder.remove_scores()  # only now, so that a rerun that fails keeps the scores of the model that it left
        system.save(self.folder.model)
        self.record["trained"] = True
        self._write_status()
        return system

    def _stored_model(self) -> System:
        log.info("This run has its model, which is only scored again.")
        with open_model(self.folder.model) as (folder, config, _):
            self.system.check_format(folder, config)
            system = self.system.read(folder, config)
        system.use_device("cpu" if self.settings["trainer"].get("accelerator") == "cpu" else None)
        return system

    def _score(self, system: System, placement: Placement) -> dict[str, Any]:
        corpus, predicted = self.corpus, {}
        scores: dict[str, Any] = {}
        for split in self.splits:
            view = system.for_scheme(corpus.scheme(split))
            predicted[split] = with_raw_text(view, corpus[split], predict_split(view, split, corpus[split]))
            scores |= score_split(view, split, corpus[split], predicted[split], training_sentences(corpus, split))
        metrics = {
            "experiment": self.settings["name"],
            "overrides": [override for override in self.overrides if not override.startswith("hydra.")],
            **self.extends,
            "data": corpus.describe(),
            "sample": corpus.sample,
            "notice": corpus.notice,
            "seed": self.settings["seed"],
            "version": VERSION,
            "commit": provenance.commit(),
            "hardware": provenance.hardware(placement.size),
            **scores,
        }
        self.folder.remove_scores()
        for split in self.splits:
            gold = [sentence.copy() for sentence in corpus[split]]
            mark_unseen_words(gold, training_sentences(corpus, split))
            for given, own in predicted[split].items():
                self.folder.write_split(split + given, gold, own)
        metrics |= self.meter.read()
        self.folder.write_metrics(metrics)
        return metrics
