"""Overrides as people type them, rewritten into Hydra's grammar."""

import re
from collections.abc import Sequence

from hydra.core.override_parser.overrides_parser import OverridesParser
from hydra.core.override_parser.types import Quote, QuotedString
from hydra.errors import OverrideParseException

# Paths may hold anything, and release 2.10 is not the number 2.1.
_TEXT_KEY = re.compile(r"(^|[._])(root|dir|release|init_from|output)$")


def for_hydra(arguments: Sequence[str]) -> list[str]:
    sweeping = "-m" in arguments or "--multirun" in arguments
    return [_rewrite(argument, sweeping) for argument in arguments]


def _rewrite(argument: str, sweeping: bool) -> str:
    key, equals, value = argument.partition("=")
    if not equals or key.startswith("-"):
        return argument
    if key.startswith("trainer."):  # any of Lightning's names, whether or not a config lists it
        key = f"++{key}"
    if value in ("", "null") or value[0] in "'\"":
        return f"{key}={value}"
    if _TEXT_KEY.search(key) or not _parses(f"{key}={value}"):
        if value[0] == "[" and value[-1] == "]" and not value.isascii():
            value = "[" + ",".join(_quote(item.strip()) for item in value[1:-1].split(",")) + "]"
        else:
            value = ",".join(map(_quote, value.split(",") if sweeping else [value]))
    return f"{key}={value}"


def _parses(override: str) -> bool:
    try:
        OverridesParser.create().parse_overrides([override])
    except OverrideParseException:
        return False
    return True


def _quote(text: str) -> str:
    return QuotedString(text, Quote.single).with_quotes()
