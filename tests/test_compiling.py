import errno
import re
from pathlib import Path

import pytest
from numba.core import caching

import gumun
from gumun.runtime.compiling import njit


def double(number):
    return 2 * number


@pytest.mark.parametrize(("owner", "step"), [("_CacheLocator", "ensure_cache_path"), ("IndexDataCacheFile", "save")])
def test_a_read_only_install_or_a_full_disk_only_costs_the_cache(owner, step, monkeypatch, tmp_path):
    def refuse(*_):
        raise OSError(errno.EROFS, "Read-only file system")

    monkeypatch.setattr(caching.config, "CACHE_DIR", str(tmp_path))
    monkeypatch.setattr(getattr(caching, owner), step, refuse)
    assert njit(cache=True)(double)(21) == 42
    assert not list(tmp_path.rglob("*.nbi"))


def test_otherwise_the_code_is_kept(monkeypatch, tmp_path):
    monkeypatch.setattr(caching.config, "CACHE_DIR", str(tmp_path))
    first, second = njit(cache=True)(double), njit(cache=True)(double)
    assert (first(1), second(1), second.stats.cache_hits.total()) == (2, 2, 1)


def test_no_module_takes_njit_from_numba():
    direct = re.compile(r"from numba import .*\bn?jit\b|@numba\.n?jit")
    assert not [path for path in Path(gumun.__file__).parent.rglob("*.py") if direct.search(path.read_text("utf-8"))]
