"""The files of a run folder."""

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal, NamedTuple, TypeGuard

from gumun.errors import InputError, Place
from gumun.files.own_folder import LOCK, OwnFolder
from gumun.files.paths import source_name
from gumun.text.files import read_lines
from gumun.text.records import check_version, format_json, read_json, write_json
from gumun.treebank.brackets import format_brackets
from gumun.treebank.conllu import format_conllu, read_conllu
from gumun.treebank.notation.any_trees import tree_in_comment
from gumun.treebank.sentence import Sentence

FORMAT_VERSION = 1
ELSEWHERE = "choose another hydra.run.dir (in a sweep, hydra.sweep.dir)"
Status = Literal["running", "finished", "failed", "stopped"]
# The entries of run.json and metrics.json whose type readers rely on; any may be missing or null.
_TYPES = {"experiment": str, "status": str, "config": dict, "overrides": list, "data": dict, "hardware": dict}


class Curve(NamedTuple):
    axis: str
    points: list[tuple[float, float]]


@dataclass(frozen=True)
class RunFolder:
    path: Path
    # What every run writes, beside its model, its splits and the files that change as it works.
    RESULTS: ClassVar = ("metrics.json", "report.html", ".hydra/config.yaml", ".hydra/overrides.yaml")

    @cached_property
    def files(self) -> OwnFolder:
        return OwnFolder(self.path, ELSEWHERE)

    @property
    def checkpoints(self) -> Path:
        return self.path / "checkpoints"

    @property
    def model(self) -> Path:
        return self.path / "model"

    @property
    def record(self) -> Path:
        return self.path / "run.json"

    @property
    def metrics(self) -> Path:
        return self.path / "metrics.json"

    @property
    def curves(self) -> Path:
        return self.path / "curves.jsonl"

    @property
    def report(self) -> Path:
        return self.path / "report.html"

    @property
    def lock(self) -> Path:
        return self.path / LOCK

    @property
    def heartbeat(self) -> Path:
        return self.path / ".heartbeat.json"

    def predictions(self, split: str) -> Path:
        return self.path / self.split_files(split)[1]

    def gold(self, split: str) -> Path:
        return self.path / self.split_files(split)[0]

    def split_files(self, split: str) -> tuple[str, str, str]:
        """The names of its gold sentences, its predictions, and these as bracketed trees."""
        return f"gold/{split}.conllu", f"predictions/{split}.conllu", f"predictions/{split}.brackets"

    def write_record(self, record: Mapping[str, Any], status: Status, error: str | None = None) -> None:
        """`record` holds experiment, started, overrides and config."""
        state = {"status": status, "error": error, "updated": timestamp()}
        write_json(self.record, {"format_version": FORMAT_VERSION, **record, **state})

    def write_metrics(self, metrics: Mapping[str, Any]) -> None:
        with self.files.open(self.metrics.name) as stream:
            stream.write(format_json({"format_version": FORMAT_VERSION, **metrics}))

    def remove_scores(self) -> None:
        """With the predictions and the report that go with them."""
        self.files.remove(*(name for name in self.files.results() if not name.startswith(".hydra/")))

    def add_curve_point(self, point: Mapping[str, float]) -> None:
        """The first key is the x axis. A resumed run may repeat an x; the last point counts."""
        with self.curves.open("a+b") as stream:
            stream.seek(max(stream.tell() - 1, 0))
            after_half_a_line = stream.read() not in (b"", b"\n")
            stream.write(b"\n" * after_half_a_line + json.dumps(dict(point)).encode() + b"\n")

    def write_split(self, split: str, gold: Sequence[Sentence], predicted: Sequence[Sentence]) -> None:
        """Store both sides; for a system that predicts phrase trees, with these in the comment `phrase_tree`."""
        trees = [sentence.tree for sentence in predicted if sentence.tree]
        *sides, brackets = self.split_files(split)
        for name, sentences in zip(sides, (gold, predicted), strict=True):
            with self.files.open(name) as stream:
                stream.writelines(map(format_conllu, map(_with_tree_comment, sentences) if trees else sentences))
        if trees:
            with self.files.open(brackets) as stream:
                stream.writelines(f"{format_brackets(tree)}\n" for tree in trees)

    def read_record(self) -> dict[str, Any]:
        return read_versioned(self.record) if self.record.is_file() else {}

    def read_metrics(self) -> dict[str, Any]:
        return read_versioned(self.metrics) if self.metrics.is_file() else {}

    def read_curves(self) -> dict[str, Curve]:
        """Each logged quantity against its x axis, less the values that are not finite."""
        found: dict[str, tuple[str, dict[float, float]]] = {}
        for line in read_lines(self.curves, composed=False) if self.curves.is_file() else ():
            try:
                (axis, x), *values = json.loads(line).items()
            except (ValueError, AttributeError):  # a run that is killed leaves half a line
                continue
            for name, y in values if is_number(x) else ():
                if is_number(y):
                    found.setdefault(name, (axis, {}))[1][x] = y
        return {name: Curve(axis, sorted(points.items())) for name, (axis, points) in found.items()}

    def splits(self) -> list[str]:
        """The splits that have both gold sentences and predictions."""
        names = (path.stem for path in self.predictions("*").parent.glob("*.conllu"))
        return sorted(name for name in names if self.gold(name).is_file())

    def read_split(self, split: str) -> tuple[list[Sentence], list[Sentence]]:
        """The gold sentences and the predictions."""
        return read_sentences(self.gold(split)), read_sentences(self.predictions(split))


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
