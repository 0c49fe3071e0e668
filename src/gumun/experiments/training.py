"""The task that Hydra starts for each run, on each of its ranks."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from hydra.core.hydra_config import HydraConfig
from hydra.types import RunMode
from hydra.utils import get_object
from omegaconf import DictConfig, OmegaConf

from gumun.errors import GumunError
from gumun.experiments.attempt import Attempt
from gumun.experiments.disk import plain_write_errors
from gumun.experiments.distributed.follower import follow
from gumun.experiments.distributed.ranks import Placement, find_placement, joined
from gumun.experiments.launch import TOKEN, resolve
from gumun.experiments.overrides import task_overrides
from gumun.experiments.results import headline
from gumun.experiments.resuming import EarlierWork
from gumun.experiments.stray_keys import check_encoder, check_keys, naming_meant_settings
from gumun.files.inputs import noting_inputs
from gumun.files.records import read_json
from gumun.reports.tables import cell_text
from gumun.runs.folder import RunFolder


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
    """Returns what metrics.json holds, or None on the ranks other than 0."""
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
        with plain_write_errors(folder.path), naming_meant_settings(config, _overrides()):
            return _lead(settings, folder, placement)
    # Hydra has made a folder under a name that only this rank drew.
    if folder.path.name.endswith(OmegaConf.create({"token": TOKEN}, parent=config).token):
        folder.path.rmdir()
    elif _is_trained(folder, settings):
        return None
    with joined(placement, settings, folder.path):
        follow(settings, folder.path)
    return None


def _is_trained(folder: RunFolder, settings: Mapping[str, Any]) -> bool:
    try:
        return EarlierWork(folder, settings, _overrides()).trained
    except GumunError:  # rank 0 may be changing the folder, and says what is wrong with it
        return False


def _overrides() -> list[str]:
    return task_overrides(HydraConfig.get())


def _sweep_name() -> str | None:
    hydra = HydraConfig.get()
    return Path(hydra.sweep.dir).resolve().name if hydra.mode == RunMode.MULTIRUN else None


def _lead(settings: Mapping[str, Any], folder: RunFolder, placement: Placement) -> dict[str, Any]:
    overrides = [word.lstrip("+") if word.startswith("++trainer.") else word for word in _overrides()]
    if not folder.lock.exists():  # so that a refusal leaves not even a lock behind
        EarlierWork(folder, settings, overrides)
    with folder.files.locked():
        earlier = EarlierWork(folder, settings, overrides)
        with noting_inputs(afresh=True):
            Attempt(settings, overrides, folder, earlier).run(placement, _sweep_name())
    return dict(read_json(folder.metrics))


def _summarise(metrics: Mapping[str, Any], splits: Sequence[str], folder: RunFolder) -> None:
    scored = tuple(f"_{split}{variant}" for split in splits for variant in ("", "_raw", "_unseen", "_raw_unseen"))
    for name in metrics:
        if f"_{name}".endswith(scored):  # `dev` may stand for the dev of several treebanks
            print(f"{name}: " + "  ".join(f"{metric} {cell_text(value)}" for metric, value in metrics[name].items()))
    if metrics["notice"]:
        print(metrics["notice"])
    print(f"Results: {folder.path}")
