"""Checks of a system's settings, which come from a config or from a stored model."""

from gumun.errors import GumunError


def require(settings: object, name: str, holds: bool, wanted: str) -> None:
    if not holds:
        raise GumunError(f"model.{name} must be {wanted}, not {getattr(settings, name)!r}")


def require_counts(settings: object, *names: str) -> None:
    for name in names:
        value = getattr(settings, name)
        require(settings, name, isinstance(value, int) and value >= 1, "a whole number from 1 up")


def require_positive(settings: object, name: str) -> None:
    value = getattr(settings, name)
    require(settings, name, isinstance(value, int | float) and value > 0, "a number above 0")


def require_shares(settings: object, *names: str) -> None:
    for name in names:
        value = getattr(settings, name)
        require(settings, name, isinstance(value, int | float) and 0 <= value < 1, "at least 0 and below 1")
