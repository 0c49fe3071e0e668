"""Turns each older model, run and checkpoint into today's."""

from collections.abc import Mapping
from typing import Any

from gumun.korean.tagsets import is_stem

# What a neural model was built with before it had these settings, by the kind of its part.
_ADDED_SETTINGS: dict[str, dict[str, Any]] = {
    "compact": {"reads_scheme": True},
    "transformer": {"lstm_layers": 0},
    "arcs": {"second_order_size": 0, "loss": "local", "minimum_risk": False},
    "boundaries": {"end_threshold": 0.7},
}
_ADDED_HABITS = {"reattach_punctuation": False, "as_written": False, "word_rule": "", "root_labels": []}
_NO_CALIBRATION = {"low": 1.0, "high": 1.0, "shift": 0.0}
_TARGETS = {"gumun.corpora.united.united": "gumun.corpora.kaist_and_gsd.kaist_and_gsd"}


def present_name(target: str) -> str:
    return _TARGETS.get(target, target)


def migrate_model(config: dict[str, Any]) -> dict[str, Any]:
    return _with_neural_settings(config) if config["kind"] in ("neural", "neural_transfer") else config


def _with_neural_settings(config: dict[str, Any]) -> dict[str, Any]:
    def completed(part: Mapping[str, Any]) -> dict[str, Any]:
        return _ADDED_SETTINGS.get(part["kind"], {}) | dict(part)

    heads = {scheme: {name: completed(head) for name, head in own.items()} for scheme, own in config["heads"].items()}
    habits = {scheme: _ADDED_HABITS | config["conventions"][scheme] for scheme in heads}
    calibration = dict.fromkeys(heads, _NO_CALIBRATION) | config.get("calibration", {})
    return config | {
        "encoder": completed(config["encoder"]),
        "heads": heads,
        "conventions": habits,
        "calibration": calibration,
    }


def migrate_vocabularies(vocabularies: dict[str, Any], config: Mapping[str, Any]) -> dict[str, Any]:
    """The vocabularies.json of a neural model. Until its stems were counted, they were all those of its lexicon."""
    for scheme, heads in config["heads"].items():
        for name, head in heads.items():
            if head["kind"] == "morphemes" and "stems" not in (known := vocabularies["heads"][scheme][name]):
                entries = (entry.rpartition("/") for entry in known["lexicon"])
                known["stems"] = sorted({form for form, _, tag in entries if is_stem(tag)})
    return vocabularies
