"""One message for a binary file that cannot be read, whichever reader or library finds the fault."""

from collections.abc import Iterator
from contextlib import contextmanager

from gumun.errors import InputError, Place

HAS_PASSWORD = "is locked with a password; save it without one"
HAS_DRM = "is locked with a certificate or DRM; save it without that"


class Refusal(Exception):
    """Why a file cannot be read. `naming_faults` adds the file's name."""


def too_large(what: str) -> Refusal:
    return Refusal(f"has {what}; split it, or save its text as a text file")


@contextmanager
def naming_faults(source: str, damage: str = "is damaged or cut short") -> Iterator[None]:
    """Turns a `Refusal`, or a library's error, into an `InputError` about this file."""
    try:
        yield
    except ImportError:  # a missing library is no fault of the file
        raise
    except Refusal as refusal:
        raise InputError(Place(source), str(refusal)) from None
    except Exception as error:  # the libraries let through whatever a damaged byte sets off
        raise InputError(Place(source), f"{damage}: {error}") from None
