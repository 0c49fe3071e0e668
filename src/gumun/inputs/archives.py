"""The formats that are ZIP files inside. Their libraries unpack what they are given, so its size is checked first."""

import zipfile
from typing import BinaryIO

from gumun.errors import InputError, Place


def check_unpacked_size(stream: BinaryIO, source: str, limit: int) -> None:
    """Leaves the stream at its start."""
    try:
        size = sum(member.file_size for member in zipfile.ZipFile(stream).infolist())
    except zipfile.BadZipFile as error:
        raise InputError(Place(source), f"is damaged or cut short: {error}") from None
    stream.seek(0)
    if size > limit:
        raise InputError(Place(source), f"unpacks to over {limit // 10**6:,} MB; save its text as a text or CSV file")
