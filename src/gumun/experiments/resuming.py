"""Whether a run may go on in a folder, and from where. Nothing here changes a file."""

from collections.abc import Mapping, Sequence
from typing import Any

from gumun.errors import GumunError
from gumun.experiments.fingerprint import as_overrides, is_lengthened, shaping_settings
from gumun.experiments.overrides import key_of
from gumun.files.inputs import noting_inputs
from gumun.files.known_folders import RUN_WORK, split_files
from gumun.files.own_folder import OwnFolder, TakenError
from gumun.migrations import stored_fingerprint, with_added_settings
from gumun.runs.folder import ELSEWHERE, RESULTS, RunFolder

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
        self._typed = [key_of(word).rpartition("@")[2] for word in overrides]
        shorter = self._shorter_lengths(record, settings) if self.exists else {}
        finished = self.exists and record["trained"] and not shorter
        if has_model and not finished and not has_checkpoint:
            raise GumunError(
                f"{folder.path} has a model but no checkpoint to go on from, and a new start would replace it. Train "
                f"on with model.init_from, and {ELSEWHERE}."
            )
        # A trained run is only scored again.
        self.trained = has_model and finished
        # The splits that have scores are scored again too, even if this command asks for fewer.
        self.scored = [split for split in folder.splits() if self.trained and split in metrics]
        # The limits of the checkpoint are those of the last attempt to lengthen the run, even if that failed.
        latest = record | record.get("lengthening", {}) if shorter else record
        passed = as_overrides(self._shorter_lengths(latest, settings)) if shorter else []
        self.extends = [*latest.get("extends", []), *passed] if has_checkpoint else []
        # What run.json keeps until there is a new model, so that the command that made the present one still holds.
        self.kept = {key: record[key] for key in ("lengthening",) if finished and key in record}
        if shorter and record["trained"]:
            limits = {key.removeprefix("trainer."): limit for key, limit in shorter.items()}
            self.kept = {
                "config": {**settings, "trainer": settings["trainer"] | limits},
                "trained": True,
                "extends": record.get("extends", []),
                "lengthening": {"config": settings, "extends": self.extends},
            }
        self.has_curves = has_model or has_checkpoint
        spent = metrics if record.get("status") == "finished" else record.get("spent", {})
        self.spent: Mapping[str, Any] = spent if self.has_curves else {}

    def _refuse_other_files(self, splits: Sequence[str]) -> None:
        files, model = self.folder.files, OwnFolder(self.folder.model, ELSEWHERE)
        names = [name for split in splits for name in split_files(split)]
        files.require(*RUN_WORK, *RESULTS, *files.results(), *names)
        model.require("config.json", *model.results())
        # Which names a model takes is known only after training.
        if not model.results() and model.path.exists() and (model.path.is_file() or any(model.path.glob("[!.]*"))):
            raise TakenError(f"{model.path} is not gumun's, so it stays; move it away, or {ELSEWHERE}")

    def _shorter_lengths(self, record: Mapping[str, Any], settings: Mapping[str, Any]) -> dict[str, Any]:
        """The limits in the record that the settings raise. Any other difference is refused."""
        new = shaping_settings(settings)
        old = with_added_settings(record, shaping_settings(record["config"]), new, self._typed)
        other = {key: old.get(key) for key in old | new if old.get(key) != new.get(key)}
        shorter = {key: value for key, value in other.items() if is_lengthened(key, value, new.get(key))}
        if changed := {key: value for key, value in other.items() if key not in shorter}:
            groups = dict.fromkeys(key.partition(".")[0] for key in changed)
            # A release may have changed a default, so the run's own overrides need not be enough.
            values = " ".join(as_overrides(changed)[:_MOST_NAMED]) + " and more" * (len(changed) > _MOST_NAMED)
            raise GumunError(
                f"{self.folder.path} holds a run with other {' and '.join(groups)} settings: it has {values}. Give "
                f"the settings in its .hydra/config.yaml to resume it, or {ELSEWHERE}."
            )
        return shorter

    def refuse_other_data(self, digests: dict[str, str], train_hash: str) -> None:
        earlier = stored_fingerprint(self._record, digests, train_hash)
        if changed := [name for name in earlier | digests if earlier.get(name) != digests.get(name)]:
            what = " and ".join(changed)
            raise GumunError(f"{what} changed since the run in {self.folder.path} began; {ELSEWHERE}")
