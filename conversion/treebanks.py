"""Every source treebank by name, and the steps from any of them to a finished file."""

import logging
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from pathlib import Path
from typing import TextIO

from gumun.conversion.gkt import gkt_source
from gumun.conversion.kaist.converter import KAIST
from gumun.conversion.klue.converter import KLUE
from gumun.conversion.modernize import modernize
from gumun.conversion.order import to_head_final, to_ud_order
from gumun.conversion.pkt.converter import PKT
from gumun.conversion.sejong.converter import SEJONG
from gumun.conversion.source import Source
from gumun.errors import InputError
from gumun.files.own_folder import OwnFolder
from gumun.files.writing import is_stream, open_output
from gumun.treebank.conllu import SUFFIXES, parse_block, split_blocks
from gumun.treebank.formats.phrase_files import split_trees
from gumun.treebank.notation.blocks import Block
from gumun.treebank.sentence import Sentence

logger = logging.getLogger(__name__)


def _read_ud(block: Block, source: str, *, explain: bool = False) -> Sentence:
    sentence = parse_block(block, source)
    if sentence.get_comment("text") is None:
        sentence.set_comment("text", sentence.text)
    return sentence


UD = Source(SUFFIXES, split_blocks, _read_ud, head_final=None)
SOURCES = {"pkt": PKT, "kaist": KAIST, "gkt": gkt_source(), "sejong": SEJONG, "klue": KLUE, "ud": UD}


def finish(
    sentences: Iterable[Sentence], given: bool | None, *, head_final: bool, modern: bool = False, explain: bool = False
) -> Iterator[Sentence]:
    """Modernize and reorder sentences. `given` is their order, as in `Source.head_final`."""
    for sentence in sentences:
        is_head_final = given
        if is_head_final is not False and (modern or not head_final):
            sentence, is_head_final = to_ud_order(sentence, explain=explain), False
        if modern:
            sentence = modernize(sentence, converted=given is not None, explain=explain)
        yield to_head_final(sentence, explain=explain) if head_final and not is_head_final else sentence


class Rejects:
    """Bad sentences as they were written, each after a line with its place and cause that its reader passes over."""

    def __init__(self, source: Source, open_file: Callable[[], TextIO]) -> None:
        self.count = 0
        self._file = cache(open_file)  # most conversions need none
        self._marker = "<+" if source.split is split_trees else "#"

    def __call__(self, block: Block, error: InputError) -> None:
        self._file().write(f"{self._marker} rejected {error}\n" + "".join(f"{line}\n" for _, line in block) + "\n")
        self.count += 1


@contextmanager
def open_rejects(path: Path, source: Source) -> Iterator[Rejects]:
    """People mend trees in this file, so it replaces only one that gumun wrote and nobody has changed."""
    folder, to_file = OwnFolder(path.parent, "name another file with --rejects"), not is_stream(path)
    if to_file:
        folder.require(path.name)
    with ExitStack() as files:
        rejects = Rejects(
            source, lambda: files.enter_context(folder.open(path.name, "loose") if to_file else open_output(path))
        )
        yield rejects
    if to_file and not rejects.count:  # what an earlier run rejected must not pass for this one's
        folder.remove(path.name)
    if rejects.count:
        logger.warning("skipped %d bad sentence%s: see %s", rejects.count, "s" * (rejects.count > 1), path)
