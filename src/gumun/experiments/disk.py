"""A folder that is full or read-only is the user's to mend, whichever library meets it first."""

import errno
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gumun.errors import GumunError

_REFUSALS = {errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.ENOTDIR, errno.EEXIST}
_RUST_ERROR = re.compile(r"\(os error (\d+)\)")  # safetensors gives only this text


@contextmanager
def plain_write_errors(place: str | Path) -> Iterator[None]:
    """`place` stands in the message where the error names no file."""
    try:
        yield
    except GumunError:
        raise
    except Exception as error:
        if (refusal := _refusal(error)) is None:
            raise
        raise GumunError(f"{refusal.filename or place}: cannot be written: {refusal.strerror}") from error


def _refusal(error: BaseException | None) -> OSError | None:
    """torch answers a failed write with a RuntimeError about its place in the file, so the causes count too."""
    while error is not None:
        if isinstance(error, PermissionError) or (isinstance(error, OSError) and error.errno in _REFUSALS):
            return error
        if (found := _RUST_ERROR.search(str(error))) and int(found[1]) in _REFUSALS:
            return OSError(int(found[1]), os.strerror(int(found[1])))
        error = error.__cause__ or error.__context__
    return None
