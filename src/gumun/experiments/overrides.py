"""Overrides as people type them, their keys, and their form in Hydra's grammar."""

import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import OverrideParseException
from omegaconf import OmegaConf

# The arguments of gumun's corpora that may be paths, each with those of its values that are names instead.
DATA_PATHS = {"root": (), "published": (), "japanese": ("kyoto", "ud")}
# Paths may hold anything, and release 2.10 is not the number 2.1.
_TEXT_KEY = re.compile(r"(^|[._])(root|dir|release|init_from|members|output)$")


def for_hydra(arguments: Sequence[str], sweeping: bool = False) -> list[str]:
    sweeping = sweeping or "-m" in arguments or "--multirun" in arguments
    return [_rewrite(argument, sweeping) for argument in arguments]


def _rewrite(argument: str, sweeping: bool) -> str:
    key, equals, value = argument.partition("=")
    if not equals or key.startswith("-"):
        return argument
    if key.startswith("trainer."):  # any of Lightning's names, whether or not a config lists it
        key = f"++{key}"
    if value in ("", "null") or value.removeprefix("[").startswith(("'", '"')):
        return f"{key}={value}"
    if _TEXT_KEY.search(key) or not _parses(f"{key}={value}"):
        # [a,b] is a list, unless it may be the name of a folder, such as [2024].
        if value[0] + value[-1] == "[]" and (not value.isascii() or ("," in value and not Path(value).exists())):
            value = "[" + ",".join(as_text(item.strip()) for item in value[1:-1].split(",")) + "]"
        elif sweeping and (listed := re.fullmatch(r"choice\((.*)\)", value)):
            value = ",".join(as_text(item.strip().strip("'\"")) for item in listed[1].split(","))
        else:
            value = ",".join(map(as_text, value.split(",") if sweeping else [value]))
    return f"{key}={value}"


def _parses(override: str) -> bool:
    try:
        OverridesParser.create().parse_overrides([override])
    except OverrideParseException:
        return False
    return True


def as_text(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()


def typed_keys(hydra: Any) -> list[str]:
    return list(map(key_of, task_overrides(hydra)))


def flattened(settings: Mapping[str, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Each value with the dotted key that overrides it. An empty map is a value."""
    for name, value in settings.items():
        if isinstance(value, Mapping) and value:
            yield from flattened(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def key_of(override: str) -> str:
    return override.partition("=")[0].lstrip("+~")


def config_flags(hydra: Any) -> list[str]:
    """The arguments that gave Hydra other configs than gumun's own."""
    folders = {source.provider: str(source.path) for source in hydra.runtime.config_sources if source.schema == "file"}
    flags = ["--config-dir", folders["command-line"]] if "command-line" in folders else []
    flags += ["--config-path", folders["main"]] if "main" in folders else []
    return flags + ([] if hydra.job.config_name == "train" else ["--config-name", str(hydra.job.config_name)])


def task_overrides(hydra: Any) -> list[str]:
    """The overrides in Hydra's own node of a config, as they were typed: their interpolations stay unresolved."""
    overrides: Any = OmegaConf.to_container(hydra.overrides.task, resolve=False)
    return list(overrides)
