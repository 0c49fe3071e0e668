"""Keys that nothing reads. One that is plainly meant as a real setting is refused; any other gets a warning."""

import json
import logging
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import SequenceMatcher
from typing import Any

from omegaconf import DictConfig, OmegaConf

from gumun.errors import GumunError

log = logging.getLogger(__name__)
# The keys at the top of train.yaml and evaluate.yaml, and the groups that leave no key.
_READ = {
    "train": ("name", "seed", "splits", "limit", "data", "encoder", "model", "trainer", "logger"),
    "evaluate": ("model_dir", "split", "engine", "device", "output", "data"),
}
_GROUPS = ("experiment", "sweep", "debug", "hydra.run.dir")
# Those of Lightning's arguments that people ask for most. No config lists them.
_TRAINER = ("max_steps", "max_time", "accumulate_grad_batches", "val_check_interval", "strategy", "num_nodes")
# What other tools call a setting.
_ELSEWHERE = {
    "learning_rate": "lr rate",
    "weight_decay": "wd decay l2",
    "warmup": "warmup_steps warmup_ratio",
    "max_epochs": "epoch epochs n_epochs num_epochs num_train_epochs",
    "max_steps": "steps",
    "batch_words": "batch batch_size batchsize bs batch_tokens",
    "gradient_clip_val": "clip grad_clip max_grad_norm",
    "layers": "n_layers num_layers",
    "word_size": "hidden_size hidden_dim",
    "devices": "gpu gpus n_gpus num_gpus",
    "accelerator": "device",
    "device": "accelerator gpu",
    "seed": "random_seed",
    "data": "corpus dataset treebank",
    "root": "data_dir data_path",
    "dir": "out out_dir output output_dir run_dir save_dir",
    "experiment": "exp",
}
_OWN_NAMES = {other: own for own, others in _ELSEWHERE.items() for other in others.split()}
# People label their runs with these, so a likeness to a setting proves nothing.
_LABELS = {"date", "dev", "group", "mode", "project", "repeat", "size", "tag", "tags", "test", "train", "weight"}


def check_keys(config: DictConfig, config_name: str, warn: bool = True) -> None:
    raw: Any = OmegaConf.to_container(config, resolve=False)
    raw.pop("hydra", None)
    settings = _real_settings(raw, config_name)
    references = re.findall(r"\$\{(?:oc\.select:)?\s*\.*([\w.]+)", json.dumps(raw, default=str))
    for key in _leaves({key: value for key, value in raw.items() if key not in _READ[config_name]}):
        if any(f"{key}.".startswith(f"{read}.") or read.startswith(f"{key}.") for read in references):
            continue
        meant = _meant(key, settings)
        if meant and key not in _LABELS:
            raise GumunError(_no_such(key, meant))
        if warn:
            log.warning("Nothing reads %s, so it only labels the run.%s", key, f" {_ask(meant)}" if meant else "")


def check_encoder(config: DictConfig, overrides: Sequence[str]) -> None:
    """Every config has an encoder, but only some models take it."""
    if "${encoder" not in OmegaConf.to_yaml(config.model, resolve=False):
        for key in (key for key in map(_key, overrides) if key.split(".")[0] == "encoder"):
            log.warning("This model takes no encoder from the config, so nothing reads %s.", key)


def check_splits(settings: Mapping[str, Any], present: Collection[str]) -> None:
    """A corpus may lack dev or test, which every config asks for. Any other name that it lacks is a slip."""
    for group, verb in (("splits", "score"), ("limit", "limit")):
        for split in (str(split) for split in settings[group] if split not in present):
            if split.rpartition("_")[2] not in ("train", "dev", "test"):
                raise GumunError(f"{group} names {split}, but the corpus has only {', '.join(present)}")
            if group == "splits" or settings[group][split] is not None:
                log.warning("The corpus has no %s split to %s.", split, verb)


def explain_unknown_key(key: str, config: DictConfig) -> str | None:
    """In place of Hydra's advice to add the key with a plus."""
    raw: Any = OmegaConf.to_container(config, resolve=False)
    meant = _meant(key, _real_settings(raw, "train" if "trainer" in raw else "evaluate"))
    return _no_such(key, meant) if meant else None


@contextmanager
def naming_meant_settings(config: DictConfig, overrides: Sequence[str]) -> Iterator[None]:
    """A class refuses a key that was added to its settings, but it knows no others to point to."""
    try:
        yield
    except GumunError as error:
        added = [_key(override) for override in overrides if override.startswith("+")]
        for key in added:
            if re.search(rf"(argument '|no setting ){re.escape(key.rpartition('.')[2])}\b", str(error)):
                raw: Any = OmegaConf.to_container(config, resolve=False)
                settings = [setting for setting in _real_settings(raw, "train") if setting != key]
                if meant := _meant(key, settings):
                    raise GumunError(f"{error}. {_ask(meant)}") from error
        raise


def _key(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def _no_such(key: str, meant: Sequence[str]) -> str:
    return f"there is no setting {key}. {_ask(meant)}"


def _ask(meant: Sequence[str]) -> str:
    return f"Did you mean {' or '.join(meant)}?"


def _leaves(settings: Mapping[str, Any], prefix: str = "") -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, Mapping) and value:
            yield from _leaves(value, f"{prefix}{key}.")
        elif key != "_target_":
            yield f"{prefix}{key}"


def _real_settings(raw: Mapping[str, Any], config_name: str) -> list[str]:
    settings = [*_READ[config_name], *_leaves({key: raw[key] for key in _READ[config_name] if key in raw})]
    if config_name == "train":
        settings += [*_GROUPS, *(f"trainer.{name}" for name in _TRAINER)]
    return list(dict.fromkeys(settings))


def _meant(key: str, settings: Sequence[str]) -> list[str]:
    """The settings of the same name or else a like one, and of those the ones whose groups are most alike."""
    *groups, name = key.lower().replace("-", "_").split(".")
    names = {setting: setting.rpartition(".")[2] for setting in settings}
    found = (
        [setting for setting, own in names.items() if own == name]
        or [setting for setting, own in names.items() if own == _OWN_NAMES.get(name)]
        or [setting for setting, own in names.items() if _alike(name, own)]
    )
    shared = {s: sum(any(_alike(group, own) for own in s.split(".")[:-1]) for group in groups) for s in found}
    most = max(shared.values(), default=0)
    if most or (found and (not groups or "_" in name or name in _OWN_NAMES)):  # notes.name is the user's own
        return [setting for setting in found if shared[setting] == most][:3]
    # A misspelt group counts even with a key that the config does not list, as in traner.benchmark.
    tops = dict.fromkeys(setting.partition(".")[0] for setting in settings if "." in setting)
    first, _, rest = key.partition(".")
    return [f"{top}.{rest}" for top in tops if rest and top != first not in _LABELS and _alike(first, top)]


def _alike(typed: str, own: str) -> bool:
    return sorted(typed) == sorted(own) or SequenceMatcher(None, typed, own).ratio() >= 0.8
