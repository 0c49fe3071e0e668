"""A model in one zip file, which may be anybody's."""

import hashlib
import shutil
import zipfile
import zlib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path, PurePosixPath, PureWindowsPath
from typing import BinaryIO

from gumun.errors import InputError, Place
from gumun.files.inputs import note_input
from gumun.files.paths import cache_folder
from gumun.files.scratch import scratch_for

MOST_BYTES, MOST_FILES = 16 << 30, 1000
# Weights hardly shrink, and vocabularies to a tenth. What shrinks far more is made to fill a disk.
_MOST_GROWTH, _SPARE_BYTES = 20, 64 << 20


def write_pack(files: Mapping[str, Path | str], stream: BinaryIO) -> None:
    """`files` has a path, or the text itself, for each name. The same model gives the same bytes."""
    with zipfile.ZipFile(stream, "w") as pack:
        for name, source in sorted(files.items()):
            entry = zipfile.ZipInfo(name)
            entry.external_attr = 0o100644 << 16
            entry.compress_type = zipfile.ZIP_STORED if name.endswith("model.safetensors") else zipfile.ZIP_DEFLATED
            if isinstance(source, str):
                pack.writestr(entry, source)
                continue
            entry.file_size = source.stat().st_size
            with source.open("rb") as original, pack.open(entry, "w") as packed:
                shutil.copyfileobj(original, packed)


def unpacked(pack: Path) -> Path:
    """The model's folder in the cache. It is named by the pack's hash, so that no pack can stand in for another."""
    note_input(pack)
    try:
        state = pack.stat()
        folder = cache_folder() / "models" / _digest(pack.resolve(), (state.st_size, state.st_ctime_ns, state.st_ino))
        if not (folder / "config.json").is_file():
            _unpack(pack, folder)
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        raise InputError(Place(str(pack)), f"is no model's zip file, or is damaged: {error}") from None
    except OSError as error:
        cause = f"cannot be unpacked into {cache_folder()}: {error.strerror or error}. GUMUN_CACHE moves the cache."
        raise InputError(Place(str(pack)), cause) from None
    return folder


@lru_cache(maxsize=64)
def _digest(pack: Path, state: tuple[int, ...]) -> str:
    with pack.open("rb") as stream:
        zipfile.ZipFile(stream)  # so that a large file of another kind is refused unread
        stream.seek(0)
        return hashlib.file_digest(stream, "sha256").hexdigest()[:32]


def _unpack(pack: Path, folder: Path) -> None:
    with zipfile.ZipFile(pack) as archive:
        entries = _checked_entries(archive, pack)
        with scratch_for(folder) as scratch:
            for name, entry in entries.items():
                (scratch / name).parent.mkdir(parents=True, exist_ok=True)
                # zipfile reads no more of an entry than its stated size. A link becomes a plain file.
                with archive.open(entry) as packed, (scratch / name).open("xb") as file:
                    shutil.copyfileobj(packed, file)
            try:
                scratch.rename(folder)
            except OSError:
                if not (folder / "config.json").is_file():  # or else another process was first
                    raise


def _checked_entries(archive: zipfile.ZipFile, pack: Path) -> dict[PurePosixPath, zipfile.ZipInfo]:
    """By their names below the folder that holds config.json, since people also zip a folder with its name."""
    entries, place = [entry for entry in archive.infolist() if not entry.is_dir()], Place(str(pack))
    most = min(MOST_BYTES, _MOST_GROWTH * pack.stat().st_size + _SPARE_BYTES)
    if (size := sum(entry.file_size for entry in entries)) > most:
        raise InputError(place, f"would unpack to {size >> 20:,} MB, and the limit for it is {most >> 20:,} MB")
    if len(entries) > MOST_FILES:
        raise InputError(place, f"holds {len(entries):,} files, and the limit is {MOST_FILES:,}")
    for entry in entries:
        parts = PureWindowsPath(entry.filename)  # which knows both kinds of slash
        if parts.anchor or any(not part.strip(". ") or ":" in part for part in parts.parts):
            raise InputError(place, f"names a file outside its own folder: {entry.filename}")
    named = {PurePosixPath(*PureWindowsPath(entry.filename).parts): entry for entry in entries}
    depths = {name.parent: len(name.parts) for name in named if name.name == "config.json"}
    tops = [folder for folder, depth in depths.items() if depth == min(depths.values())]
    if len(tops) != 1:
        raise InputError(place, "holds several models; pack each" if tops else "holds no model: it has no config.json")
    return {name.relative_to(tops[0]): entry for name, entry in named.items() if tops[0] in name.parents}
