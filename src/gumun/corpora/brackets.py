"""Any treebank of bracketed phrase trees, in any language and tag set."""

import logging
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

from gumun.corpora.corpus import SPLITS, Corpus
from gumun.corpora.schemes.tag_sets import in_one_tag_set
from gumun.corpora.sources.licensed import report_skipped
from gumun.corpora.sources.splits import cut_8_1_1, group_by_split, split_of
from gumun.errors import GumunError, InputError, Place
from gumun.files.finding import list_files
from gumun.files.paths import user_path
from gumun.treebank.formats.any_trees import BRACKET_SUFFIXES, holds_brackets, read_brackets
from gumun.treebank.sentence import Sentence

logger = logging.getLogger(__name__)
CUT_NOTICE = (
    "No file has train, dev or test in its path, so the trees are cut in the order of their files: the first 80% for "
    "training, the next 10% for dev and the rest for test."
)


def brackets(root: str | None = None, skip_bad: bool = False) -> Corpus:
    """`root` is a folder or one file. A sentence without an ID is named by its file and number: wsj_0001:2."""
    if root is None:
        raise GumunError("data=brackets needs data.root=DIR, a folder of bracketed trees such as .mrg or .psd files")
    path = user_path(str(root))
    if not path.exists():
        raise InputError(Place(str(path)), "data.root is neither a folder nor a file")
    readers = partial(
        in_one_tag_set,
        read=partial(_read_files, skip_bad=skip_bad),
        probe=partial(read_brackets, reject=lambda block, error: None),
        way_out="Train on each treebank by itself.",
    )
    files = bracket_files(path) if path.is_dir() else [path]
    if any(split_of(file.relative_to(path)) for file in files):
        return Corpus("brackets", readers(group_by_split(files, path)))
    whole = Corpus("brackets", readers({"all": files}))

    def read(split: str) -> list[Sentence]:
        return cut_8_1_1(whole["all"], split)

    return Corpus("brackets", {split: partial(read, split) for split in SPLITS}, notice=CUT_NOTICE)


def bracket_files(folder: Path) -> list[Path]:
    """The files of trees below a folder. A .txt file may be something else, such as a licence."""
    files = []
    for file in map(Path, list_files([folder], BRACKET_SUFFIXES)):
        if file.suffix.lower() != ".txt" or holds_brackets(file):
            files.append(file)
        else:
            logger.info("%s holds no bracketed tree, and is left out", file)
    if not files:
        raise InputError(Place(str(folder)), "holds no file of bracketed trees")
    return files


def _read_files(files: Sequence[Path], skip_bad: bool) -> Iterator[Sentence]:
    for file in files:
        for number, sentence in enumerate(read_brackets(file, report_skipped if skip_bad else None), 1):
            if sentence.sent_id is None:
                sentence.comments.insert(0, f"# sent_id = {'_'.join(file.stem.split())}:{number}")
            yield sentence
