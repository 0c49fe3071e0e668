"""The reference runs in results/, and what each scored on each treebank."""

import re
import shlex
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from statistics import fmean
from typing import Any

from gumun.corpora import ready
from gumun.errors import InputError, Place
from gumun.reports import summaries
from gumun.reports.summaries import RunSummary
from gumun.runs.folder import is_number, read_versioned

# A corpus that is not listed goes by its own name.
_TREEBANKS = {
    "kaist": "Kaist",
    "gsd": "GSD",
    "pkt": "PKT",
    "klue": "KLUE-DP",
    "kaist_derived": "Derived Kaist",
    "kaist_head_final": "Head-final Kaist",
}
# The test sets of `data=ready`, by the prefix of the split.
_READY_SETS = {"": "Kaist 2.16", "gsd_": "GSD 2.17", "unified_": "Unified Kaist and GSD"}
_SPLIT = re.compile(r"(\w+_)?(?:dev|test)")
# Overrides that a row's name leaves out: they change no score, or the row is a mean over them.
_UNSHOWN = re.compile(r"[+~]*(experiment|logger|seed|hydra|name|splits|show_text|encoder\.cache_file)([=./]|$)")
# Nor does it show the files that an experiment has to be given.
_INPUTS = {"gsd_best_taught": ("model.init_from=", "model.taught.gsd="), "gsd_best_ensemble": ("model.members=",)}


def read_results(folder: Path) -> list[RunSummary]:
    """The runs of each results/<experiment>.json, and of each grid results/<experiment>/, by their names."""
    files = [*folder.glob("*.json"), *folder.glob("*/*.json")]
    if not files:
        raise InputError(Place(str(folder)), "holds no .json result")
    return [_summary(file) for file in sorted(files, key=lambda file: file.with_suffix("").as_posix())]


def _summary(file: Path) -> RunSummary:
    metrics = read_versioned(file)
    run = RunSummary(file.stem, metrics.get("experiment", ""), "finished", metrics=metrics)
    run.overrides, run.settings = metrics.get("overrides", ()), summaries.settings_of_result(metrics)
    return run


@dataclass
class Result:
    """The runs of one command, which differ in their seeds, on the splits that start with `prefix`."""

    name: str
    prefix: str
    runs: list[RunSummary]

    @property
    def experiment(self) -> str:
        return self.runs[0].experiment

    @property
    def treebanks(self) -> str:
        names = str(self.runs[0].metrics.get("data", {}).get("name", "")).split("+")
        return " and ".join(_TREEBANKS.get(name, name) for name in names)

    @property
    def data(self) -> str:
        release = str(self.runs[0].metrics.get("data", {}).get("release") or "")
        corpus = f"{self.treebanks} {release}".strip()
        # Such a part may be annotated anew, so it is not ranked with the treebank of its name.
        part = f"{corpus}, {self.prefix.rstrip('_')}" if self.prefix else corpus
        return _READY_SETS.get(self.prefix, part) if release == ready.RELEASE else part

    @property
    def from_raw_text(self) -> bool:
        return any(f"{self.prefix}{split}_raw" in self.runs[0].metrics for split in ("test", "dev"))

    def values(self, metric: str, split: str = "test", variant: str = "") -> list[float]:
        """A value for each seed: from raw text if the system reads it. `variant` is `_unseen` or `_details`."""
        raw = "_raw" if self.from_raw_text and variant != "_details" else ""
        sets: list[Mapping[str, Any]] = [run.metrics.get(self.prefix + split + raw + variant, {}) for run in self.runs]
        return [float(scores[metric]) for scores in sets if is_number(scores.get(metric))]

    def mean(self, metric: str, variant: str = "") -> float | None:
        """The mean over the seeds on test, or on dev if the runs did not score test."""
        values = self.values(metric, "test", variant) or self.values(metric, "dev", variant)
        return fmean(values) if values else None


def group_results(runs: Iterable[RunSummary]) -> list[Result]:
    results: dict[tuple[str, str], Result] = {}
    for command, members in summaries.grouped(runs, _command).items():
        for group in (groups := summaries.group_by_data(members)):
            name = f"{command}, data {summaries.data_hash(group[0])}" if len(groups) > 1 else command
            for run in group:
                prefixes = [found[1] or "" for split in run.metrics if (found := _SPLIT.fullmatch(split))]
                for prefix in dict.fromkeys(prefixes or [""]):
                    results.setdefault((name, prefix), Result(name, prefix, [])).runs.append(run)
    return list(results.values())


def _command(run: RunSummary) -> str:
    inputs = _INPUTS.get(run.experiment, ())
    telling = [item for item in map(str, run.overrides) if not (_UNSHOWN.match(item) or item.startswith(inputs))]
    return str(run.metrics.get("command") or shlex.join([run.experiment or run.name, *telling]))
