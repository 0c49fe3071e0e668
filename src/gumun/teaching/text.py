"""A folder of text, as shards of clean lines."""

import math
import unicodedata
from collections.abc import Iterator
from itertools import islice
from pathlib import Path

from gumun.files.finding import list_files
from gumun.text.letters import read_letters
from gumun.text.lines import read_lines

SUFFIXES = (".txt", ".txt.gz")
SHARD_WORDS = 20_000
_MOST_HELD_OUT = 2000
# Kiwi's time grows faster than a line does.
_LONGEST_LINE = 20_000


def held_out_count(lines: int) -> int:
    """How many of a file's last lines are never taught, so that they can test the model."""
    return min(_MOST_HELD_OUT, lines // 4)


def taught_lines(file: Path) -> Iterator[str]:
    total = sum(1 for _ in read_lines(file))
    return islice(read_lines(file), total - held_out_count(total))


def text_files(folder: Path) -> dict[str, Path]:
    """The files by genre. A genre is named by its file's path below the folder."""
    files = [Path(file) for file in list_files([folder], SUFFIXES)]
    return {"_".join(file.relative_to(folder).parts).replace(".", "_").partition("_txt")[0]: file for file in files}


def is_clean(line: str) -> bool:
    """Where a letter is several characters, Kiwi's offsets are not gumun's."""
    return 0 < len(line) <= _LONGEST_LINE and read_letters(line).text == line.replace(" ", "")


def shards(file: Path, most_words: int | None = None) -> Iterator[list[str]]:
    """The clean lines in shards, up to the line that reaches `most_words`."""
    shard: list[str] = []
    words, left = 0, math.inf if most_words is None else most_words
    for line in taught_lines(file):
        line = " ".join(unicodedata.normalize("NFC", line).split())
        if is_clean(line):
            shard.append(line)
            words += line.count(" ") + 1
        if words >= left:
            break
        if words >= SHARD_WORDS:
            yield shard
            shard, words, left = [], 0, left - words
    if shard:
        yield shard
