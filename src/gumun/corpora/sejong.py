"""The Sejong treebank, from the user's licensed copy."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from gumun.conversion.sejong.converter import SEJONG, SEJONG_WITH_TREES
from gumun.corpora.corpus import SPLITS, Corpus
from gumun.corpora.schemes.unified import unified
from gumun.corpora.sources.licensed import find_files, read_converted
from gumun.corpora.ud import files_by_split, split_of
from gumun.errors import GumunError
from gumun.files.paths import user_path
from gumun.treebank.sentence import Sentence

# Sejong has no standard split. Cutting each file keeps every genre in every split, and neighbouring sentences in one.
TENTHS = {"train": (0, 8), "dev": (8, 9), "test": (9, 10)}


def sejong(root: str | None = None, head_final: bool = False, skip_bad: bool = False, unify: bool = False) -> Corpus:
    """Files with train, dev or test in their paths are split by those; otherwise each is cut 8:1:1."""
    if root is None:
        raise GumunError("the Sejong treebank is licensed: pass data.root=DIR, the folder with your copy's .txt files")
    if unify:
        return unified(sejong(root, skip_bad=skip_bad), head_final=head_final)
    files = find_files(root, SEJONG)
    read = partial(read_converted, SEJONG_WITH_TREES, head_final=head_final, skip_bad=skip_bad)
    folder = user_path(str(root))
    if any(split_of(file.relative_to(folder)) for file in files):
        named = files_by_split(root, SEJONG.suffixes)
        return Corpus("sejong", {split: partial(read, paths) for split, paths in named.items()})

    @cache
    def whole(file: Path) -> list[Sentence]:
        return list(read([file]))

    def cut(start: int, end: int) -> Iterator[Sentence]:
        for sentences in map(whole, files):
            yield from sentences[len(sentences) * start // 10 : len(sentences) * end // 10]

    return Corpus("sejong", {split: partial(cut, *TENTHS[split]) for split in SPLITS})
