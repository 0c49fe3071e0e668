"""numba's `njit`, with a cache that is never a reason to fail."""

import logging
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from typing import Any

import numba
from numba.core.caching import FunctionCache

log = logging.getLogger(__name__)


class _OptionalCache(FunctionCache):
    def load_overload(self, *arguments: Any) -> Any:
        with suppress(OSError):  # the cache may belong to another user
            return super().load_overload(*arguments)
        return None

    def save_overload(self, *arguments: Any) -> None:
        try:
            super().save_overload(*arguments)
        except OSError:
            _warn_once()


def njit(*, cache: bool = False, **options: Any) -> Any:
    """As `numba.njit`, whose `cache` raises an error where neither the package nor the home folder is writable."""

    def compiled(plain: Callable[..., Any]) -> Any:
        dispatcher = numba.njit(**options)(plain)
        if cache and dispatcher is not plain:  # NUMBA_DISABLE_JIT leaves it plain
            try:
                dispatcher._cache = _OptionalCache(plain)
            except RuntimeError:
                _warn_once()
        return dispatcher

    return compiled


@cache
def _warn_once() -> None:
    log.warning("Compiled code cannot be kept, so each start compiles it again. Set NUMBA_CACHE_DIR to a folder.")
