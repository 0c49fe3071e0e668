"""Reads the status, settings and scores of runs, and groups the runs that differ only in the seed."""

import json
import logging
import os
import re
import shlex
import statistics
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any, get_args

from gumun.errors import GumunError, InputError, Place
from gumun.reports.tables import Cell, Number, Table
from gumun.runs.folder import NOT_SCORES, OWN_SUBFOLDERS, Curve, RunFolder, Status, has_public_text, is_number, is_run
from gumun.runs.liveness import check_liveness

log = logging.getLogger(__name__)
# A table that cannot show every metric shows the first of these that a run has.
HEADLINES = (("UnitUAS",), ("UAS", "LAS"), ("F1",), ("MorphemeF1",), ("UPOS",))
# Where the results go is no setting of the experiment.
_NOT_SETTINGS = ("name", "logger", "hydra", "show_text")
# An error about a line of a file may quote it.
_ABOUT_A_LINE = re.compile(r"(.*?:\d+): .*", re.DOTALL)


@dataclass
class RunSummary:
    name: str
    experiment: str = ""
    # finished, failed, running, stopped, dead, unfinished (it has no record) or unreadable
    status: str = "unfinished"
    error: str = ""
    started: str = ""
    overrides: Sequence[str] = ()
    # Such as --config-dir.
    flags: Sequence[str] = ()
    settings: dict[str, Any] = field(default_factory=dict)
    metrics: dict[str, Any] = field(default_factory=dict)
    curves: dict[str, Curve] = field(default_factory=dict)
    # Why the run is taken to be running or dead.
    evidence: str = ""
    # The working folder, from which the paths in the overrides start.
    directory: str = ""
    has_report: bool = False
    # Whether a page may show the text of its corpus.
    shows_text: bool = False

    def redacted(self, error: str) -> str:
        found = None if self.shows_text else _ABOUT_A_LINE.fullmatch(error)
        return f"{found[1]}: bad input; the cause is left out, as it may quote licensed text" if found else error

    @property
    def sample(self) -> bool:
        return bool(self.metrics.get("sample"))

    @cached_property
    def scores(self) -> dict[str, float]:
        """Every score by a name such as `dev/LAS`."""
        sets = score_sets(self.metrics)
        return {f"{name}/{key}": value for name, figures in sets.items() for key, value in figures.items()}


# For each run folder, the state of its files when they were read, and what they said.
SummaryCache = dict[Path, tuple[object, RunSummary]]


class NoRunsError(InputError):
    """A folder that holds no run, or none yet."""


def score_sets(metrics: Mapping[str, Any], *, details: bool = False) -> dict[str, dict[str, float]]:
    """The maps of numbers in a metrics.json: `dev`, `test_raw` and so on, or else the `*_details`."""
    sets = {
        name.removesuffix("_details"): {key: value for key, value in entry.items() if is_number(value)}
        for name, entry in metrics.items()
        if isinstance(entry, dict) and name not in NOT_SCORES and name.endswith("_details") == details
    }
    return {name: scores for name, scores in sets.items() if scores}


def scores_table(metrics: Mapping[str, Any]) -> Table:
    sets = score_sets(metrics)
    names = list(dict.fromkeys(name for scores in sets.values() for name in scores))
    rows: list[list[Cell]] = [
        [split, *(float(scores[name]) if name in scores else None for name in names)] for split, scores in sets.items()
    ]
    return Table("Scores", ["Set", *names], rows)


def details_table(metrics: Mapping[str, Any]) -> Table:
    sets = score_sets(metrics, details=True)
    names = dict.fromkeys(name for figures in sets.values() for name in figures)
    rows = [[name, *(setting_cell(figures.get(name)) for figures in sets.values())] for name in names]
    return Table("Details", ["Figure", *sets], rows)


def headline(metrics: Iterable[str]) -> list[str]:
    names = list(metrics)
    return next((found for group in HEADLINES if (found := [name for name in group if name in names])), names[:2])


def command(run: RunSummary) -> str:
    """The command that repeats a run, in a folder of its own."""
    kept = [str(override) for override in run.overrides if not str(override).lstrip("+~").startswith("hydra")]
    # A sweep's config may choose the data and the splits, so it stays; but its other jobs must not run again.
    alone = ["hydra.mode=RUN"] if any(override.lstrip("+").startswith("sweep=") for override in kept) else []
    return shlex.join(["gumun", "train", *map(str, run.flags), *kept, *alone])


def describe_run(metrics: Mapping[str, Any]) -> dict[str, str]:
    """Data, hardware and time in words, as far as they are known."""
    data, hardware = metrics.get("data", {}), metrics.get("hardware", {})
    corpus = [data.get("name"), data.get("release") and f"release {data['release']}"]
    machine = [hardware.get("gpu"), hardware.get("cpu")]
    machine += [_counted(hardware[key], key) for key in ("cores", "threads") if hardware.get(key)]
    times = [(metrics.get("seconds"), ""), (metrics.get("cpu_seconds"), " of CPU")]
    facts = {
        "Data": [*corpus, metrics.get("sample") and "embedded sample"],
        "Hardware": machine,
        "Time": [duration(seconds) + kind for seconds, kind in times if is_number(seconds)],
        "Commit": [metrics.get("commit")],
    }
    return {name: ", ".join(map(str, filter(None, parts))) for name, parts in facts.items() if any(parts)}


def _counted(number: Any, plural: str) -> str:
    return f"{number} {plural.removesuffix('s') if number == 1 else plural}"


def duration(seconds: float) -> str:
    if seconds < 100:
        return f"{seconds:.1f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"


def summarise(path: Path, name: str) -> RunSummary:
    folder = RunFolder(path)
    record, metrics = folder.read_record(), folder.read_metrics()
    status = record.get("status", "finished" if metrics else "unfinished")
    run = RunSummary(
        name,
        experiment=record.get("experiment") or metrics.get("experiment", ""),
        status=status if status in get_args(Status) else "unfinished",
        started=str(record.get("started", "")),
        overrides=record.get("overrides") or metrics.get("overrides", ()),
        flags=record.get("flags", ()),
        settings=_settings_of_config(record.get("config", {})) if record else settings_of_result(metrics),
        metrics=metrics,
        curves=folder.read_curves(),
        directory=str(record.get("directory", "")),
        shows_text=has_public_text(record) or record.get("config", {}).get("show_text") is True,
    )
    run.error = run.redacted(str(record.get("error", "")))
    if run.status == "running":
        points = max((len(curve.points) for curve in run.curves.values()), default=0)
        run.status, run.evidence = check_liveness(folder, record, points)
        if run.status == "dead" and folder.read_record() != record:  # it ended while it was being read
            return summarise(path, name)
    return run


def settings_of_result(metrics: Mapping[str, Any]) -> dict[str, Any]:
    """The settings of a run without run.json: its metrics.json has only the overrides and the seed."""
    settings = {}
    for override in metrics.get("overrides", ()):
        key, _, value = str(override).lstrip("+").partition("=")
        if key.split(".")[0] not in (*_NOT_SETTINGS, "experiment"):
            try:
                settings[key] = number if is_number(number := json.loads(value)) else value
            except ValueError:
                settings[key] = value
    return settings | ({"seed": metrics["seed"]} if is_number(metrics.get("seed")) else {})


def _settings_of_config(config: Mapping[str, Any]) -> dict[str, Any]:
    top = {key: value for key, value in config.items() if key not in _NOT_SETTINGS}
    return dict(_flatten(top, top))


def _flatten(config: Mapping[str, Any], top: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if prefix and key in top and top[key] == value:  # a copy, such as `model.encoder: ${encoder}`
            continue
        if isinstance(value, dict):
            yield from _flatten(value, top, f"{prefix}{key}.")
        elif key == "_target_":
            yield prefix.rstrip(".") or key, str(value).rpartition(".")[2]
        else:
            plain = is_number(value) or isinstance(value, str)
            yield f"{prefix}{key}", value if plain else json.dumps(value, ensure_ascii=False)


def _summarise_if_changed(path: Path, name: str, cache: SummaryCache) -> RunSummary:
    folder = RunFolder(path)
    stamp = [_changed_at(file) for file in (folder.record, folder.metrics, folder.curves, folder.report)]
    earlier, run = cache.get(path, (None, None))
    if run is None or earlier != stamp or run.status in ("running", "dead"):
        try:
            run = summarise(path, name)
        except GumunError as error:
            log.warning("%s", error)
            run = RunSummary(name, status="unreadable", error=str(error))
        run.has_report = stamp[-1] is not None
        cache[path] = stamp, run
    return run


def _changed_at(file: Path) -> tuple[int, int] | None:
    try:
        state = file.stat()
    except OSError:
        return None
    return state.st_mtime_ns, state.st_size


def find_runs(root: Path, cache: SummaryCache | None = None) -> list[RunSummary]:
    """Every run in or below a folder. One that cannot be read is listed as such, and spoils no other."""
    if not root.exists():
        raise NoRunsError(Place(str(root)), "does not exist")
    if not root.is_dir():
        raise InputError(Place(str(root)), "is not a folder")
    runs, visited = [], set()
    for parent, folders, files in os.walk(root, followlinks=True):
        path = Path(parent)
        if (real := path.resolve()) in visited:
            folders.clear()
            continue
        visited.add(real)
        if is_run(files, folders):
            runs.append(_summarise_if_changed(path, path.relative_to(root).as_posix(), {} if cache is None else cache))
            folders[:] = set(folders) - OWN_SUBFOLDERS
        # A link such as `latest` comes after the folder that it stands for.
        kept = (folder for folder in folders if not folder.startswith("."))
        folders[:] = sorted(kept, key=lambda folder: ((path / folder).is_symlink(), len(folder), folder))
    if not runs:
        raise NoRunsError(Place(str(root)), "holds no run: there is no run.json or metrics.json in or below it")
    return runs


def group_by_seed(runs: Iterable[RunSummary]) -> list[list[RunSummary]]:
    """The finished runs, together where only the seed differs. Of two with the same seed, the later counts."""

    def all_but_seed(run: RunSummary) -> tuple[object, ...]:
        return run.experiment, run.sample, frozenset(item for item in run.settings.items() if item[0] != "seed")

    alike = grouped((run for run in runs if run.status == "finished"), all_but_seed)
    return [_latest_of_each_seed(group) for members in alike.values() for group in group_by_data(members)]


def _latest_of_each_seed(runs: Iterable[RunSummary]) -> list[RunSummary]:
    seeds = grouped(runs, lambda run: run.settings.get("seed"))
    return [sorted(repeats, key=lambda run: run.started)[-1] for repeats in seeds.values()]


def grouped(runs: Iterable[RunSummary], key: Callable[[RunSummary], Any]) -> dict[Any, list[RunSummary]]:
    groups: dict[Any, list[RunSummary]] = {}
    for run in runs:
        groups.setdefault(key(run), []).append(run)
    return groups


def group_by_data(runs: Iterable[RunSummary]) -> list[list[RunSummary]]:
    """Separates runs whose hashes of the same splits differ, because the files changed between them."""
    groups: list[tuple[dict[str, str], list[RunSummary]]] = []
    for run in runs:
        data = run.metrics.get("data", {})
        # The seed draws the training sample of the transfer corpora, so only one seed's hashes can be compared.
        seed = run.settings.get("seed") if str(data.get("name")).startswith("ja_ko_") else None
        read, digest = repr((data.get("splits"), seed)), data_hash(run)
        for hashes, members in groups:
            if hashes.setdefault(read, digest) == digest:
                members.append(run)
                break
        else:
            groups.append(({read: digest}, [run]))
    return [members for _, members in groups]


def data_hash(run: RunSummary) -> str:
    """The start of the hash of the run's data, which is enough to tell runs apart."""
    return str(run.metrics.get("data", {}).get("hash", ""))[:8]


def mean_and_deviation(values: Sequence[float]) -> tuple[float | None, float | None]:
    """The sample standard deviation, which one value does not have."""
    return statistics.fmean(values) if values else None, statistics.stdev(values) if len(values) > 1 else None


def mean_cell(values: Sequence[float], stated: int = 1) -> Cell:
    """Mean ± deviation, followed by the number of values if that is not the number that the row has `stated`."""
    mean, deviation = mean_and_deviation(values)
    if mean is None:
        return None
    decimals = 0 if all(isinstance(value, int) for value in values) and not deviation else 2
    text = " ± ".join(f"{part:.{decimals}f}" for part in (mean, deviation) if part is not None)
    return Number(mean, text if len(values) == stated else f"{text} (n={len(values)})")


def setting_cell(value: Any) -> Cell:
    """A setting or a detail is no percentage, so it keeps its digits."""
    return Number(value, f"{value:.8g}") if isinstance(value, float) else value
