"""The public UD treebanks, and a user's own CoNLL-U files."""

import re
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from gumun.corpora.corpus import SPLITS, Corpus, Reader
from gumun.corpora.schemes.modernized import modernized
from gumun.corpora.schemes.tag_sets import in_one_tag_set
from gumun.corpora.schemes.unified import unified
from gumun.corpora.sources.download import fetch
from gumun.corpora.sources.splits import files_by_split, split_of
from gumun.errors import GumunError, InputError, Place, check_choice
from gumun.files.paths import user_path
from gumun.korean.hangul import compose
from gumun.treebank.conllu import SUFFIXES as CONLLU_SUFFIXES
from gumun.treebank.conllu import read_conllu
from gumun.treebank.sentence import Sentence

# UD changed the annotation of both treebanks in this release.
REANNOTATED = (2, 11)
_APART_OR_UNIFIED = (
    "Give each treebank a folder of its own with data=conllu data.schemes=each, or convert all with data.unify=true."
)


class Release(NamedTuple):
    """Where the files are, and the git blob hash of each."""

    prefix: str
    train: str
    dev: str
    test: str


_KAIST = "UniversalDependencies/UD_Korean-Kaist"
_GSD = "UniversalDependencies/UD_Korean-GSD"
RELEASES = {
    "kaist": {
        "2.2": Release(
            f"{_KAIST}/r2.2/ko_kaist-ud",
            train="6f87b81a4370f000a6f05852207368c0d94a3101",
            dev="a486c5fe5a49aec7f081b7e55339c17d6742c2c1",
            test="e5d366d7085a2e7776eea40248d80e6b4c15c4f2",
        ),
        "2.16": Release(
            f"{_KAIST}/r2.16/ko_kaist-ud",
            train="379e01f3d5c36d1986881788fa3a46a7aad6826b",
            dev="28825ba58914d99265680d3003763bf1b98def77",
            test="8bcc495ec649afaac81c8c348d80b8e03defbb52",
        ),
    },
    "kaist_head_final": {
        "2.2": Release(
            f"{_KAIST}/6996958669a258cf23bb64a1b4653cbfdee9c569/ko_kaist-ud",
            train="e2bf4340d6df62b1de85fc5551c89358499a8465",
            dev="77a58c034b5517f76439e103ea3be59a5780d53f",
            test="599acd500cfcabd9724fef40071304888a371f8d",
        ),
    },
    "gsd": {
        "2.1": Release(
            f"{_GSD}/r2.1/ko-ud",
            train="563c2d958ea71231886fab29ce33f81bbfe49110",
            dev="0344e0af67a7d11db767e7af8bb2ec9a44d694c4",
            test="04d02e128b17b467bdae6e1247b79b24f1071eab",
        ),
        "2.2": Release(
            f"{_GSD}/r2.2/ko_gsd-ud",
            train="874454856a75a5926359895ee9df929680de1d56",
            dev="4173b54f26fce0074a4cf4e906ba31c7aa611567",
            test="0825c3443c373ce59a25d975faccd5abd7b1c232",
        ),
        "2.10": Release(
            f"{_GSD}/r2.10/ko_gsd-ud",
            train="ed9294876fab09455528575b8ed910a410a31013",
            dev="4173b54f26fce0074a4cf4e906ba31c7aa611567",
            test="06abbea6821a11119eaab8df4c1a5d0cd119ebd7",
        ),
        "2.17": Release(
            f"{_GSD}/r2.17/ko_gsd-ud",
            train="1e91499117a8667b4ed8b00bb4f8bdf3c6d95094",
            dev="2ab4e2997df6c1acc20a4074ecb3ed22ff12cdd1",
            test="b6e5e1f81201b02676b9f7efff69f05cf590cbc7",
        ),
    },
}
# The dev file of GSD 2.1 with KOMA's morphemes, and its hash: what the GKT converter is measured on.
KOMA_DEV = (f"{_GSD}/r2.1/not-to-release/ko-ud-dev.conllu.KOMATAG.txt", "f98bb799efb384176011ac458de466dda29d16d6")


def published(
    name: str,
    release: str = "2.2",
    root: str | None = None,
    modernize: bool = False,
    train_release: str | None = None,
    unify: bool = False,
) -> Corpus:
    """A treebank of `RELEASES`. `root` names a copy on disk to read in place of the download."""
    check_choice("data.name", name, RELEASES)
    release = str(release).removeprefix("r")
    if release not in RELEASES[name]:
        raise GumunError(
            f"{name} has no release {release} here; choose one of {', '.join(RELEASES[name])}, "
            "or give your own files with data=conllu data.root=DIR"
        )
    prefix, *hashes = RELEASES[name][release]
    readers: dict[str, Reader] = {
        split: partial(_read_published, f"{prefix}-{split}.conllu", blob)
        for split, blob in zip(SPLITS, hashes, strict=True)
    }
    notice = None
    if train_release is not None:
        readers["train"] = published(name, train_release).readers["train"]
        notice = f"The train split is that of release {train_release}."
    corpus = Corpus(name, readers, release, notice=notice)
    if root is not None:
        corpus = Corpus(name, folder_readers([root], any_tags=unify))
    if unify:
        return unified(corpus, head_final=name == "kaist_head_final")
    return modernized(corpus, head_final=name == "kaist_head_final") if modernize else corpus


def own_files(
    root: str | Sequence[str] | None = None, modernize: bool = False, schemes: str = "one", unify: bool = False
) -> Corpus:
    """The CoNLL-U files below `root`, one folder or more, with train, dev or test in their name or their folder's.

    With `schemes="each"`, each of those folders, or each folder in the only one, is a treebank with its own heads.
    """
    if root is None or root == []:
        raise GumunError("data=conllu needs data.root=DIR, a folder with train, dev and test .conllu files")
    check_choice("data.schemes", schemes, ("one", "each"))
    roots = list(map(str, root if isinstance(root, list | tuple) else [root]))
    corpus = (
        Corpus("conllu", folder_readers(roots, any_tags=unify)) if schemes == "one" else _side_by_side(roots, unify)
    )
    return unified(corpus) if unify else modernized(corpus) if modernize else corpus


def follows_todays_ud(release: str) -> bool | None:
    """Whether a corpus of this `release` has today's annotation; None if it is unknown, as for the user's files."""
    if "modernized" in release:
        return True
    return (int(found[1]), int(found[2])) >= REANNOTATED if (found := re.match(r"(2)\.(\d+)\b", release)) else None


def _side_by_side(roots: Sequence[str], any_tags: bool) -> Corpus:
    """The first treebank has the splits train, dev and test, and the others NAME_train and so on."""
    readers: dict[str, Reader] = {}
    schemes: dict[str, str] = {}
    for folder in roots if len(roots) > 1 else _treebanks_in(roots[0]):
        own = folder_readers([folder], any_tags=any_tags)
        name = re.sub(r"\W", "_", compose(user_path(folder).absolute().name))
        if "train" not in own:
            raise InputError(Place(folder), "has no train file, which each treebank needs with data.schemes=each")
        if name in schemes.values():
            raise InputError(Place(folder), f"would be a second scheme with the name {name}; rename one folder")
        prefix = f"{name}_" if readers else ""
        readers |= {prefix + split: reader for split, reader in own.items()}
        schemes |= {prefix + split: name for split in own}
    return Corpus("conllu", readers, schemes=schemes, side_by_side=True)


def _treebanks_in(root: str) -> list[str]:
    folder = user_path(root)
    below = {file.relative_to(folder) for files in files_by_split(root, CONLLU_SUFFIXES).values() for file in files}
    if loose := sorted(file for file in below if len(file.parts) == 1):
        raise InputError(Place(str(folder / loose[0])), "data.schemes=each needs each treebank in a folder of its own")
    return sorted({str(folder / file.parts[0]) for file in below})


def _read_published(path: str, blob: str) -> Iterator[Sentence]:
    return read_conllu(fetch(path, blob))


def _read_all(files: Sequence[Path]) -> Iterator[Sentence]:
    """Refuses two dev or test files with the same text: one is probably a copy, or a parser's output."""
    seen: dict[int, Path] = {}
    for file in files:
        sentences = list(read_conllu(file))
        text = "".join(word.form for sentence in sentences for word in sentence.words)
        if text and split_of(file) != "train" and (first := seen.setdefault(hash(text), file)) != file:
            raise InputError(Place(str(file)), f"has the same text as {first}, which would be scored twice; keep one")
        yield from sentences


def folder_readers(roots: Sequence[str], *, any_tags: bool) -> dict[str, Reader]:
    """`any_tags` lets several tag sets pass, for files that are going to be unified."""
    found = [files_by_split(root, CONLLU_SUFFIXES) for root in roots]
    joined = {split: [file for files in found for file in files.get(split, [])] for split in SPLITS}
    chosen = {split: list(dict.fromkeys(files)) for split, files in joined.items() if files}
    if any_tags:
        return {split: partial(_read_all, files) for split, files in chosen.items()}
    return in_one_tag_set(chosen, _read_all, read_conllu, _APART_OR_UNIFIED)
