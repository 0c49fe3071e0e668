"""One experiment: corpus, fit, save, score, report."""

import logging
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from hydra.utils import get_object
from omegaconf import DictConfig, OmegaConf

from gumun.corpora.corpus import Corpus
from gumun.errors import GumunError
from gumun.experiments import provenance
from gumun.experiments.evaluation import evaluate_split, load_corpus, training_sentences
from gumun.experiments.follower import follow
from gumun.experiments.launch import TOKEN, build, resolve
from gumun.experiments.ranks import Placement, find_placement, joined
from gumun.experiments.tracking import Tracker
from gumun.reports.run_folder import RunFolder, Status, timestamp
from gumun.reports.runs.liveness import heartbeat, noting_stops
from gumun.reports.runs.report import write_report
from gumun.scoring import score_with
from gumun.scoring.breakdowns import mark_unseen_words
from gumun.system import Run, System
from gumun.text.files import open_output
from gumun.text.records import read_json
from gumun.treebank.brackets import format_brackets
from gumun.treebank.sentence import Sentence

log = logging.getLogger(__name__)
# A checkpoint serves only a run that agrees with it on these.
_DEFINING = ("data", "model", "seed", "limit")
_HEADLINES = ("LAS", "F1", "MorphemeF1", "UAS", "UPOS")


def output_folder() -> Path:
    return Path(HydraConfig.get().runtime.output_dir)


def run_experiment(config: DictConfig) -> float | None:
    """Train and score as the config says. Returns the headline dev score, which sweeps maximise."""
    settings = resolve(config)
    if type(settings["seed"]) is not int or settings["seed"] < 0:
        raise GumunError(f"seed must be a whole number that is not negative, not {settings['seed']!r}")
    folder = RunFolder(output_folder())
    placement = find_placement(settings["trainer"])
    if placement.size > 1 and not get_object(settings["model"]["_target_"]).distributed:
        raise GumunError("this model trains in one process, so it takes neither several devices nor several nodes")
    if placement.rank == 0:
        with _held(folder), heartbeat(folder):
            return _lead(settings, folder, placement)
    # Hydra has made a folder under a name that only this rank drew.
    if folder.path.name.endswith(OmegaConf.create({"token": TOKEN}, parent=config).token):
        folder.path.rmdir()
    with joined(placement, settings, folder.path):
        follow(settings, folder.path)
    return None


@contextmanager
def _held(folder: RunFolder) -> Iterator[None]:
    """The system releases the lock however the process ends, so a killed run can resume."""
    with (folder.path / ".lock").open("a") as lock:
        try:
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise GumunError(f"another run is writing to {folder.path}; choose another hydra.run.dir") from None
        except (ImportError, OSError):  # Windows and some cluster file systems have no such locks
            pass
        yield


def _sweep_name() -> str | None:
    hydra = HydraConfig.get()
    return Path(hydra.sweep.dir).resolve().name if hydra.mode == RunMode.MULTIRUN else None


def _lead(settings: Mapping[str, Any], folder: RunFolder, placement: Placement) -> float | None:
    corpus = _refuse_another_run(folder, settings)
    overrides = [
        override.lstrip("+") if override.startswith("++trainer.") else override
        for override in HydraConfig.get().overrides.task
    ]
    record = {
        "experiment": settings["name"],
        "started": timestamp(),
        "overrides": overrides,
        "directory": str(Path.cwd()),
        "config": settings,
    }
    meter = provenance.Meter(_spent_before(folder))

    def write_status(status: Status = "running", error: str | None = None) -> None:
        folder.write_record(record | {"spent": meter.read()}, status, error)

    def log_point(point: Mapping[str, float]) -> None:
        folder.add_curve_point(point)
        tracker.log(point)
        write_status()

    write_status()
    for name, content in (("config", settings), ("overrides", overrides)):
        with open_output(folder.path / ".hydra" / f"{name}.yaml") as stream:
            stream.write(OmegaConf.to_yaml(content))
    tracker = Tracker()
    try:
        with noting_stops(lambda cause: write_status("stopped", cause)):
            tracker = build(settings["logger"], "logger")
            tracker.start(folder.path, settings, _sweep_name())
            corpus = corpus or load_corpus(settings["data"], settings["limit"])
            record["train_hash"] = _train_hash(corpus)
            write_status()
            metrics = _train_and_score(corpus, settings, overrides, folder, log_point, placement) | meter.read()
    except Exception as error:
        write_status("failed", str(error) or type(error).__name__)
        write_report(folder.path)
        tracker.finish(None)
        raise
    folder.write_metrics(metrics)
    write_status("finished")
    write_report(folder.path)
    tracker.finish(metrics)
    _summarise(metrics, settings["splits"], folder)
    return next((metrics["dev"][name] for name in _HEADLINES if name in metrics.get("dev", {})), None)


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
    if changed := [key for key in _DEFINING if _differs(earlier[key], settings[key])]:
        raise GumunError(
            f"{folder.path} holds a run with other {' and '.join(changed)} settings. Repeat the overrides in its "
            ".hydra/overrides.yaml to resume it, or choose another hydra.run.dir."
        )
    corpus = load_corpus(settings["data"], settings["limit"])
    if "train_hash" in record and record["train_hash"] != _train_hash(corpus):
        raise GumunError(f"the training data has changed since the run in {folder.path}; choose another hydra.run.dir")
    return corpus


def _differs(earlier: Any, now: Any) -> bool:
    """A key that a later release added, or a class that it moved, is no difference."""
    if isinstance(earlier, Mapping) and isinstance(now, Mapping):
        return any(_differs(value, now.get(key)) for key, value in earlier.items() if key != "_target_")
    return bool(earlier != now)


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

    def score(gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> dict[str, float]:
        return score_with(system.metrics, gold, predicted)

    with joined(placement, settings, folder.path):
        system.fit(corpus, Run(folder.path, settings["seed"], score, log_point, settings["trainer"]))
    folder.metrics.unlink(missing_ok=True)  # only now, so that a rerun that fails keeps the scores of the model it left
    system.save(folder.model)
    scores: dict[str, Any] = {}
    for split in settings["splits"]:
        if split in corpus:
            scores |= _score_split(system, corpus, split, folder)
        else:
            log.warning("The corpus has no %s split to score.", split)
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
    for name in (f"{split}{variant}" for split in splits for variant in ("", "_raw", "_unseen", "_raw_unseen")):
        if name in metrics:
            print(f"{name}: " + "  ".join(f"{metric} {value:.2f}" for metric, value in metrics[name].items()))
    if metrics["notice"]:
        print(metrics["notice"])
    print(f"Results: {folder.path}")
