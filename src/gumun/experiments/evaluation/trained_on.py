"""The data that a model was trained on, as its run folder names it. What is stored there chooses no code."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import resources
from pathlib import Path
from typing import Any

import yaml

from gumun.errors import InputError, Place
from gumun.experiments.overrides import DATA_PATHS
from gumun.files.paths import user_path
from gumun.runs.folder import RunFolder


@dataclass
class TrainedOn:
    folder: RunFolder
    # The arguments of the corpus, and its `_target_`. They are plain JSON, so `${...}` in one is only text.
    data: dict[str, Any]
    limit: dict[str, Any]
    train_hash: str | None

    def settings(self, changes: Mapping[str, Any]) -> dict[str, Any]:
        """With the user's changes. A function that is no corpus of gumun's is called only if these name it."""
        stored = self.data["_target_"]
        if "_target_" not in changes and stored not in _known_corpora():
            raise InputError(
                Place(str(self.folder.record)),
                f"reads its corpus with {stored!r}, which is none of gumun's, and a stored file may not choose code. "
                "If it is your own function, name it with data._target_=NAME; or choose a corpus with data=NAME.",
            )
        return self.data | dict(changes)


def trained_on(model_folder: Path) -> TrainedOn | None:
    """None for a model that is in no run folder."""
    folders = [RunFolder(path.parent) for path in (model_folder.absolute(), model_folder.resolve())]
    if (folder := next((folder for folder in folders if folder.record.is_file()), None)) is None:
        return None
    record = folder.read_record()
    data, limit = (record.get("config", {}).get(key) for key in ("data", "limit"))
    if not (isinstance(data, dict) and isinstance(data.get("_target_"), str) and isinstance(limit, dict)):
        raise InputError(Place(str(folder.record)), "is damaged: its config names no corpus and limits")
    start = Path(str(record.get("directory", "")))

    def from_start(path: Any) -> Any:
        return list(map(from_start, path)) if isinstance(path, list) else str(start / user_path(str(path)))

    paths = {key: from_start(data[key]) for key, names in DATA_PATHS.items() if data.get(key) not in (None, *names)}
    return TrainedOn(folder, data | paths, limit, record.get("train_hash"))


def _known_corpora() -> set[str]:
    files = (resources.files("gumun.configs") / "data").iterdir()
    return {yaml.safe_load(file.read_text("utf-8")).get("_target_") for file in files if file.name.endswith(".yaml")}
