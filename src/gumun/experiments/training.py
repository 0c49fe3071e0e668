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
from gumun.experiments.results import Result
from gumun.experiments.resuming import EarlierWork
from gumun.experiments.stray_keys import check_keys, naming_meant_settings
from gumun.files.inputs import noting_inputs
from gumun.files.records import read_json
from gumun.reports.tables import cell_text
from gumun.runs.folder import RunFolder


def run_experiment(config: DictConfig) -> Result:
    """Train, score and print the scores."""
    result = train_as_configured(config)
    if result.metrics:
        _print_scores(result, _listed(resolve(config)["splits"]))
    return result


def _listed(splits: Any) -> list[str]:
    return splits if isinstance(splits, list) else [] if splits is None else [splits]


def train_as_configured(config: DictConfig) -> Result:
    """Only on rank 0 does the result have metrics."""
    check_keys(config, "train")
    settings, hydra = resolve(config), HydraConfig.get()
    overrides = [word.lstrip("+") if word.startswith("++trainer.") else word for word in task_overrides(hydra)]
    settings["splits"] = _listed(settings["splits"])
    if type(settings["seed"]) is not int or settings["seed"] < 0:
        raise GumunError(f"seed must be a whole number that is not negative, not {settings['seed']!r}")
    folder = RunFolder(Path(hydra.runtime.output_dir))
    placement = find_placement(settings["trainer"])
    if placement.size > 1 and not get_object(settings["model"]["_target_"]).distributed:
        raise GumunError("this model trains in one process, so it takes neither several devices nor several nodes")
    if placement.rank == 0:
        with plain_write_errors(folder.path), naming_meant_settings(config):
            _lead(settings, overrides, folder, placement)
        return Result(folder.path, read_json(folder.metrics))
    # Without a hydra.run.dir, each rank draws a name of its own, and Hydra has made a folder of it.
    if is_stray := folder.path.name.endswith(OmegaConf.create({"token": TOKEN}, parent=config).token):
        folder.path.rmdir()
    if is_stray or not _is_trained(folder, settings, overrides):
        with joined(placement, settings, folder.path):
            follow(settings, folder.path)
    return Result(folder.path, {})


def _is_trained(folder: RunFolder, settings: Mapping[str, Any], overrides: Sequence[str]) -> bool:
    try:
        return EarlierWork(folder, settings, overrides).trained
    except GumunError:  # rank 0 may be changing the folder, and says what is wrong with it
        return False


def _lead(settings: Mapping[str, Any], overrides: Sequence[str], folder: RunFolder, placement: Placement) -> None:
    hydra = HydraConfig.get()
    sweep = Path(hydra.sweep.dir).resolve().name if hydra.mode == RunMode.MULTIRUN else None
    if not folder.lock.exists():  # so that a refusal leaves not even a lock behind
        EarlierWork(folder, settings, overrides)
    with folder.files.locked():
        earlier = EarlierWork(folder, settings, overrides)
        with noting_inputs(afresh=True):
            Attempt(settings, overrides, folder, earlier).run(placement, sweep)


def _print_scores(result: Result, splits: Sequence[str]) -> None:
    metrics = result.metrics
    scored = tuple(f"_{split}{variant}" for split in splits for variant in ("", "_raw", "_unseen", "_raw_unseen"))
    for name in metrics:
        if f"_{name}".endswith(scored):  # `dev` may stand for the dev of several treebanks
            print(f"{name}: " + "  ".join(f"{metric} {cell_text(value)}" for metric, value in metrics[name].items()))
    if metrics["notice"]:
        print(metrics["notice"])
    print(f"Results: {result.folder}")
