"""Every source treebank by name, and the steps from any of them to a finished file."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TextIO

from gumun.conversion.gkt import gkt_source
from gumun.conversion.kaist import KAIST
from gumun.conversion.klue import KLUE
from gumun.conversion.modernize import modernize
from gumun.conversion.order import to_head_final, to_ud_order
from gumun.conversion.pkt import PKT
from gumun.conversion.sejong import SEJONG
from gumun.conversion.source import Source
from gumun.errors import InputError
from gumun.files.writing import open_output
from gumun.treebank.conllu import Block, parse_block, split_blocks
from gumun.treebank.phrase_files import split_trees
from gumun.treebank.sentence import Sentence

logger = logging.getLogger(__name__)


def _read_ud(block: Block, source: str, *, explain: bool = False) -> Sentence:
    sentence = parse_block(block, source)
    if sentence.get_comment("text") is None:
        sentence.set_comment("text", sentence.text)
    return sentence


UD = Source((".conllu", ".conll"), split_blocks, _read_ud, head_final=None)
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
            sentence = modernize(sentence, explain=explain)
        yield to_head_final(sentence, explain=explain) if head_final and not is_head_final else sentence


class Rejects:
    """Bad sentences as they were written, each after a line with its place and cause that its reader passes over."""

    def __init__(self, path: Path, source: Source, files: ExitStack) -> None:
        self.count = 0
        self._path, self._files = path, files
        self._marker = "<+" if source.split is split_trees else "#"
        # What an earlier run rejected must not pass for this one's.
        self._stream: TextIO | None = files.enter_context(open_output(path)) if path.exists() else None

    def __call__(self, block: Block, error: InputError) -> None:
        self._stream = self._stream or self._files.enter_context(open_output(self._path))
        self._stream.write(f"{self._marker} rejected {error}\n" + "".join(f"{line}\n" for _, line in block) + "\n")
        self.count += 1


@contextmanager
def open_rejects(path: Path, source: Source) -> Iterator[Rejects]:
    with ExitStack() as files:
        rejects = Rejects(path, source, files)
        yield rejects
    if rejects.count:
        logger.warning("skipped %d bad sentence%s: see %s", rejects.count, "s" * (rejects.count > 1), path)
