"""Public files on GitHub: fetched once, checked and cached."""

import hashlib
import os
import shutil
from collections.abc import Callable
from pathlib import Path
from urllib.parse import urlparse
from urllib.request import url2pathname

import pooch
from filelock import FileLock

from gumun.errors import GumunError
from gumun.files.paths import cache_folder, user_path
from gumun.files.scratch import clear_scratch, replacing

RAW_HOST = "https://raw.githubusercontent.com"
MIRROR_SETTING = "GUMUN_DATA_MIRROR"


def blob_hash(path: Path) -> str:
    """What `git hash-object` prints for the file."""
    with path.open("rb") as stream:
        header = b"blob %d\0" % path.stat().st_size
        return hashlib.file_digest(stream, lambda: hashlib.sha1(header)).hexdigest()


def fetch(path: str, expected: str, *, host: str = RAW_HOST, digest: Callable[[Path], str] = blob_hash) -> Path:
    """Return the cached copy of `<host>/<path>`, whose `digest` must be `expected`."""
    cached = cache_folder() / "downloads" / path
    if cached.is_file() and digest(cached) == expected:
        return cached
    try:
        cached.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise GumunError(f"cannot make {cached.parent}: {error.strerror}. GUMUN_CACHE moves the cache.") from None
    url = f"{(os.environ.get(MIRROR_SETTING) or host).rstrip('/')}/{path}"
    # Jobs of a sweep start together; one downloads while the others wait.
    with FileLock(f"{cached}.lock"):
        if not cached.is_file() or digest(cached) != expected:
            clear_scratch(cached.parent, cached.name)
            with replacing(cached) as scratch:
                _download(url, scratch, f"{host}/{path}")
                if (found := digest(scratch)) != expected:
                    raise GumunError(f"{url} is not the published file: its hash is {found}, not {expected}")
    return cached


def _download(url: str, target: Path, original: str) -> None:
    try:
        if url.startswith(("http://", "https://")):
            pooch.HTTPDownloader(progressbar=True, timeout=30, chunk_size=1 << 16)(url, str(target), None)
        else:
            local = url2pathname(urlparse(url).path) if url.startswith("file:") else url
            shutil.copyfile(user_path(local), target)
    except OSError as error:  # the errors of requests are OSErrors too
        response = getattr(error, "response", None)
        cause = f"HTTP {response.status_code}" if response is not None else error.strerror or "no connection"
        origin = "" if url == original else f", the mirror's copy of {original}"
        raise GumunError(
            f"cannot fetch {url}{origin}: {cause}. Set {MIRROR_SETTING} to a folder or URL that holds "
            "the file as <owner>/<repo>/<ref>/<path>."
        ) from None
