"""The settings that tell runs apart, and the names that users know them by."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from gumun.errors import GumunError
from gumun.reports.summaries import RunSummary, grouped


def swept_settings(runs: Sequence[RunSummary]) -> list[str]:
    """The settings that vary within some experiment."""
    experiments = grouped((run for run in runs if run.settings), lambda run: run.experiment).values()
    return sorted({key for members in experiments for key in _keys(members) if _varies(key, members)})


def _keys(runs: Iterable[RunSummary]) -> set[str]:
    return {key for run in runs for key in run.settings}


def _varies(key: str, runs: Sequence[RunSummary]) -> bool:
    """Whether a setting differs among the runs. `encoder.name` counts only where the kind of `encoder` has it."""
    parent = key.rpartition(".")[0]
    kinds = {run.settings.get(parent) for run in runs if key in run.settings}
    return len({run.settings.get(key) for run in runs if run.settings.get(parent) in kinds}) > 1


def differing_settings(runs: Sequence[RunSummary]) -> list[str]:
    """The swept settings, then those on which experiments disagree. A run that lacks a setting does not disagree."""
    swept = swept_settings(runs)
    values = {key: {run.settings[key] for run in runs if key in run.settings} for key in _keys(runs)}
    return swept + sorted(key for key, seen in values.items() if len(seen) > 1 and key not in swept)


def telling_settings(runs: Sequence[RunSummary], but: str = "") -> list[str]:
    """Few keys that tell the runs apart, leaving the seed and one other aside: `encoder`, and not each of its sizes."""
    typed = dict.fromkeys(key for run in runs for key in _typed(run))
    swept = [key for key in swept_settings(runs) if key not in ("seed", but)]
    likely = [key for key in typed if any(f"{own}.".startswith(f"{key}.") for own in swept)]
    keys: list[str] = []
    for key in (*likely, *swept):
        if _kinds(runs, [*keys, key]) > _kinds(runs, keys):
            keys.append(key)
    return keys


def _kinds(runs: Iterable[RunSummary], keys: Sequence[str]) -> int:
    return len({tuple(value_of(key, run) for key in keys) for run in runs})


def _typed(run: RunSummary) -> dict[str, str]:
    parts = (str(override).lstrip("+").partition("=") for override in run.overrides)
    return {key: value.strip("'") for key, equals, value in parts if equals}


def value_of(key: str, run: RunSummary) -> str:
    """A config group goes by the name that was typed, since `encoder=slim` has the class of the default."""
    if key == "experiment":
        return run.experiment
    is_group = any(own.startswith(f"{key}.") for own in run.settings)
    value = _typed(run).get(key) if is_group or key not in run.settings else None
    return str(run.settings.get(key, "default") if value is None else value)


def full_key(key: str, runs: Sequence[RunSummary]) -> str:
    """`key` may be the end of one, such as `learning_rate`, if only one that ends so differs among the runs."""
    known = {"experiment", *_keys(runs), *(own for run in runs for own in _typed(run))}
    ending = sorted(own for own in known if own.endswith(f".{key}"))
    found = [key] if key in known else [own for own in ending if _kinds(runs, [own]) > 1] or ending
    if len(found) != 1:
        near = found or telling_settings(runs) or get_close_matches(key, known)
        cause = f"several settings end in {key}" if found else f"no run has the setting {key}"
        raise GumunError(cause + (f"; try {' or '.join(near)}" if near else ""))
    return found[0]


def find_group(name: str, groups: Sequence[Sequence[RunSummary]], keys: Sequence[str] = ()) -> int:
    """Its place. Each word of `name` is KEY=VALUE, a value of one of `keys`, an experiment, or a run's folder."""
    runs = [group[0] for group in groups]

    def fits(word: str, group: Sequence[RunSummary]) -> bool:
        key, equals, value = word.rpartition("=")
        meant = [full_key(own, runs) for own in ([key] if equals else [*keys, "experiment"])]
        return any(_same(value, value_of(own, group[0])) for own in meant)

    def holds(group: Sequence[RunSummary]) -> bool:
        return any(f"/{name.rstrip('/')}".endswith(f"/{run.name}") for run in group)

    words = name.split()
    found = (
        []
        if "/" in name.partition("=")[0]
        else [at for at, own in enumerate(groups) if all(fits(w, own) for w in words)]
    )
    found = found or [at for at, group in enumerate(groups) if holds(group)]
    if len(found) != 1:
        told = ["experiment"] * (_kinds(runs, ["experiment"]) > 1) + telling_settings(runs)
        example = " ".join(f"{key}={value_of(key, runs[0])}" for key in told) or runs[0].name
        raise GumunError(
            f"the baseline {name} fits {len(found) or 'none'} of the settings; name one, as in '{example}'"
        )
    return found[0]


def _same(typed: str, value: str) -> bool:
    try:
        return float(typed) == float(value)
    except ValueError:
        return typed == value
