"""`--from RUN`: the overrides that give today's configs the settings of an earlier run.

So the new run has an ordinary command, which needs the old folder no more. What is stored there chooses no code, no
launcher and no upload.
"""

import json
import logging
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import yaml
from hydra.errors import HydraException
from omegaconf import DictConfig, OmegaConf
from omegaconf.errors import OmegaConfBaseException

from gumun.errors import GumunError, InputError, Place
from gumun.experiments import provenance
from gumun.experiments.overrides import DATA_PATHS, as_text, key_of
from gumun.files.finding import runs_of_sweep
from gumun.files.paths import user_path
from gumun.runs.folder import RunFolder
from gumun.system.names import is_ready_model

log = logging.getLogger(__name__)
FLAG = "--from"
# Composes the config of `gumun train` from overrides.
Compose = Callable[[Sequence[str]], DictConfig]
_GROUPS = ("data", "encoder", "model")
_REPEATED = (*_GROUPS, "trainer", "seed", "limit", "splits", "show_text", "note")
_NOT_REPEATED = re.compile(r"^-|^[+~]*(sweep=|logger(?!=\w+$))|^[^=]*hydra|_target_|\$\{")
_KEY = re.compile(r"[^\W\d][\w-]*(\.[\w-]+)*")
_PLUG_IN = re.compile(r"gumun\.plugins\.(heads|encoders|models)\.[^\W_][\w-]*")
_OTHER_PATHS = ("model.init_from", "model.members", "encoder.cache_file")


def without_flag(arguments: Sequence[str]) -> tuple[str | None, list[str]]:
    """The run that `--from` names, and the other arguments."""
    words = [part for word in arguments for part in (word.split("=", 1) if word.startswith(f"{FLAG}=") else [word])]
    if FLAG not in words:
        return None, words
    if words.count(FLAG) > 1 or words[-1] == FLAG:
        raise GumunError(f"{FLAG} takes one run folder")
    return words[(at := words.index(FLAG)) + 1], words[:at] + words[at + 2 :]


def repeating(run: str, given: Sequence[str], compose: Compose) -> list[str]:
    """The overrides to put before those that are `given`, which go above the run's."""
    folder = RunFolder(user_path(run))
    if not isinstance((record := folder.read_record()).get("config", {}).get("model"), dict):
        hint = f"; name one of its runs, such as {runs[0]}" if (runs := runs_of_sweep(folder.path)) else ""
        raise InputError(Place(run), f"is no run folder: it has no run.json with the settings of a run{hint}")
    changed = [key_of(word) for word in given if not word.startswith("-")]
    if "experiment" in changed:
        raise GumunError(f"{FLAG} takes the experiment from the run, so leave out experiment=")
    wanted, place = _settings_of(record), Place(str(folder.record))

    def is_changed(word: str) -> bool:
        return any(f"{key_of(word).rpartition('@')[2]}.".startswith(f"{key.rpartition('@')[2]}.") for key in changed)

    words = _that_compose([str(word) for word in record.get("overrides", ())], compose)
    for group in _GROUPS:
        target = wanted.get(group, {}).get("_target_")
        if target != compose(words)[group]._target_ and (option := _options().get((group, target))):
            words = [word for word in words if not f"{key_of(word)}.".startswith(f"{group}.")] + [f"{group}={option}"]
    for _ in range(2):  # one setting may follow another, as encoder.frozen_layers does encoder.layers
        for key, word in list(_differences(_settings(compose(words)), wanted, "")):
            if not is_changed(word):
                _check(key, _at(wanted, key), place)
                words = [own for own in words if key_of(own) != key] + [word]
    if not any(word.startswith("experiment=") for word in words) and record.get("experiment"):
        words = [word for word in words if key_of(word) != "name"] + [f"name={_literal(record['experiment'])}"]
    words = [word for word in words if not is_changed(word)]
    log.info("Repeating %s with: %s", run, " ".join([*words, *given]))
    if (commit := folder.read_metrics().get("commit")) and commit != provenance.commit():
        log.info("Other code made that run, at the commit %s, so the scores may differ.", commit)
    return words


def _that_compose(stored: Sequence[str], compose: Compose) -> list[str]:
    """A config may be gone, or a key renamed. The settings themselves are restored afterwards in any case."""
    words = [word for word in stored if not _NOT_REPEATED.search(word)]
    with suppress(HydraException, OmegaConfBaseException):
        compose(words)
        return words
    kept: list[str] = []
    for word in words:
        with suppress(HydraException, OmegaConfBaseException):
            compose([*kept, word])
            kept.append(word)
    return kept


def _settings_of(record: Mapping[str, Any]) -> dict[str, Any]:
    """With the paths that it read as they are seen from here."""
    settings = json.loads(json.dumps({key: record["config"][key] for key in _REPEATED if key in record["config"]}))
    if "encoder" in settings["model"]:
        settings["encoder"] = settings["model"].pop("encoder")
    start = Path(str(record.get("directory", "")))
    paths = {*(f"data.{key}" for key in DATA_PATHS), *_OTHER_PATHS, *record.get("fingerprint", ())}
    for parent, _, name in (key.rpartition(".") for key in paths if start.resolve() != Path.cwd().resolve()):
        if isinstance(node := _at(settings, parent), dict) and node.get(name) not in (None, *DATA_PATHS.get(name, ())):
            node[name] = _from(start, node[name])
    return settings


def _from(start: Path, path: Any) -> Any:
    if isinstance(path, list):
        return [_from(start, own) for own in path]
    exists = isinstance(path, str) and (start / user_path(path.rpartition(":")[0] or path)).exists()
    return str(start / user_path(path)) if exists and not is_ready_model(path) else path


def _settings(config: DictConfig) -> dict[str, Any]:
    settings: Any = OmegaConf.to_container(OmegaConf.masked_copy(config, list(_REPEATED)), resolve=True)
    settings["model"].pop("encoder", None)
    return dict(settings)


def _differences(now: Mapping[str, Any], wanted: Mapping[str, Any], prefix: str) -> Iterator[tuple[str, str]]:
    """Each key that differs, with the override that mends it."""
    for name in {**now, **wanted}:
        if "." in name:  # its override would set another key than the one that is checked
            raise GumunError(f"the run has the setting {prefix}{name}, which no override can give")
        key, ours, theirs = f"{prefix}{name}", now.get(name), wanted.get(name)
        if isinstance(theirs, dict) and (isinstance(ours, dict) or name not in now):
            yield from _differences(ours or {}, theirs, f"{key}.")
        elif name not in wanted:
            if prefix and ours not in (None, {}, []):  # the run began before there was such a setting
                yield key, f"~{key}"
        elif ours != theirs or name not in now:
            yield key, f"{'' if name in now else '++'}{key}={_literal(theirs)}"


def _check(key: str, value: Any, place: Place) -> None:
    if not _KEY.fullmatch(key) or key in (*_GROUPS, "trainer"):
        raise InputError(place, f"is damaged: {key!r} can be no setting")
    is_known = str(value) in {target for _, target in _options()} or _PLUG_IN.fullmatch(str(value))
    if key.endswith("_target_") and not is_known:
        raise InputError(
            place,
            f"names {value}, which is none of gumun's, and a stored file may not choose code. If it is your own, add "
            f"++{key}={value}, or the --config-dir of its config.",
        )
    for name, own in value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ():
        _check(f"{key}.{name}", own, place)


def _at(settings: Any, key: str) -> Any:
    for name in key.split("."):
        settings = settings.get(name) if isinstance(settings, dict) else None
    return settings


def _literal(value: Any) -> str:
    if isinstance(value, list):
        return f"[{','.join(map(_literal, value))}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{name}:{_literal(own)}' for name, own in value.items())}}}"
    # The backslash keeps OmegaConf from resolving what only looks like an interpolation.
    return as_text(re.sub(r"(\\*)\$\{", r"\1\1\\${", value)) if isinstance(value, str) else json.dumps(value)


@cache
def _options() -> dict[tuple[str, str], str]:
    """For each group and `_target_` of gumun's own configs, an option that has it."""
    files = (
        (group, file)
        for group in (*_GROUPS, "head")
        for file in sorted(
            (resources.files("gumun.configs") / group).iterdir(), key=lambda file: file.name, reverse=True
        )
        if file.name.endswith(".yaml")
    )
    targets = {(group, yaml.safe_load(file.read_text("utf-8")).get("_target_")): file.name for group, file in files}
    return {key: name.removesuffix(".yaml") for key, name in targets.items() if key[1]}
