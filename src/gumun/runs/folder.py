"""The files of a run folder."""

import json
import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeGuard

from gumun.errors import InputError, Place
from gumun.files import known_folders as names
from gumun.files.finding import in_numeric_order
from gumun.files.own_folder import LOCK, OwnFolder
from gumun.files.paths import source_name
from gumun.files.records import check_version, format_json, read_json, write_json
from gumun.migrations import migrate_run
from gumun.text.lines import read_lines
from gumun.treebank.brackets import format_brackets
from gumun.treebank.conllu import format_conllu, read_conllu
from gumun.treebank.formats.any_trees import tree_in_comment
from gumun.treebank.sentence import Sentence

FORMAT_VERSION = 1
ELSEWHERE = "choose another hydra.run.dir (in a sweep, hydra.sweep.dir)"
# Ends the name of a split that the system was given as running text.
RAW = "_raw"
Status = Literal["running", "finished", "failed", "stopped"]
# The entries of run.json and metrics.json whose type readers rely on; any may be missing or null.
_TYPES: dict[str, type] = {"experiment": str, "status": str, "overrides": list, "flags": list, "extends": list}
_TYPES |= dict.fromkeys(("config", "lengthening", "data", "hardware"), dict)
# The maps in metrics.json that hold no scores.
NOT_SCORES = ("data", "hardware")
# What every run writes, beside its model, its splits and the files that change as it works.
RESULTS = (names.METRICS, names.REPORT, *names.RUN_SETTINGS)
OWN_SUBFOLDERS = {names.MODEL, names.CHECKPOINTS, names.GOLD, names.PREDICTIONS, names.WANDB}


class Curve(NamedTuple):
    axis: str
    points: list[tuple[float, float]]


class RunFolder:
    def __init__(self, path: Path) -> None:
        self.path, self.files = path, OwnFolder(path, ELSEWHERE)
        self.model, self.checkpoints = path / names.MODEL, path / names.CHECKPOINTS
        self.record, self.metrics = path / names.RECORD, path / names.METRICS
        self.curves, self.report = path / names.CURVES, path / names.REPORT
        self.lock, self.heartbeat = path / LOCK, path / ".heartbeat.json"

    def predictions(self, split: str) -> Path:
        return self.path / names.split_files(split)[1]

    def gold(self, split: str) -> Path:
        return self.path / names.split_files(split)[0]

    def write_record(self, record: Mapping[str, Any], status: Status, error: str | None = None) -> None:
        """`record` holds experiment, started, overrides and config."""
        state = {"status": status, "error": error, "updated": timestamp()}
        write_json(self.record, {"format_version": FORMAT_VERSION, **record, **state})

    def write_metrics(self, metrics: Mapping[str, Any]) -> None:
        self.files.write(names.METRICS, format_json({"format_version": FORMAT_VERSION, **metrics}))

    def write_settings(self, config: str, overrides: str) -> None:
        """Both are YAML, stored where Hydra would put them."""
        for name, text in zip(names.RUN_SETTINGS, (config, overrides), strict=True):
            self.files.write(name, text)

    def remove_scores(self) -> None:
        """Remove metrics.json, with the predictions and the report that go with it."""
        self.files.remove(*(name for name in self.files.results() if name not in names.RUN_SETTINGS))

    def add_curve_point(self, point: Mapping[str, float]) -> None:
        """The first key is the x axis. A resumed run may repeat an x; the last point counts."""
        with self.curves.open("a+b") as stream:
            stream.seek(max(stream.tell() - 1, 0))
            after_half_a_line = stream.read() not in (b"", b"\n")
            stream.write(b"\n" * after_half_a_line + json.dumps(dict(point)).encode() + b"\n")

    def write_split(self, split: str, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        """Store both sides; for a system that predicts phrase trees, with these in the comment `phrase_tree`."""
        trees = [sentence.tree for sentence in predicted if sentence.tree]
        *sides, brackets = names.split_files(split)
        for name, sentences in zip(sides, (gold, predicted), strict=True):
            with self.files.open(name) as stream:
                stream.writelines(map(format_conllu, map(_with_tree_comment, sentences) if trees else sentences))
        if trees:
            self.files.write(brackets, "".join(f"{format_brackets(tree)}\n" for tree in trees))

    def read_record(self) -> dict[str, Any]:
        return migrate_run(read_versioned(self.record), scored=self.metrics.is_file()) if self.record.is_file() else {}

    def read_metrics(self) -> dict[str, Any]:
        return read_versioned(self.metrics) if self.metrics.is_file() else {}

    def read_curve_points(self) -> Iterator[dict[str, Any]]:
        for line in read_lines(self.curves, composed=False) if self.curves.is_file() else ():
            with suppress(ValueError):  # a run that is killed leaves half a line
                if isinstance(point := json.loads(line), dict) and point:
                    yield point

    def read_curves(self) -> dict[str, Curve]:
        """Each logged quantity against its x axis, less the values that are not finite."""
        found: dict[str, tuple[str, dict[float, float]]] = {}
        for point in self.read_curve_points():
            (axis, x), *values = point.items()
            for name, y in values if is_number(x) else ():
                if is_number(y):
                    found.setdefault(name, (axis, {}))[1][x] = y
        return {name: Curve(axis, sorted(points.items())) for name, (axis, points) in found.items()}

    def splits(self) -> list[str]:
        """The splits that have both gold sentences and predictions."""
        stems = (path.stem for path in self.predictions("*").parent.glob("*.conllu"))
        return sorted(stem for stem in stems if self.gold(stem).is_file())

    def read_split(self, split: str) -> tuple[list[Sentence], list[Sentence]]:
        """The gold sentences and the predictions."""
        return read_sentences(self.gold(split)), read_sentences(self.predictions(split))


def is_run(files: Collection[str], folders: Collection[str]) -> bool:
    """Whether a folder with these names in it is a run, even one that has only begun or has kept only its scores."""
    return names.RECORD in files or names.METRICS in files or names.HYDRA in folders


def has_public_text(record: Mapping[str, Any]) -> bool:
    """Whether a run.json names a download or the embedded sample. The user's own files may be licensed."""
    data = record.get("config", {}).get("data")
    return isinstance(data, dict) and str(data.get("_target_")).startswith("gumun.corpora.") and not data.get("root")


def scored_runs(sweep: Path) -> list[RunFolder]:
    """The runs below a folder that have scores, with job 2 before job 10."""
    return list(map(RunFolder, in_numeric_order(file.parent for file in sweep.rglob(names.METRICS))))


def _with_tree_comment(sentence: Sentence) -> Sentence:
    sentence = sentence.copy()
    sentence.set_comment("phrase_tree", format_brackets(sentence.tree) if sentence.tree else None)
    return sentence


def read_sentences(path: Path) -> list[Sentence]:
    """A system need not predict one tree: a head for only some words can still be judged."""
    sentences = list(read_conllu(path, check_trees=False))
    if not sentences:
        raise InputError(Place(source_name(path)), "holds no sentence")
    for sentence in sentences:
        sentence.tree = tree_in_comment(sentence)
    return sentences


def read_versioned(path: Path) -> dict[str, Any]:
    """A run.json or a metrics.json, less its null entries."""
    record = read_json(path)
    check_version(record, FORMAT_VERSION, path)
    record = {key: value for key, value in record.items() if value is not None}
    for key, kind in _TYPES.items():
        if not isinstance(record.get(key, kind()), kind):
            raise InputError(Place(str(path)), f"is damaged: `{key}` is not a {kind.__name__}")
    return record


def is_number(value: Any) -> TypeGuard[float]:
    return type(value) is int or (type(value) is float and math.isfinite(value))


def timestamp() -> str:
    return datetime.now(UTC).isoformat(timespec="seconds")
