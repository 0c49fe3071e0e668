"""What every source treebank provides, and the stream that converts one sentence at a time."""

from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, Protocol

from gumun.errors import InputError, Place
from gumun.files.finding import list_files
from gumun.files.paths import source_name
from gumun.text.lines import read_lines
from gumun.treebank.formats.phrase_files import Notation, parse_entry
from gumun.treebank.notation.blocks import Block, Reject
from gumun.treebank.sentence import Sentence, check_length

# The limit on a sentence's lines together. Some rules take time that grows with the square of a word's length.
MAX_CHARACTERS = 100_000


class BlockConverter(Protocol):
    def __call__(self, block: Block, source: str, /, *, explain: bool = False) -> Sentence:
        """Convert the numbered lines of one sentence of the file named `source`, or raise InputError."""


class Source(NamedTuple):
    """A treebank format.

    `split` groups a file's lines by sentence and refuses only one past the limits of a block, so that a bad
    sentence cannot hide the next.
    `head_final` tells in which order `convert` leaves conj, flat and fixed; None means as the file has them.
    """

    suffixes: tuple[str, ...]
    split: Callable[[Iterable[str], str], Iterator[Block]]
    convert: BlockConverter
    head_final: bool | None


def from_trees(notation: Notation, convert: Callable[..., Sentence]) -> BlockConverter:
    """Read a phrase tree in this notation, and give its sentence to `convert`."""
    return lambda block, source, *, explain=False: convert(parse_entry(block, source, notation), explain=explain)


def convert_files(
    source: Source,
    paths: Iterable[str | Path],
    *,
    explain: bool = False,
    reject: Reject | None = None,
    id_prefix: str = "",
) -> Iterator[Sentence]:
    """Stream the sentences of files and folders. A bad one goes to `reject`, or else stops the stream.

    A sentence without a sent_id gets its number in the stream, after `id_prefix`.
    """
    number = 0
    for path in list_files(paths, source.suffixes):
        name = source_name(path)
        for block in source.split(read_lines(path), name):
            number += 1
            try:
                _check_size(block, name)
                sentence = source.convert(block, name, explain=explain)
                check_length(sentence)
            except InputError as error:
                if reject is None:
                    raise
                reject(block, error)
            else:
                if sentence.sent_id is None:
                    sentence.comments.insert(0, f"# sent_id = {id_prefix}{number}")
                yield sentence


def _check_size(block: Block, source: str) -> None:
    if (size := sum([len(line) for _, line in block])) > MAX_CHARACTERS:
        cause = f"this sentence has {size:,} characters, and conversion takes up to {MAX_CHARACTERS:,}"
        raise InputError(Place(source, block[-1][0]), cause)
