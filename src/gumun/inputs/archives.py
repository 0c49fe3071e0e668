"""The formats that are ZIP files inside. Their libraries unpack what they are given, so its size is checked first."""

import zipfile
from functools import partial
from typing import BinaryIO

from gumun.inputs.refusals import Refusal


def open_archive(stream: BinaryIO, limit: int) -> zipfile.ZipFile:
    """Refuses an archive that unpacks to over `limit` bytes."""
    archive = zipfile.ZipFile(stream)
    if sum(member.file_size for member in archive.filelist) > limit:
        raise Refusal(f"unpacks to over {limit // 10**6:,} MB; save it as a text or CSV file")
    for member in archive.filelist:
        # The directory may understate a size, and zipfile unpacks only deflate a piece at a time.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile(f"{member.filename} is packed in a way that documents are not")
        member.file_size += 1
        if sum(map(len, iter(partial(archive.open(member).read, 1 << 20), b""))) >= member.file_size:
            raise zipfile.BadZipFile(f"{member.filename} is larger than it says")
    return zipfile.ZipFile(stream)  # anew, with the sizes that the directory gives
