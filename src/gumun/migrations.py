"""Turns each older model, run and checkpoint into today's, as it is read. Nothing stored is rewritten.

A change to a stored format, or a move of a class that a config names, gets a step here and a fixture in tests/.
"""

import json
import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from itertools import chain, pairwise, zip_longest
from pathlib import Path
from typing import Any

from gumun.korean.tagsets import is_stem

# Each `_target_` that a release stored and that has moved since, with its place today.
_MOVED_TARGETS = {
    "gumun.corpora.united.united": "gumun.corpora.kaist_and_gsd.kaist_and_gsd",
    "gumun.experiments.fold_summary.FoldSummary": "gumun.experiments.sweeping.fold_summary.FoldSummary",
    "gumun.experiments.transfer_summary.TransferSummary": "gumun.experiments.sweeping.transfer_summary.TransferSummary",
}
# The heads that the default parser has gained. Those of one group are learned together or not at all.
_ADDED_HEADS = (("xpos", "lemma"), ("feats",))
# What a neural model was built with before it had these settings, by the kind of its part.
_ADDED_SETTINGS: dict[str, dict[str, Any]] = {
    "compact": {"reads_scheme": True},
    "transformer": {"lstm_layers": 0},
    "arcs": {"second_order_size": 0, "loss": "local", "minimum_risk": False},
    "boundaries": {"end_threshold": 0.7},
}
_ADDED_HABITS = {"reattach_punctuation": False, "as_written": False, "word_rule": "", "root_labels": []}
# Until a model stored its constraints, it gave `punct` to PUNCT alone, if it found morphemes and had that label.
_EARLY_CONSTRAINTS = ["rel-upos-punct", "upos-rel-punct"]
_NO_CALIBRATION = {"low": 1.0, "high": 1.0, "shift": 0.0}
# Where a folder of parses listed its files before it had a ledger.
OLD_OUTPUT_LIST = ".gumun-parsed.jsonl"
# The longest pause between two files of such a folder, and a pace that the slowest parser exceeds.
_PAUSE_SECONDS, _BYTES_A_SECOND = 120, 10_000
# What the CoNLL-U in such a folder lacks.
_PROBABILITY = re.compile(rb"(?<=ArcProb=)[01]\.\d+")
_LATER_COMMENT = re.compile(rb"# (?:newpar\n|fields = )")
_LATER_MISC = rb"(?:SpacesAfter|SpacesBefore|Typed)=.*"


def migrate_model(config: dict[str, Any]) -> dict[str, Any]:
    """The config.json of a model folder."""
    if config["kind"] == "chart" and config.get("format_version") == 1:
        # It names its ranker's folder, where later models hold a copy. Only a Path may lead out of a model's folder.
        ranker = config["ranker"]
        outside = ranker not in (None, "kaist", "gsd", "unified")
        return config | {"format_version": 2, "ranker": Path(ranker) if outside else ranker}
    return _with_neural_settings(config) if config["kind"] in ("neural", "neural_transfer") else config


def _with_neural_settings(config: dict[str, Any]) -> dict[str, Any]:
    def completed(part: Mapping[str, Any]) -> dict[str, Any]:
        return _ADDED_SETTINGS.get(part["kind"], {}) | dict(part)

    heads = {scheme: {name: completed(head) for name, head in own.items()} for scheme, own in config["heads"].items()}

    def early(scheme: str) -> dict[str, Any]:
        kinds = {head["kind"] for head in heads[scheme].values()}
        return {"constraints": _EARLY_CONSTRAINTS if {"morphemes", "upos"} <= kinds else []}

    habits = {scheme: _ADDED_HABITS | early(scheme) | config["conventions"][scheme] for scheme in heads}
    calibration = dict.fromkeys(heads, _NO_CALIBRATION) | config.get("calibration", {})
    return config | {
        "lexicon": config.get("lexicon", False),
        "encoder": completed(config["encoder"]),
        "heads": heads,
        "conventions": habits,
        "calibration": calibration,
        "spacing": config.get("spacing", False),
    }


def migrate_vocabularies(vocabularies: dict[str, Any], config: Mapping[str, Any]) -> dict[str, Any]:
    """The vocabularies.json of a neural model. Until its stems were counted, they were all those that it knew.

    A head for morphemes may hold a table of verbs and their nouns, which nothing reads any more.
    """
    for scheme, heads in config["heads"].items():
        for name, head in heads.items():
            if head["kind"] != "morphemes":
                continue
            (known := vocabularies["heads"][scheme][name]).pop("arguments", None)
            if "stems" not in known:
                entries = (entry.rpartition("/") for entry in known["lexicon"])
                known["stems"] = sorted({form for form, _, tag in entries if is_stem(tag)})
    return vocabularies


def migrate_settings(settings: Any) -> Any:
    """A Hydra config or any part of one, as plain values."""
    if not isinstance(settings, dict):
        return settings
    return {
        key: _MOVED_TARGETS.get(str(value), value) if key == "_target_" else migrate_settings(value)
        for key, value in settings.items()
    }


def migrate_run(record: dict[str, Any], *, scored: bool) -> dict[str, Any]:
    """The run.json of a run folder. Until it said whether training was over, the scores beside it did."""
    return {"trained": scored, **migrate_settings(record)}


def with_added_settings(
    record: Mapping[str, Any], earlier: dict[str, Any], now: Mapping[str, Any], typed: Iterable[str]
) -> dict[str, Any]:
    """A run without a fingerprint resumes with the defaults that were added since, but with no key `typed` anew.

    `earlier` has the settings of the run's `record`, and `now` those of the command, both by their dotted keys.
    """
    if "fingerprint" in record:
        return earlier
    asked = tuple(f"{key}." for key in typed if "." in key)
    return {key: value for key, value in now.items() if not f"{key}.".startswith(asked)} | earlier


def stored_fingerprint(record: Mapping[str, Any], now: dict[str, str], train_hash: str) -> dict[str, str]:
    """A run without one kept only the hash of its train split, so all else counts as it is `now`."""
    if "fingerprint" in record:
        return dict(record["fingerprint"])
    return now if record.get("train_hash", train_hash) == train_hash else now | {"the train split": ""}


def migrate_checkpoint(checkpoint: dict[str, Any]) -> dict[str, Any]:
    """The last.ckpt of a neural run. Its weights and its optimizer's state are the same in every format."""
    if checkpoint["format_version"] < 3:  # Lightning passes over the state of the scheduler that it has too
        checkpoint = checkpoint | {"ranks": None}
    if checkpoint["format_version"] < 4:  # the average counted its steps, which are Lightning's `global_step`
        checkpoint = {"encoder_commit": None, **checkpoint, "average": checkpoint["average"]["weights"]}
    return checkpoint


def heads_added_since(checkpoint: Mapping[str, Any]) -> list[str]:
    """Those that a run began without. It goes on without them, in whichever format it has been saved since."""
    saved = {name.split(".")[3] for name in checkpoint["state_dict"] if name.startswith("network.heads.")}
    return [name for group in _ADDED_HEADS if saved.isdisjoint(group) for name in group]


def listed_outputs(listing: Path) -> Iterator[tuple[str, str, bool]]:
    """For a ledger: each file of an OLD_OUTPUT_LIST, its role, and whether it seems unchanged.

    The list has only their sizes. They were written in its order, each straight after the one before.
    """
    sizes: dict[str, int] = {}
    for line in listing.read_bytes().splitlines():
        with suppress(ValueError, LookupError, TypeError):
            entry = json.loads(line)
            sizes.pop(entry["output"], None)
            sizes[entry["output"]] = entry["bytes"]
    states = {name: file.stat() for name in sizes if (file := listing.parent / name).is_file()}
    row = [*states.values(), listing.stat()]
    follows = [
        0 <= later.st_mtime - one.st_mtime < _PAUSE_SECONDS + later.st_size / _BYTES_A_SECOND
        for one, later in pairwise(row)
    ]
    for at, (name, state) in enumerate(states.items()):
        in_line = follows[at] and (at == 0 or follows[at - 1] or row[at - 1].st_mtime > state.st_mtime)
        yield name, "output", state.st_size == sizes[name] and in_line


def is_old_form_of_parse(old: Path, new: Path) -> bool:
    """Whether the old file is the new one, less the notes on spacing and fields that were not written then.

    The probabilities of arcs may differ, since a model may have been calibrated again.
    """
    with old.open("rb") as found, new.open("rb") as written:
        pairs = zip_longest(found, _without_later_notes(written), fillvalue=b"")
        return all(_PROBABILITY.sub(b"", line) == _PROBABILITY.sub(b"", other) for line, other in pairs)


def _without_later_notes(lines: Iterable[bytes]) -> Iterator[bytes]:
    for line, following in pairwise(chain(lines, [b""])):
        if line[:1].isdigit():
            later = _LATER_MISC + rb"|SpaceAfter=No" * (following == b"\n")
            columns, tab, misc = line.removesuffix(b"\n").rpartition(b"\t")
            kept = b"|".join([item for item in misc.split(b"|") if not re.fullmatch(later, item)])
            yield columns + tab + (kept or b"_") + b"\n"
        elif not _LATER_COMMENT.match(line):
            yield line
