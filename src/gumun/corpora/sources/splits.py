"""Finds the files of a user's treebank, and the split that each belongs to."""

import re
from collections.abc import Sequence
from pathlib import Path

from gumun.corpora.corpus import SPLITS
from gumun.errors import InputError, Place
from gumun.files.finding import list_files
from gumun.files.paths import user_path
from gumun.treebank.sentence import Sentence

_TENTHS = {"train": (0, 8), "dev": (8, 9), "test": (9, 10)}


def find_files(root: str | Path, suffixes: tuple[str, ...]) -> list[Path]:
    if not (folder := user_path(str(root))).is_dir():
        raise InputError(Place(str(folder)), "data.root is not a folder")
    return list(map(Path, list_files([folder], suffixes)))


def split_of(path: Path) -> str | None:
    """The last of train, dev and test that the path names."""
    return next((part for part in reversed(re.split("[^a-z]+", str(path).lower())) if part in SPLITS), None)


def group_by_split(files: Sequence[Path], folder: Path) -> dict[str, list[Path]]:
    """Each file must have train, dev or test in its path below the folder."""
    groups: dict[str, list[Path]] = {}
    for file in files:
        if not (split := split_of(file.relative_to(folder))):
            raise InputError(Place(str(file)), "belongs to no split; put train, dev or test in its name")
        groups.setdefault(split, []).append(file)
    return {split: groups[split] for split in SPLITS if split in groups}


def files_by_split(root: str, suffixes: tuple[str, ...]) -> dict[str, list[Path]]:
    return group_by_split(find_files(root, suffixes), user_path(str(root)))


def cut_8_1_1(sentences: list[Sentence], split: str) -> list[Sentence]:
    """For a treebank without splits: the first 80% are train, the next 10% dev and the rest test."""
    start, end = _TENTHS[split]
    return sentences[len(sentences) * start // 10 : len(sentences) * end // 10]
