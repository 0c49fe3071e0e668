"""The Penn Korean Treebank from the user's licensed copy, or the embedded sample in its notation."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from gumun.conversion.pkt.converter import PKT
from gumun.conversion.pkt.published import join_published
from gumun.conversion.treebanks import finish
from gumun.corpora.corpus import Corpus
from gumun.corpora.schemes.unified import unified
from gumun.corpora.sources.licensed import read_converted, report_skipped
from gumun.corpora.sources.splits import find_files
from gumun.errors import GumunError, InputError, Place
from gumun.treebank.sentence import Sentence

SAMPLE_FOLDER = Path(__file__).with_name("pkt_sample")
SAMPLE_NOTICE = (
    "Using the embedded sample: model-labelled sentences in PKT notation, too few for the scores to mean anything. "
    "For the Penn Korean Treebank itself, pass data.root=DIR, the folder with the .fid files of LDC2006T09."
)
# Chung et al. (2010) split by file number, and leave 318000–319999 unused.
FILE_NUMBERS = {"train": range(302000, 317000), "dev": range(317000, 318000), "test": range(320000, 321000)}


def pkt(
    root: str | None = None,
    head_final: bool = False,
    skip_bad: bool = False,
    published: str | None = None,
    modernize: bool = False,
    unify: bool = False,
) -> Corpus:
    """Each sentence has its source `tree`, and a sent_id that starts with its file's number: 3020001:7."""
    if published is not None and root is None:
        raise GumunError("the published PKT-UD trees have no words; data.published needs data.root, your copy of PKT")
    if unify:
        return unified(pkt(root, skip_bad=skip_bad, published=published), head_final=head_final)

    def read(files: list[Path]) -> Iterator[Sentence]:
        if published is None:
            return read_converted(PKT, files, head_final=head_final, skip_bad=skip_bad, modernize=modernize)
        joined = join_published(files, str(published), reject=report_skipped if skip_bad else None)
        return finish(joined, None, head_final=head_final, modern=modernize)

    files = pkt_files(root)
    readers = {}
    for split, numbers in FILE_NUMBERS.items():
        if chosen := [file for file in files if _number(file) in numbers]:
            readers[split] = partial(read, chosen)
    if not readers:
        cause = "holds no file of the PKT splits: train 302000–316999, dev 317000–317999, test 320000–320999"
        raise InputError(Place(str(root)), cause)
    if root is None:
        return Corpus("pkt", readers, sample=True, notice=SAMPLE_NOTICE)
    return Corpus("pkt" if published is None else "pkt_published", readers)


def pkt_files(root: str | None) -> list[Path]:
    return find_files(SAMPLE_FOLDER if root is None else root, PKT.suffixes)


def _number(file: Path) -> int:
    digits = file.name.partition(".")[0]
    if not digits.isdecimal():
        raise InputError(Place(str(file)), "belongs to no split; PKT files are named by number, like 302000.fid")
    return int(digits)
