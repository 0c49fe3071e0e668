"""The sides of a comparison: each is one system's output, or the runs of one setting with different seeds."""

import logging
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from gumun.errors import GumunError, InputError, Place
from gumun.files.known_folders import METRICS, RECORD
from gumun.files.paths import as_list, source_name, user_path
from gumun.reports import summaries
from gumun.reports.settings import differing_settings, find_group, full_key, value_of
from gumun.reports.summaries import RunSummary

log = logging.getLogger(__name__)
Source = str | os.PathLike[str]
_MOST_NAMED = 4


class Group(NamedTuple):
    name: str
    sources: Sequence[str | Path]


def group_of(side: Source | Sequence[Source]) -> Group:
    """From a run, a file, a folder of runs, or a list of these."""
    if not (given := as_list(side)):
        raise GumunError("each side of a comparison needs a run or a file")
    if len(given) == 1 and not _holds_runs(given[0]):
        return Group(source_name(given[0]), given)
    name = source_name(given[0]) if len(given) == 1 else f"{given[0]} and {len(given) - 1} more"
    files = [own for own in given if not user_path(own).is_dir()]
    groups = _by_seed([own for own in given if own not in files])
    if len(groups) > 1:
        keys = _differences(groups)
        raise GumunError(f"the runs of {name} differ in more than the seed: {keys}. Compare them with --by KEY.")
    return Group(name, [*(run.name for group in groups for run in group), *dict.fromkeys(files)])


def groups_by(folders: Source | Sequence[Source], keys: Sequence[str], baseline: str | None) -> list[Group]:
    """The finished runs of these folders, a group for each value of the settings. The baseline's comes first."""
    if "seed" in keys:
        raise GumunError("a side of a comparison joins its seeds; to set one seed against another, name their two runs")
    groups = _by_seed(as_list(folders))
    groups.insert(0, groups.pop(0 if baseline is None else find_group(baseline, groups, keys)))
    runs = [run for group in groups for run in group]
    keys = [full_key(key, runs) for key in keys]
    named: dict[str, list[list[RunSummary]]] = {}
    for group in groups:
        named.setdefault(" ".join(f"{key}={value_of(key, group[0])}" for key in keys), []).append(group)
    for name, alike in named.items():
        if len(alike) > 1:
            raise GumunError(f"the runs with {name} also differ in {_differences(alike)}; give --by for that too")
    if len(named) < 2:
        raise GumunError(f"every finished run has {next(iter(named))}, so there is nothing to compare")
    return [Group(name, [run.name for run in group]) for name, (group,) in named.items()]


def _holds_runs(source: str | Path) -> bool:
    path = user_path(source)
    return path.is_dir() and not any((path / name).exists() for name in (RECORD, METRICS)) and any(path.rglob(RECORD))


def _by_seed(folders: Sequence[str | Path]) -> list[list[RunSummary]]:
    """Each run has its path as its name."""
    runs = []
    for folder in map(user_path, folders):
        found = summaries.find_runs(folder)
        if not any(run.status == "finished" for run in found):
            raise InputError(Place(str(folder)), "holds no finished run")
        for run in found:
            run.name = str(folder / run.name)
        runs += found
    groups = summaries.group_by_seed(runs)
    kept = {run.name for group in groups for run in group}
    for run in (run for run in runs if run.name not in kept):
        cause = "a later run has its seed" if run.status == "finished" else f"it is {run.status}"
        log.warning("%s is left out: %s.", run.name, cause)
    for group in groups:
        if len(commits := {run.metrics.get("commit"): run.name for run in group}) > 1:
            log.warning("%s count as seeds, but other commits of gumun made them.", " and ".join(commits.values()))
    return groups


def _differences(groups: Sequence[Sequence[RunSummary]]) -> str:
    firsts = [group[0] for group in groups]
    keys = ["experiment"] * (len({run.experiment for run in firsts}) > 1)
    keys += [key for key in differing_settings(firsts) if key != "seed"]
    return ", ".join(keys[:_MOST_NAMED]) + " and more" * (len(keys) > _MOST_NAMED) or "their data"
