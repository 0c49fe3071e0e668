"""Where a run's curves and scores go, beside its own folder."""

import os
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from typing import Any
from unittest import mock

from gumun.errors import GumunError, check_choice
from gumun.files.known_folders import WANDB
from gumun.runs.folder import NOT_SCORES, RunFolder, is_number
from gumun.treebank.brackets import format_brackets
from gumun.treebank.sentence import Sentence

_MODES = ("offline", "online", "disabled")
# wandb gets the settings and the figures. By itself it would add the script and the uncommitted changes if the account
# says so, and always the git remote, the command line, the installed packages and the names of the host and the user.
_ONLY_RESULTS: dict[str, Any] = {
    "save_code": False,
    "disable_code": True,
    "disable_git": True,
    "disable_job_creation": True,
    "label_disable": True,
    "x_disable_meta": True,
    "x_save_requirements": False,
    "host": "",
}
# The settings stand at the start of a log, within its first block.
_BLOCK_BYTES = 1 << 15


class Tracker:
    """Sends nothing anywhere: `logger=none`."""

    def start(self, folder: Path, config: Mapping[str, Any], sweep: str | None) -> None:
        """`sweep` names the sweep that the run belongs to."""

    def log(self, point: Mapping[str, float]) -> None:
        pass

    def finish(self, metrics: Mapping[str, Any] | None) -> None:
        """`metrics` is None for a run that failed, even if it did so before `start`."""


class WandbTracker(Tracker):
    """configs/logger/wandb.yaml explains the settings."""

    run: Any = None

    def __init__(
        self, mode: str, project: str, entity: str | None, group: str | None, tags: list[str], samples: int
    ) -> None:
        check_choice("logger.mode", mode, _MODES)
        if type(samples) is not int or samples < 0:
            raise GumunError(f"logger.samples is a whole number from 0, not {samples!r}")
        self.mode: Any = mode
        self.group, self.samples = group, samples
        self.options: dict[str, Any] = {"project": project, "entity": entity, "tags": [str(tag) for tag in tags]}
        self.defined: set[str] = set()
        self.cleanup = ExitStack()

    def start(self, folder: Path, config: Mapping[str, Any], sweep: str | None) -> None:
        self.folder = RunFolder(folder)
        # Tables wait in the run folder, not in the home of whichever node ran the job, until they are synced.
        defaults = {"WANDB_DATA_DIR": str(folder / WANDB), "WANDB_ERROR_REPORTING": "false"}
        self.cleanup.enter_context(mock.patch.dict(os.environ, defaults | dict(os.environ)))
        import wandb

        # A resumed run stays one run in wandb.
        logs = filter(self._wrote, folder.glob(f"{WANDB}/*run-*/run-*.wandb"))
        earlier = next((path.stem.removeprefix("run-") for path in logs), None)
        try:
            self.run = wandb.init(
                dir=str(folder),
                id=earlier,
                resume="allow" if earlier and self.mode == "online" else None,
                mode=self.mode,
                group=str(self.group) if self.group else sweep,
                config=dict(config),
                job_type=config["name"],
                # Its links, such as wandb/debug.log, would replace whatever has their names.
                settings=wandb.Settings(silent=True, console="off", symlink=False, **_ONLY_RESULTS),
                **self.options,
            )
        except wandb.Error as error:
            raise GumunError(f"wandb did not start: {error}. logger=none runs without it.") from error
        self.cleanup.callback(wandb.teardown)  # until then, the end of the log is only in memory
        if self.mode == "offline":  # an offline run cannot resume, so its new log repeats the earlier points
            self._log_earlier_curves()

    def _wrote(self, log: Path) -> bool:
        """Another program's run in the same folder must not be continued."""
        with log.open("rb") as file:
            return type(self).__name__.encode() in file.read(_BLOCK_BYTES)

    def _log_earlier_curves(self) -> None:
        points: dict[tuple[str, float], dict[str, float]] = {}
        for name, curve in self.folder.read_curves().items():
            for x, y in curve.points:
                points.setdefault((curve.axis, x), {curve.axis: x})[name] = y
        for place in sorted(points):
            self.log(points[place])

    def log(self, point: Mapping[str, float]) -> None:
        axis, *names = point
        for name in (name for name in names if name not in self.defined):
            self.run.define_metric(name, step_metric=axis)
            self.defined.add(name)
        self.run.log(dict(point))

    def finish(self, metrics: Mapping[str, Any] | None) -> None:
        with self.cleanup:
            if self.run is None:
                return
            if metrics:
                self.run.log(_final_scores(metrics) | self._sample_parses(metrics))
            self.run.finish(exit_code=0 if metrics else 1)

    def _sample_parses(self, metrics: Mapping[str, Any]) -> dict[str, Any]:
        import wandb

        if not self.samples or not (splits := [split for split in self.folder.splits() if split in metrics]):
            return {}
        pairs = list(zip(*self.folder.read_split(splits[0]), strict=False))
        rows = [
            [splits[0], gold.text, _analysis(gold, predicted), _analysis(predicted, predicted)]
            for gold, predicted in pairs[:: max(len(pairs) // self.samples, 1)][: self.samples]
        ]
        return {"parses": wandb.Table(columns=["split", "text", "gold", "predicted"], data=rows)}


def _final_scores(metrics: Mapping[str, Any]) -> dict[str, Any]:
    return {
        f"final/{split}/{name}": score
        for split, scores in metrics.items()
        if isinstance(scores, Mapping) and split not in NOT_SCORES
        for name, score in scores.items()
        if is_number(score)
    }


def _analysis(sentence: Sentence, predicted: Sentence) -> str:
    """The kind of analysis that the system gives: a phrase tree, arcs, or morphemes."""
    if predicted.tree:
        return format_brackets(sentence.tree) if sentence.tree else ""
    if any(word.head is not None for word in predicted.words):
        return "\n".join(f"{word.id} {word.form} {word.deprel} → {word.head}" for word in sentence.words)
    return " ".join("+".join(map(str, word.morphemes)) or word.form for word in sentence.words)
