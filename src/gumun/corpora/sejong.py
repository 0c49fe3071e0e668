"""The Sejong treebank, from the user's licensed copy."""

from collections.abc import Iterator
from functools import cache, partial
from pathlib import Path

from gumun.conversion.sejong.converter import SEJONG, SEJONG_WITH_TREES
from gumun.corpora.corpus import SPLITS, Corpus
from gumun.corpora.schemes.unified import unified
from gumun.corpora.sources.licensed import read_converted
from gumun.corpora.sources.splits import cut_8_1_1, find_files, group_by_split, split_of
from gumun.errors import GumunError
from gumun.files.paths import user_path
from gumun.treebank.sentence import Sentence


def sejong(root: str | None = None, head_final: bool = False, skip_bad: bool = False, unify: bool = False) -> Corpus:
    """Files with train, dev or test in their paths are split by those; otherwise each is cut 8:1:1."""
    if root is None:
        raise GumunError("the Sejong treebank is licensed: pass data.root=DIR, the folder with your copy's .txt files")
    if unify:
        return unified(sejong(root, skip_bad=skip_bad), head_final=head_final)
    files = find_files(root, SEJONG.suffixes)
    read = partial(read_converted, SEJONG_WITH_TREES, head_final=head_final, skip_bad=skip_bad)
    folder = user_path(str(root))
    if any(split_of(file.relative_to(folder)) for file in files):
        return Corpus("sejong", {split: partial(read, paths) for split, paths in group_by_split(files, folder).items()})

    @cache
    def whole(file: Path) -> list[Sentence]:
        return list(read([file]))

    def cut(split: str) -> Iterator[Sentence]:
        """Sejong has no standard split. Cutting each file keeps every genre in every split, and neighbours in one."""
        return (sentence for file in files for sentence in cut_8_1_1(whole(file), split))

    return Corpus("sejong", {split: partial(cut, split) for split in SPLITS})
