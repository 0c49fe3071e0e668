"""Each row of the seeds table against one of them, over seeds and sentences."""

from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.reports import summaries
from gumun.reports.error_analysis import analyse
from gumun.reports.error_analysis.outputs import FILE_METRICS, gold_digest
from gumun.reports.summaries import RunSummary
from gumun.runs.folder import RunFolder
from gumun.runtime.progress import progress_bar
from gumun.scoring.significance import Difference, across_seeds

Group = Sequence[RunSummary]
_COUNTABLE = (*FILE_METRICS, "UnitUAS")


class _Counted(NamedTuple):
    gold: str  # a digest
    counts: dict[str, NDArray[np.int64]]


def against_baseline(
    root: Path, groups: Sequence[Group], baseline: int, scores: Sequence[str]
) -> dict[str, list[Difference | None]]:
    """For each of `scores` that can be tested, or else the baseline's main one, the difference of each group.

    There is none for a group with other gold sentences or without predictions, nor between two single runs.
    """
    found = {}
    for score in scores or _main_score(groups[baseline][0]):
        split, _, metric = score.partition("/")
        wanted = [at for at, own in enumerate(groups) if at != baseline and len(own) + len(groups[baseline]) > 2]
        if metric not in _COUNTABLE or not wanted or not (base := _counted(root, groups[baseline], split, metric)):
            continue
        counted = {at: _counted(root, groups[at], split, metric) for at in progress_bar(wanted, "Comparing", "row")}
        if paired := {at: own[1] for at, own in counted.items() if own and own[0] == base[0]}:
            tested = {at: across_seeds(base[1], own, comparisons=len(paired)) for at, own in paired.items()}
            found[score] = list(map(tested.get, range(len(groups))))
    return found


def _main_score(run: RunSummary) -> list[str]:
    sets = summaries.score_sets(run.metrics)
    return [f"{split}/{summaries.headline(sets[split])[-1]}" for split in ("test", "dev") if split in sets][:1]


def _counted(root: Path, group: Group, split: str, metric: str) -> tuple[str, NDArray[np.int64]] | None:
    """The digest of the gold, and the counts [runs, sentences, 2]."""
    folders = [RunFolder(root / run.name) for run in group]
    if not all(f"{split}/{metric}" in run.scores for run in group) or not all(split in f.splits() for f in folders):
        return None
    runs = [_count(one.path.resolve(), split, metric, one.predictions(split).stat().st_mtime_ns) for one in folders]
    if len({run.gold for run in runs}) > 1 or not all(metric in run.counts for run in runs):
        return None
    return runs[0].gold, np.array([run.counts[metric] for run in runs])


@lru_cache(maxsize=4096)
def _count(run: Path, split: str, metric: str, written: int) -> _Counted:
    """Kept, since a page has the table twice and `--watch` makes it again and again."""
    gold, predicted = RunFolder(run).read_split(split)
    counts = analyse(gold, predicted).count_by_sentence([metric])
    return _Counted(gold_digest(gold), {name: np.array(own) for name, own in counts.items()})
