"""From what a user calls a model to its folder: a ready scheme, a run, a sweep, a zip file or a place on the hub."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from gumun.errors import GumunError, InputError, Place
from gumun.files import hub
from gumun.files.finding import note_written, runs_of_sweep
from gumun.files.known_folders import MODEL, RECORD
from gumun.files.paths import as_list, user_path
from gumun.files.records import read_json
from gumun.migrations import migrate_model

# One model, or those of an ensemble.
Models = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
READY_MODELS = ("kaist", "gsd", "unified")
READY_FOLDER = Path(__file__).parents[1] / "ready"


def members_of(models: Models) -> list[str | Path]:
    """The single models that a name, or a list of names, stands for."""
    members: dict[object, str | Path] = {}
    for model in as_list(models):
        found: list[tuple[object, str | Path]] = [(model, model)]
        if not (is_ready_model(model) or _is_on_hub(model)):
            path, scheme = _path_and_scheme(model)
            runs = [] if _model_in(path) else runs_of_sweep(path)
            if lacking := next((run for run in runs if not _model_in(run)), None):
                cause = f"is a run without a model, so {path} is no whole ensemble; finish it, or name the others"
                raise InputError(Place(str(lacking)), cause)
            named = {run: run if scheme is None else f"{run}:{scheme}" for run in runs} or {path: model}
            found = [(((_model_in(own) or own).resolve(), scheme), name) for own, name in named.items()]
        members |= {key: name for key, name in found if key not in members}
    if not members:
        raise GumunError("the list of models is empty")
    return list(members.values())


def _is_on_hub(model: str | Path) -> bool:
    return isinstance(model, str) and model.startswith(hub.PREFIX)


def _path_and_scheme(model: str | Path) -> tuple[Path, str | None]:
    if _is_on_hub(model):
        address, colon, scheme = str(model).removeprefix(hub.PREFIX).partition(":")
        return hub.downloaded(hub.PREFIX + address), scheme if colon else None
    path = user_path(model)
    if not path.exists() and (parts := str(path).rpartition(":"))[0] and Path(parts[0]).exists():
        return Path(parts[0]), parts[2]
    return path, None


def _model_in(folder: Path) -> Path | None:
    """The model folder of a run, or the folder itself if it is one."""
    return next((own for own in (folder / MODEL, folder) if (own / "config.json").is_file()), None)


def is_ready_model(model: str | Path) -> bool:
    """Whether this names a scheme of the ready model. A folder of such a name is written `./unified`."""
    return isinstance(model, str) and model in READY_MODELS


def head_final_twin(model: str) -> str:
    """The model that gives this one's arc scores. The ready model's are head-final, but `gsd` learns UD order."""
    return "kaist" if model == "gsd" else model


@contextmanager
def open_model(model: str | Path) -> Iterator[tuple[Path, dict[str, Any], str | None]]:
    """Its folder, its config, and the scheme that its name chooses. What goes wrong inside is put down to its files."""
    folder, scheme = (READY_FOLDER, str(model)) if is_ready_model(model) else _path_and_scheme(model)
    if folder.is_file():
        from gumun.files.packs import unpacked  # zipfile would slow every start

        folder = unpacked(folder)
    if (found := _model_in(folder)) is None:
        cause = f"is neither a model folder, a zip file nor one of {', '.join(READY_MODELS)}"
        raise InputError(Place(str(folder)), "is a run that has no model yet" if (folder / RECORD).is_file() else cause)
    for own in {folder, found}:
        note_written(own)
    folder = found
    config = read_json(folder / "config.json")
    try:
        config = migrate_model(config)
        if scheme is not None and scheme not in (schemes := list(config.get("conventions", ()))):
            raise InputError(Place(str(folder)), f"has no scheme {scheme!r}; it has {', '.join(schemes) or 'none'}")
        yield folder, config, scheme
    except (LookupError, TypeError, ValueError, OSError, ArithmeticError, AttributeError, RecursionError) as error:
        raise InputError(Place(str(folder)), f"is damaged or not a gumun model: {error!r}") from error


def find_model(model: str | Path) -> tuple[Path, dict[str, Any], str | None]:
    """As `open_model`, for a caller that reads none of its other files."""
    with open_model(model) as found:
        return found
