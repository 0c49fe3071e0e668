"""The formats that are ZIP files inside. Their libraries unpack what they are given, so its size is checked first."""

import zipfile
import zlib
from functools import partial
from typing import BinaryIO

from gumun.errors import InputError, Place


def check_unpacked_size(stream: BinaryIO, source: str, limit: int) -> None:
    """Refuses an archive that unpacks to over `limit` bytes. Leaves the stream at its start."""
    try:
        archive = zipfile.ZipFile(stream)
        if sum(member.file_size for member in archive.filelist) > limit:
            raise InputError(Place(source), f"unpacks to over {limit // 10**6:,} MB; save it as a text or CSV file")
        for member in archive.filelist:
            # The directory may understate a size, and zipfile unpacks only deflate a piece at a time.
            if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(f"{member.filename} is packed in a way that documents are not")
            member.file_size += 1
            if sum(map(len, iter(partial(archive.open(member).read, 1 << 20), b""))) >= member.file_size:
                raise zipfile.BadZipFile(f"{member.filename} is larger than it says")
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError) as error:
        raise InputError(Place(source), f"is damaged or cut short: {error}") from None
    stream.seek(0)
