"""Whether a run may go on in a folder, and from where. Nothing here changes a file."""

from collections.abc import Mapping, Sequence
from typing import Any

from gumun.errors import GumunError
from gumun.experiments.fingerprint import as_overrides, is_lengthened, other_settings
from gumun.experiments.overrides import key_of
from gumun.files.inputs import noting_inputs
from gumun.files.own_folder import OwnFolder, TakenError
from gumun.files.released import RUN_WORK
from gumun.runs.folder import ELSEWHERE, RunFolder

_MOST_NAMED = 6


class EarlierWork:
    """What the folder holds of this run. A folder that holds anything else in the run's places is refused."""

    @noting_inputs(afresh=True)  # its own records are no inputs of a run
    def __init__(self, folder: RunFolder, settings: Mapping[str, Any], overrides: Sequence[str]) -> None:
        self.folder = folder
        self._refuse_other_files(settings["splits"])
        record, metrics = folder.read_record(), folder.read_metrics()
        has_model = any((folder.model / name).exists() for name in OwnFolder(folder.model).results())
        has_checkpoint = any(file.is_file() for file in folder.checkpoints.rglob("[!.]*"))
        self.exists = has_model or has_checkpoint or bool(metrics)
        if self.exists and "config" not in record:
            raise GumunError(f"{folder.path} holds a model or results, but no run.json of theirs; {ELSEWHERE}")
        self._record = record if self.exists else {}
        shorter = self._shorter_lengths(settings, overrides) if self.exists else []
        finished = record.get("trained", bool(metrics)) and not shorter
        if has_model and not finished and not has_checkpoint:
            raise GumunError(
                f"{folder.path} has a model but no checkpoint to go on from, and a new start would replace it. Train "
                f"on with model.init_from, and {ELSEWHERE}."
            )
        # Then the model is only scored again.
        self.trained = has_model and finished
        # Its scores are not lost to a call that asks for fewer.
        self.scored = [split for split in folder.splits() if self.trained and split in metrics]
        self.extends = [*record.get("extends", []), *shorter] if has_checkpoint else []
        spent = metrics if record.get("status") == "finished" else record.get("spent", {})
        self.spent: Mapping[str, Any] = spent if has_model or has_checkpoint else {}
        self.has_curves = has_model or has_checkpoint

    def _refuse_other_files(self, splits: Sequence[str]) -> None:
        files, model = self.folder.files, OwnFolder(self.folder.model, ELSEWHERE)
        names = [name for split in splits for name in self.folder.split_files(split)]
        files.require(*RUN_WORK, *self.folder.RESULTS, *files.results(), *names)
        model.require("config.json", *model.results())
        # Which names a model takes is known only after training.
        if not model.results() and model.path.exists() and (model.path.is_file() or any(model.path.glob("[!.]*"))):
            raise TakenError(f"{model.path} is not gumun's, so it stays; move it away, or {ELSEWHERE}")

    def _shorter_lengths(self, settings: Mapping[str, Any], overrides: Sequence[str]) -> list[str]:
        """The limits that the run had until now, as overrides. Any other difference is refused."""
        other = other_settings(self._record["config"], settings)
        if "fingerprint" not in self._record:  # it cannot know the defaults that later releases have added
            typed = [key_of(word).rpartition("@")[2] for word in overrides]
            asked = tuple(f"{key}." for key in typed if "." in key)
            other = {key: value for key, value in other.items() if value is not None or f"{key}.".startswith(asked)}
        shorter = {key: value for key, value in other.items() if is_lengthened(key, value, settings)}
        if changed := {key: value for key, value in other.items() if key not in shorter}:
            groups = dict.fromkeys(key.partition(".")[0] for key in changed)
            # A release may have changed a default, so the run's own overrides need not be enough.
            values = " ".join(as_overrides(changed)[:_MOST_NAMED]) + " and more" * (len(changed) > _MOST_NAMED)
            raise GumunError(
                f"{self.folder.path} holds a run with other {' and '.join(groups)} settings: it has {values}. Give "
                f"the settings in its .hydra/config.yaml to resume it, or {ELSEWHERE}."
            )
        return as_overrides(shorter)

    def refuse_other_data(self, digests: Mapping[str, str], train_hash: str) -> None:
        if (earlier := self._record.get("fingerprint")) is not None:
            changed = [name for name in earlier | digests if earlier.get(name) != digests.get(name)]
        else:
            changed = ["the train split"] * (self._record.get("train_hash", train_hash) != train_hash)
        if changed:
            what = " and ".join(changed)
            raise GumunError(f"{what} changed since the run in {self.folder.path} began; {ELSEWHERE}")
