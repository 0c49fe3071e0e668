"""Calling a class or function with the keys of a config."""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from gumun.errors import GumunError

Built = TypeVar("Built")
_EXPECTED: dict[type, tuple[str, tuple[type, ...]]] = {
    bool: ("true or false", (bool,)),
    int: ("a whole number", (int,)),
    float: ("a number", (int, float)),
}


def call_with(target: Callable[..., Built], group: str, settings: Mapping[str, Any], *leading: Any) -> Built:
    """Calls `target`, but an unknown setting, or a value such as "maybe" for a flag, gets a plain error."""
    signature = inspect.signature(target)
    try:
        signature.bind(*leading, **settings)
    except TypeError as error:
        raise GumunError(f"the {group} settings do not fit: {error}") from None
    for name, parameter in signature.parameters.items():
        if name in settings and parameter.annotation in _EXPECTED:
            expected, types = _EXPECTED[parameter.annotation]
            if type(settings[name]) not in types:
                raise GumunError(f"the {group} setting {name} must be {expected}, not {settings[name]!r}")
    return target(*leading, **settings)
