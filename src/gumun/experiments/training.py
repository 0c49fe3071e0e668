"""One experiment: corpus, fit, save, score, report."""

import json
import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from hydra.utils import get_object
from omegaconf import DictConfig, OmegaConf

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.experiments import provenance
from gumun.experiments.curves import CurveWriter
from gumun.experiments.disk import plain_write_errors
from gumun.experiments.evaluation import evaluate_split, load_corpus, training_sentences
from gumun.experiments.follower import follow
from gumun.experiments.launch import TOKEN, build, resolve
from gumun.experiments.locks import held
from gumun.experiments.ranks import Placement, find_placement, joined
from gumun.experiments.results import headline
from gumun.experiments.stray_keys import check_encoder, check_keys, check_splits, naming_meant_settings
from gumun.experiments.tracking import Tracker
from gumun.files.writing import open_output
from gumun.plugins import warn_unless_loadable
from gumun.reports.run_folder import RunFolder, Status, timestamp
from gumun.reports.runs.liveness import heartbeat, noting_stops
from gumun.reports.runs.report import write_report
from gumun.scoring import score_with
from gumun.scoring.breakdowns import mark_unseen_words
from gumun.system import Run, System
from gumun.text.records import read_json
from gumun.treebank.brackets import format_brackets
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)
# A checkpoint serves only a run that agrees with it on these.
_DEFINING = ("data", "model", "seed", "limit")


def output_folder() -> Path:
    return Path(HydraConfig.get().runtime.output_dir)


def run_experiment(config: DictConfig) -> float | None:
    """Train, score and print the scores. Returns the headline dev score, which sweeps maximise."""
    if (metrics := train_as_configured(config)) is None:
        return None
    _summarise(metrics, _listed(resolve(config)["splits"]), RunFolder(output_folder()))
    return headline(metrics)


def _listed(splits: Any) -> list[str]:
    return splits if isinstance(splits, list) else [] if splits is None else [splits]


def train_as_configured(config: DictConfig) -> dict[str, Any] | None:
    """What metrics.json holds, on rank 0."""
    check_keys(config, "train")
    check_encoder(config, _overrides())
    settings = resolve(config)
    settings["splits"] = _listed(settings["splits"])
    if type(settings["seed"]) is not int or settings["seed"] < 0:
        raise GumunError(f"seed must be a whole number that is not negative, not {settings['seed']!r}")
    folder = RunFolder(output_folder())
    placement = find_placement(settings["trainer"])
    if placement.size > 1 and not get_object(settings["model"]["_target_"]).distributed:
        raise GumunError("this model trains in one process, so it takes neither several devices nor several nodes")
    if placement.rank == 0:
        with (
            plain_write_errors(folder.path),
            held(folder.path, f"another run is writing to {folder.path}; choose another hydra.run.dir"),
            heartbeat(folder),
            naming_meant_settings(config, _overrides()),
        ):
            return _lead(settings, folder, placement)
    # Hydra has made a folder under a name that only this rank drew.
    if folder.path.name.endswith(OmegaConf.create({"token": TOKEN}, parent=config).token):
        folder.path.rmdir()
    with joined(placement, settings, folder.path):
        follow(settings, folder.path)
    return None


def _overrides() -> list[str]:
    overrides: Any = OmegaConf.to_container(HydraConfig.get().overrides.task, resolve=False)
    return list(overrides)


def _sweep_name() -> str | None:
    hydra = HydraConfig.get()
    return Path(hydra.sweep.dir).resolve().name if hydra.mode == RunMode.MULTIRUN else None


def _lead(settings: Mapping[str, Any], folder: RunFolder, placement: Placement) -> dict[str, Any]:
    corpus = _refuse_another_run(folder, settings)
    overrides = [word.lstrip("+") if word.startswith("++trainer.") else word for word in _overrides()]
    record = {
        "experiment": settings["name"],
        "started": timestamp(),
        "overrides": overrides,
        "directory": str(Path.cwd()),
        "config": settings,
    }
    meter, curves = provenance.Meter(_spent_before(folder)), CurveWriter(folder)

    def write_status(status: Status = "running", error: str | None = None) -> None:
        folder.write_record(record | {"spent": meter.read()}, status, error)

    def log_point(point: Mapping[str, float]) -> None:
        curves.add(point)
        tracker.log(point)
        write_status()

    write_status()
    for name, content in (("config", settings), ("overrides", overrides)):
        with open_output(folder.path / ".hydra" / f"{name}.yaml") as stream:
            stream.write(OmegaConf.to_yaml(content))
    tracker = Tracker()
    try:
        with noting_stops(lambda cause: write_status("stopped", cause)), plain_write_errors(folder.path):
            tracker = build(settings["logger"], "logger")
            tracker.start(folder.path, settings, _sweep_name())
            corpus = corpus or load_corpus(settings["data"], settings["limit"])
            check_splits(settings, corpus.readers)
            record["train_hash"] = _train_hash(corpus)
            write_status()
            metrics = _train_and_score(corpus, settings, overrides, folder, log_point, placement) | meter.read()
            folder.write_metrics(metrics)
    except BaseException as error:
        with suppress(GumunError, OSError):  # a full disk must not hide the first error
            if isinstance(error, Exception):
                write_status("failed", str(error) or type(error).__name__)
                write_report(folder.path)
        with suppress(GumunError, OSError):
            tracker.finish(None)
        raise
    write_status("finished")
    write_report(folder.path)
    tracker.finish(metrics)
    return dict(read_json(folder.metrics))


def _spent_before(folder: RunFolder) -> Mapping[str, Any]:
    """The cost of the work that this run resumes."""
    if not (folder.path / "checkpoints").exists() or not folder.record.is_file():
        return {}
    record = read_json(folder.record)
    finished = record.get("status") == "finished" and folder.metrics.is_file()
    return dict(read_json(folder.metrics) if finished else record.get("spent", {}))


def _train_hash(corpus: Corpus) -> str:
    return corpus.digest(split for split in corpus.readers if split.endswith("train"))


def _refuse_another_run(folder: RunFolder, settings: Mapping[str, Any]) -> Corpus | None:
    """Before anything in the folder changes. Returns the corpus, if the check had to read it."""
    if not folder.record.is_file():
        return None
    if not folder.model.exists() and not (folder.path / "checkpoints").exists():
        folder.curves.unlink(missing_ok=True)
        return None
    record = read_json(folder.record)
    earlier = record["config"]
    if changed := {key: found for key in _DEFINING if (found := list(_differences(key, earlier[key], settings[key])))}:
        # A release may have changed a default, so the run's own overrides need not be enough.
        values = [value for found in changed.values() for value in found]
        raise GumunError(
            f"{folder.path} holds a run with other {' and '.join(changed)} settings: it has {' '.join(values[:6])}"
            f"{' and more' * (len(values) > 6)}. Give the settings in its .hydra/config.yaml to resume it, or choose "
            "another hydra.run.dir."
        )
    corpus = load_corpus(settings["data"], settings["limit"])
    if "train_hash" in record and record["train_hash"] != _train_hash(corpus):
        raise GumunError(f"the training data has changed since the run in {folder.path}; choose another hydra.run.dir")
    return corpus


def _differences(key: str, earlier: Any, now: Any) -> Iterator[str]:
    """The earlier values, as overrides. A key that a later release added, or a class that it moved, is none."""
    if isinstance(earlier, Mapping) and isinstance(now, Mapping):
        for name in (name for name in earlier if name != "_target_"):
            yield from _differences(name if name == "encoder" else f"{key}.{name}", earlier[name], now.get(name))
    elif earlier != now:
        yield f"{key}={'{...}' if isinstance(earlier, Mapping) else json.dumps(earlier, ensure_ascii=False)}"


def _train_and_score(
    corpus: Corpus,
    settings: Mapping[str, Any],
    overrides: Sequence[str],
    folder: RunFolder,
    log_point: Callable[[Mapping[str, float]], None],
    placement: Placement,
) -> dict[str, Any]:
    log.info("Run folder: %s", folder.path)
    system: System = build(settings["model"], "model")
    warn_unless_loadable("model", type(system))

    def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
        return score_with(system.metrics, gold, predicted)

    with joined(placement, settings, folder.path):
        system.fit(corpus, Run(folder.path, settings["seed"], score, log_point, settings["trainer"]))
    folder.metrics.unlink(missing_ok=True)  # only now, so that a rerun that fails keeps the scores of the model it left
    system.save(folder.model)
    scores: dict[str, Any] = {}
    for split in corpus.meant_by(settings["splits"]):
        if split in corpus:
            scores |= _score_split(system, corpus, split, folder)
    return {
        "experiment": settings["name"],
        "overrides": [override for override in overrides if not override.startswith("hydra.")],
        "data": corpus.describe(),
        "sample": corpus.sample,
        "notice": corpus.notice,
        "seed": settings["seed"],
        "commit": provenance.commit(),
        "hardware": provenance.hardware(placement.size),
        **scores,
    }


def _score_split(system: System, corpus: Corpus, split: str, folder: RunFolder) -> dict[str, Any]:
    train = training_sentences(corpus, split)
    evaluation = evaluate_split(system.for_scheme(corpus.scheme(split)), split, corpus[split], train)
    gold = [sentence.copy() for sentence in corpus[split]]
    mark_unseen_words(gold, train)
    folder.write_split(split, gold, evaluation.predicted)
    if trees := [sentence.tree for sentence in evaluation.predicted if sentence.tree]:
        with open_output(folder.predictions(split).with_suffix(".brackets")) as stream:
            stream.writelines(f"{format_brackets(tree)}\n" for tree in trees)
    return evaluation.scores


def _summarise(metrics: Mapping[str, Any], splits: Sequence[str], folder: RunFolder) -> None:
    scored = tuple(f"_{split}{variant}" for split in splits for variant in ("", "_raw", "_unseen", "_raw_unseen"))
    for name in metrics:
        if f"_{name}".endswith(scored):  # `dev` may stand for the dev of several treebanks
            print(f"{name}: " + "  ".join(f"{metric} {value:.2f}" for metric, value in metrics[name].items()))
    if metrics["notice"]:
        print(metrics["notice"])
    print(f"Results: {folder.path}")
