"""A mixed-genre set of sentence boundaries, from the lines at the end of each file of a text folder.

`python -m benchmarks.peers.held_out DIR --half report` prints it as JSON Lines.
"""

import argparse
import json
import re
from collections import deque
from pathlib import Path
from typing import NamedTuple

from gumun.errors import GumunError, plain_errors
from gumun.teaching.text import held_out_count
from gumun.text.lines import read_lines

# No model is taught the last lines of a file. The first half of them is for choosing, and the second for reporting.
HALVES = ("choose", "report")
SENTENCES_A_GENRE, SENTENCES_A_PASSAGE = 200, 5
# In a file of one utterance a line, hardly any line has a sentence end inside.
_MOST_WITH_INNER_END = 0.1
_INNER_END = re.compile(r"[가-힣)][\"'”’]? ?(?:[.?!…~♡♥]|[ㅋㅎㅠㅜ^;]).*[가-힣]|[^\d\W][.?!] ")
_EMBEDDED = re.compile(r'(?:"[^"]*"|“[^“”]*”|‘[^‘’]*’|\([^()]*\))(?=[가-힣]| 라[고며는])')
_STOPPED = re.compile(r"[.?!][\"'”’)]?$")


class Passage(NamedTuple):
    genre: str
    sentences: tuple[str, ...]

    @property
    def text(self) -> str:
        return " ".join(self.sentences)


def last_lines(path: Path, count: int) -> list[str]:
    return [" ".join(line.split()) for line in deque(read_lines(path), count)]


def held_out_lines(folder: Path, half: str) -> dict[str, list[str]]:
    """The chosen half of the held-out lines of each `.txt` or `.txt.gz` file, by its name."""
    found = {}
    for path in sorted([*folder.glob("*.txt"), *folder.glob("*.txt.gz")]):
        lines = last_lines(path, held_out_count(sum(1 for _ in read_lines(path))))
        middle = len(lines) // 2
        found[path.name.partition(".")[0]] = lines[:middle] if half == HALVES[0] else lines[middle:]
    if not found:
        raise GumunError(f"{folder} holds no .txt or .txt.gz file")
    return found


def single_sentences(lines: list[str]) -> list[str]:
    """The lines with no sign of a sentence end inside, but in a quotation or bracket that a particle follows.

    A line without a final stop counts only in a file of one utterance a line.
    """
    single = [line for line in lines if line and not _INNER_END.search(_EMBEDDED.sub("것", line))]
    one_a_line = len(single) >= (1 - _MOST_WITH_INNER_END) * len(lines)
    return [line for line in single if one_a_line or _STOPPED.search(line)]


def passages(folder: Path, half: str) -> list[Passage]:
    found = []
    for genre, lines in held_out_lines(folder, half).items():
        sentences = single_sentences(lines)[:SENTENCES_A_GENRE]
        starts = range(0, len(sentences), SENTENCES_A_PASSAGE)
        found += [Passage(genre, tuple(sentences[start : start + SENTENCES_A_PASSAGE])) for start in starts]
    return found


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.peers.held_out", description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--half", choices=HALVES, default=HALVES[1])
    arguments = parser.parse_args()
    with plain_errors():
        for passage in passages(arguments.folder, arguments.half):
            print(json.dumps(passage._asdict(), ensure_ascii=False))
