"""The public UD treebanks, and a user's own CoNLL-U files."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gumun.corpora.corpus import SPLITS, Corpus
from gumun.corpora.download import fetch
from gumun.corpora.modern import modernized
from gumun.errors import GumunError, InputError, Place
from gumun.text.files import list_files, user_path
from gumun.treebank.conllu import read_conllu
from gumun.treebank.sentence import Sentence

CONLLU_SUFFIXES = (".conllu", ".conll")
Reader = Callable[[], Iterable[Sentence]]


class Release(NamedTuple):
    """Where the files are, and the git blob hashes of train, dev and test."""

    prefix: str
    hashes: tuple[str, str, str]


_KAIST = "UniversalDependencies/UD_Korean-Kaist"
_GSD = "UniversalDependencies/UD_Korean-GSD"
RELEASES = {
    "kaist": {
        "2.2": Release(
            f"{_KAIST}/r2.2/ko_kaist-ud",
            (
                "6f87b81a4370f000a6f05852207368c0d94a3101",
                "a486c5fe5a49aec7f081b7e55339c17d6742c2c1",
                "e5d366d7085a2e7776eea40248d80e6b4c15c4f2",
            ),
        ),
        "2.16": Release(
            f"{_KAIST}/r2.16/ko_kaist-ud",
            (
                "379e01f3d5c36d1986881788fa3a46a7aad6826b",
                "28825ba58914d99265680d3003763bf1b98def77",
                "8bcc495ec649afaac81c8c348d80b8e03defbb52",
            ),
        ),
    },
    "kaist_head_final": {
        "2.2": Release(
            f"{_KAIST}/6996958669a258cf23bb64a1b4653cbfdee9c569/ko_kaist-ud",
            (
                "e2bf4340d6df62b1de85fc5551c89358499a8465",
                "77a58c034b5517f76439e103ea3be59a5780d53f",
                "599acd500cfcabd9724fef40071304888a371f8d",
            ),
        ),
    },
    "gsd": {
        "2.1": Release(
            f"{_GSD}/r2.1/ko-ud",
            (
                "563c2d958ea71231886fab29ce33f81bbfe49110",
                "0344e0af67a7d11db767e7af8bb2ec9a44d694c4",
                "04d02e128b17b467bdae6e1247b79b24f1071eab",
            ),
        ),
        "2.2": Release(
            f"{_GSD}/r2.2/ko_gsd-ud",
            (
                "874454856a75a5926359895ee9df929680de1d56",
                "4173b54f26fce0074a4cf4e906ba31c7aa611567",
                "0825c3443c373ce59a25d975faccd5abd7b1c232",
            ),
        ),
        "2.10": Release(
            f"{_GSD}/r2.10/ko_gsd-ud",
            (
                "ed9294876fab09455528575b8ed910a410a31013",
                "4173b54f26fce0074a4cf4e906ba31c7aa611567",
                "06abbea6821a11119eaab8df4c1a5d0cd119ebd7",
            ),
        ),
        "2.17": Release(
            f"{_GSD}/r2.17/ko_gsd-ud",
            (
                "1e91499117a8667b4ed8b00bb4f8bdf3c6d95094",
                "2ab4e2997df6c1acc20a4074ecb3ed22ff12cdd1",
                "b6e5e1f81201b02676b9f7efff69f05cf590cbc7",
            ),
        ),
    },
}
# The dev file of GSD 2.1 with KOMA's morphemes, and its hash: what the GKT converter is measured on.
KOMA_DEV = (f"{_GSD}/r2.1/not-to-release/ko-ud-dev.conllu.KOMATAG.txt", "f98bb799efb384176011ac458de466dda29d16d6")


def published(
    name: str, release: str = "2.2", root: str | None = None, modernize: bool = False, train_release: str | None = None
) -> Corpus:
    """A treebank of `RELEASES`. `root` names a copy on disk to read in place of the download."""
    release = str(release).removeprefix("r")
    if release not in RELEASES[name]:
        raise GumunError(
            f"{name} has no release {release} here; choose one of {', '.join(RELEASES[name])}, "
            "or give your own files with data=conllu data.root=DIR"
        )
    prefix, hashes = RELEASES[name][release]
    readers: dict[str, Callable[[], Iterable[Sentence]]] = {
        split: partial(_read_published, f"{prefix}-{split}.conllu", blob)
        for split, blob in zip(SPLITS, hashes, strict=True)
    }
    notice = None
    if train_release is not None:
        readers["train"] = published(name, train_release).readers["train"]
        notice = f"The train split is that of release {train_release}."
    corpus = Corpus(name, readers, release, notice=notice) if root is None else Corpus(name, _folder_readers(root))
    return modernized(corpus, head_final=name == "kaist_head_final") if modernize else corpus


def own_files(root: str | None = None, modernize: bool = False) -> Corpus:
    """The CoNLL-U files below `root` that have train, dev or test in their name or their folder's."""
    if root is None:
        raise GumunError("data=conllu needs data.root=DIR, a folder with train, dev and test .conllu files")
    corpus = Corpus("conllu", _folder_readers(root))
    return modernized(corpus) if modernize else corpus


def _read_published(path: str, blob: str) -> Iterator[Sentence]:
    return read_conllu(fetch(path, blob))


def _read_all(files: list[Path]) -> Iterator[Sentence]:
    for file in files:
        yield from read_conllu(file)


def _folder_readers(root: str) -> dict[str, Reader]:
    return {split: partial(_read_all, files) for split, files in files_by_split(root, CONLLU_SUFFIXES).items()}


def split_of(path: Path) -> str | None:
    """The last of train, dev and test that the path names."""
    return next((part for part in reversed(re.split("[^a-z]+", str(path).lower())) if part in SPLITS), None)


def files_by_split(root: str, suffixes: tuple[str, ...]) -> dict[str, list[Path]]:
    """The files below `root`, by the train, dev or test in their name or their folder's."""
    folder = user_path(str(root))
    if not folder.is_dir():
        raise InputError(Place(str(folder)), "data.root is not a folder")
    files: dict[str, list[Path]] = {}
    for file in map(Path, list_files([folder], suffixes)):
        if not (split := split_of(file.relative_to(folder))):
            raise InputError(Place(str(file)), "belongs to no split; put train, dev or test in its name")
        files.setdefault(split, []).append(file)
    return {split: files[split] for split in SPLITS if split in files}
