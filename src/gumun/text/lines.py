"""The lines of a file, each of bounded length."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from gumun.errors import InputError, Place
from gumun.files.paths import source_name
from gumun.files.reading import open_input, unpacked
from gumun.korean.hangul import compose
from gumun.text.encodings import decode

# The limit for a line, and for the lines of one sentence of a treebank, since each is held whole.
MAX_CHARACTERS = 2_000_000


def read_lines(path: str | Path, *, composed: bool = True, unpack: bool = False) -> Iterator[str]:
    """Stream the lines of a file (`-` is standard input) without their ends, whatever its encoding."""
    source = source_name(path)
    with open_input(path) as stream:
        yield from tidy_lines(decode(unpacked(stream, source) if unpack else stream, source), source, composed=composed)


def tidy_lines(chunks: Iterable[str], source: str, *, composed: bool = True) -> Iterator[str]:
    """As `read_lines`, from decoded text."""
    # Files joined with `cat` carry a byte-order mark in the middle.
    lines = (line.removeprefix("\ufeff") for line in split_lines(chunks, source))
    return map(compose, lines) if composed else lines


def split_lines(chunks: Iterable[str], source: str, limit: int = MAX_CHARACTERS, advice: str = "") -> Iterator[str]:
    """Lines without their ends. One that is longer than the limit is refused before the rest of it is read."""
    pending: list[str] = []
    length, number = 0, 1
    # No whole line in a piece can be longer than the limit.
    for piece in (chunk[at : at + limit] for chunk in chunks for at in range(0, len(chunk), limit)):
        first, *rest = piece.split("\n")
        pending.append(first)
        length += len(first)
        if length > limit:
            raise InputError(Place(source, number), f"the line is longer than {limit:,} characters{advice}")
        if rest:
            yield "".join(pending)
            yield from rest[:-1]
            pending, length, number = [rest[-1]], len(rest[-1]), number + len(rest)
    if last := "".join(pending):
        yield last
