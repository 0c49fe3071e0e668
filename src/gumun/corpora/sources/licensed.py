"""Treebanks that users bring themselves, converted as they are read."""

import logging
from collections.abc import Iterator, Sequence
from pathlib import Path

from gumun.conversion.source import Source, convert_files
from gumun.conversion.treebanks import finish
from gumun.errors import InputError
from gumun.treebank.notation.blocks import Block
from gumun.treebank.sentence import Sentence

logger = logging.getLogger(__name__)


def read_converted(
    source: Source, files: Sequence[Path], *, head_final: bool, skip_bad: bool, modernize: bool = False
) -> Iterator[Sentence]:
    """A sentence whose header gives it no id is named by its file and number: BGAA0001:7."""
    for file in files:
        prefix = "_".join(file.stem.split()) + ":"
        sentences = convert_files(source, [file], reject=report_skipped if skip_bad else None, id_prefix=prefix)
        yield from finish(sentences, source.head_final, head_final=head_final, modern=modernize)


def report_skipped(block: Block, error: InputError) -> None:
    logger.warning("skipped %s", error)
