"""Keys that nothing reads. Each is refused, with the setting that may have been meant."""

import json
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import is_dataclass
from difflib import SequenceMatcher
from typing import Any, get_type_hints

from hydra.conf import HydraConf
from hydra.core.global_hydra import GlobalHydra
from hydra.core.hydra_config import HydraConfig
from omegaconf import DictConfig, OmegaConf

from gumun.errors import GumunError
from gumun.experiments.overrides import flattened, key_of, task_overrides, typed_keys

# The keys at the top of train.yaml and evaluate.yaml, and the groups that leave no key.
_READ = {
    "train": ("name", "seed", "splits", "limit", "show_text", "data", "encoder", "model", "trainer", "logger", "note"),
    "evaluate": ("model_dir", "split", "engine", "device", "cross_scheme", "output", "data", "note"),
}
_REFERENCE = re.compile(r"\$\{\s*(?:oc\.(?:select|dict\.\w+):\s*)?\.*([\w.-]+)\s*[},\[]")
_GROUPS = ("experiment", "sweep", "debug", "hydra.run.dir")
# The arguments of Lightning's Trainer that people ask for most. No config lists them.
_TRAINER = ("max_steps", "max_time", "accumulate_grad_batches", "val_check_interval", "strategy", "num_nodes")
# What other tools call a setting.
_ELSEWHERE = {
    "learning_rate": "lr rate",
    "weight_decay": "wd decay l2",
    "warmup": "warmup_steps warmup_ratio",
    "max_epochs": "epoch epochs n_epoch n_epochs num_epochs num_train_epochs",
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


def check_keys(config: DictConfig, config_name: str) -> None:
    # Hydra takes its own node out of the config when the job starts.
    raw, hydra = _unresolved(config), config.hydra if "hydra" in config else HydraConfig.get()
    unread = [key for key, _ in flattened(raw) if key.partition(".")[0] not in (*_READ[config_name], "hydra")]
    unread += [key for key in map(key_of, _unresolved(hydra.overrides.hydra)) if not _hydra_reads(key)]
    for key in unread:
        if not _is_referred_to(key, raw, hydra):
            raise GumunError(_no_such(key, _meant(key, _real_settings(raw, config_name))))
    if OmegaConf.select(config, "data.root") is not None:
        for key in {"data.release", "data.train_release"}.intersection(typed_keys(hydra)):
            raise GumunError(f"{key} chooses a download, so nothing reads it beside data.root")
    if config_name == "train":
        _check_encoder_and_trainer(raw, hydra)


def _hydra_reads(key: str) -> bool:
    """A plus adds any key to Hydra's own node too. Below a launcher or the like, its class is the judge."""
    node: Any = HydraConf
    for name in key.split(".")[1:]:
        if is_dataclass(node) and (node := get_type_hints(node).get(name)) is None:
            return False
    return True


def _check_encoder_and_trainer(raw: Mapping[str, Any], hydra: Any) -> None:
    """Every config has both, but only some models take them."""
    typed = typed_keys(hydra)
    # What an experiment sets for its own model is no slip once another model is chosen.
    for key in typed + ([] if "model" in typed else _experiment_keys(hydra)):
        group = key.partition(".")[0]
        if group == "encoder" and not _is_referred_to(key, raw, hydra):
            raise GumunError(f"this model takes no encoder, so nothing reads {key}")
        if group == "trainer" and not _reads_trainer(key, raw, hydra):
            raise GumunError(f"this model trains in one process and without Lightning, so nothing reads {key}")


def _reads_trainer(key: str, raw: Mapping[str, Any], hydra: Any) -> bool:
    """A plug-in's model may read any key, and `accelerator` keeps any job off the GPUs."""
    classical = str(raw["model"].get("_target_")).startswith("gumun.classical.")
    return not classical or key == "trainer.accelerator" or _is_referred_to(key, raw, hydra)


def check_splits(settings: Mapping[str, Any], present: Collection[str]) -> None:
    """A corpus may lack dev or test, which every config asks for, as long as the user did not ask for them."""
    hydra = HydraConfig.get()
    given = typed_keys(hydra)
    # What an experiment sets for its own corpus is no slip once another is chosen.
    if {"data", "data.root"}.isdisjoint(given):
        given += _experiment_keys(hydra)
    asked: list[tuple[str, str | None, str]] = [("splits", "splits", str(split)) for split in settings["splits"]]
    for split, size in settings["limit"].items():
        asked.append(("limit", None if size is None else f"limit.{split}", str(split)))
    for group, key, split in asked:
        is_usual = split.rpartition("_")[2] in ("train", "dev", "test")
        # `dev` may stand for the dev of several treebanks.
        if split in present or (is_usual and any(own.endswith(f"_{split}") for own in present)):
            continue
        if not is_usual or (key and (key in given or group in given)):
            raise GumunError(f"{group} names {split}, but the corpus has only {', '.join(present)}")


def _experiment_keys(hydra: Any) -> list[str]:
    """The keys and groups that the experiment's own file sets. Those that it inherits cannot be taken back."""
    name, engine = hydra.runtime.choices.get("experiment"), GlobalHydra.instance().hydra
    if not name or engine is None:
        return []
    path = f"experiment/{name}"
    source = next(source for source in engine.config_loader.get_sources() if source.is_config(path))
    own = _unresolved(source.load_config(path).config)
    choices = [group for entry in own.pop("defaults", ()) if isinstance(entry, dict) for group in entry]
    return [*dict(flattened(own)), *(re.split("[ /]", group)[-1] for group in choices)]


def _is_referred_to(key: str, raw: Mapping[str, Any], hydra: Any) -> bool:
    text = json.dumps([raw, _unresolved(hydra)], default=str, ensure_ascii=False)
    return any(f"{key}.".startswith(f"{read}.") or read.startswith(f"{key}.") for read in _REFERENCE.findall(text))


def _unresolved(config: Any) -> Any:
    return OmegaConf.to_container(config, resolve=False)


def explain_unknown_key(key: str, config: DictConfig) -> str | None:
    """A message in place of Hydra's advice to add the key with a plus, or None where that advice is right."""
    raw = _unresolved(config)
    config_name = "train" if "trainer" in raw else "evaluate"
    meant = _meant(key, _real_settings(raw, config_name))
    may_be_added = key == "note" or (not meant and key.partition(".")[0] in _READ[config_name])
    return None if may_be_added else _no_such(key, meant)


@contextmanager
def naming_meant_settings(config: DictConfig) -> Iterator[None]:
    """A class refuses a key that was added to its settings, but it knows no others to point to."""
    try:
        yield
    except GumunError as error:
        added = [key_of(override) for override in task_overrides(HydraConfig.get()) if override.startswith("+")]
        for key in added:
            if re.search(rf"(argument '|no setting ){re.escape(key.rpartition('.')[2])}\b", str(error)):
                settings = [setting for setting in _real_settings(_unresolved(config), "train") if setting != key]
                if meant := _meant(key, settings):
                    raise GumunError(f"{error}. {_ask(meant)}") from error
        raise


def _no_such(key: str, meant: Sequence[str]) -> str:
    return f"there is no setting {key}. {_ask(meant) if meant else 'A label for the run goes in +note=TEXT.'}"


def _ask(meant: Sequence[str]) -> str:
    return f"Did you mean {' or '.join(meant)}?"


def _real_settings(raw: Mapping[str, Any], config_name: str) -> list[str]:
    settings = [*_READ[config_name], *dict(flattened({key: raw[key] for key in _READ[config_name] if key in raw}))]
    if config_name == "train":
        settings += [*_GROUPS, *(f"trainer.{name}" for name in _TRAINER)]
    return [setting for setting in dict.fromkeys(settings) if not setting.endswith("._target_")]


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
    # A plain word in an unknown group, as in notes.name, is the user's own key and no slip for a setting.
    if most or (found and (not groups or "_" in name or name in _OWN_NAMES)):
        return [setting for setting in found if shared[setting] == most][:3]
    # A misspelt group counts even with a key that the config does not list, as in traner.benchmark.
    tops = dict.fromkeys(setting.partition(".")[0] for setting in settings if "." in setting)
    first, _, rest = key.partition(".")
    return [f"{top}.{rest}" for top in tops if rest and top != first and _alike(first, top)]


def _alike(typed: str, own: str) -> bool:
    return sorted(typed) == sorted(own) or SequenceMatcher(None, typed, own).ratio() >= 0.8
