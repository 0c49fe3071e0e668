"""Learns the spacing table from plain text."""

import math
import random
import re
import unicodedata
from collections.abc import Container, Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from gumun.errors import GumunError
from gumun.files.writing import open_binary_output
from gumun.neural.features.spacing import CHECKS, FEWEST_SLOTS, MARGIN, SpacingTable, ngram_keys
from gumun.runtime.compiling import njit
from gumun.runtime.progress import progress_bar
from gumun.teaching.text import taught_lines
from gumun.text.letters import code_points
from gumun.text.marks import narrow
from gumun.text.segmentation import LONGEST_EOJEOL

# Each takes two bytes. Little text gets fewer.
_MOST_SLOTS, _SLOTS_A_LETTER = 1_700_000, 20
# With a weight for every n-gram, and then with only those that won their slots.
_WIDE_EPOCHS, _NARROW_EPOCHS = 2, 2
_RATE, _FIRST_SQUARES, _NEGLIGIBLE_ERROR = 0.2, 0.3, 0.003
_LINES_AT_ONCE = 500
# A line with such a stretch, or with words that are so long on average, was typed with too few spaces.
_UNSPACED = re.compile(f"[가-힣]{{{LONGEST_EOJEOL + 1}}}")
_MOST_LETTERS_A_WORD = 4
_NO_LETTERS = "\0" * MARGIN


def write_spacing(files: Iterable[Path], output: Path, left_out: Container[str] = ()) -> None:
    """Unless the output is there already. No line teaches that is held out, or is among `left_out`."""
    if not output.exists():
        lines = [line for file in files for line in _careful_lines(file) if line not in left_out]
        table = learn_spacing(lines)
        with open_binary_output(output) as stream:
            stream.write(table.to_bytes())


def _careful_lines(file: Path) -> Iterator[str]:
    for line in taught_lines(file):
        words = narrow(unicodedata.normalize("NFC", line)).split()
        line = " ".join(words)
        if words and sum(map(len, words)) <= _MOST_LETTERS_A_WORD * len(words) + 1 and not _UNSPACED.search(line):
            yield line


def learn_spacing(lines: Sequence[str]) -> SpacingTable:
    """From lines with single spaces. Each slot goes to the n-gram that matters most of those that hash to it."""
    if not lines:
        raise GumunError("the text has no line with ordinary spacing to learn spaces from")
    slots = min(_MOST_SLOTS, FEWEST_SLOTS + _SLOTS_A_LETTER * sum(map(len, lines)))
    # For each key: its weight, and the sum of its squared gradients.
    state = np.zeros((CHECKS * slots, 2), np.float32)
    state[:, 1] = _FIRST_SQUARES
    weights, squares = (state[:, column].reshape(CHECKS, slots) for column in range(2))
    order, draw = list(lines), random.Random(0)

    def train(epochs: int) -> None:
        for _ in range(epochs):
            draw.shuffle(order)
            for start in progress_bar(range(0, len(order), _LINES_AT_ONCE), "Learning spaces", "batch"):
                _descend(state, *_examples(order[start : start + _LINES_AT_ONCE], slots))

    train(_WIDE_EPOCHS)
    # About what the loss would rise by without the weight (LeCun et al. 1989, Optimal Brain Damage).
    winners = (np.square(weights) * (squares - _FIRST_SQUARES)).argmax(axis=0)
    lost = np.arange(CHECKS)[:, None] != winners
    weights[lost], squares[lost] = 0, np.inf
    train(_NARROW_EPOCHS)
    return SpacingTable.of(weights[winners, np.arange(slots)], winners)


def _examples(lines: Sequence[str], slots: int) -> tuple[NDArray[np.int32], NDArray[np.bool_], NDArray[np.intp]]:
    """The keys of each letter, whether a space follows it, and the letters that another follows in their line."""
    codes = code_points(_NO_LETTERS.join(["", *lines, ""]))
    is_letter = codes != ord(" ")
    spaced, codes = ~np.roll(is_letter, -1)[is_letter], codes[is_letter]
    inner = (codes > 0) & (np.roll(codes, -1) > 0)
    return ngram_keys(codes, slots), spaced[MARGIN:-MARGIN], np.flatnonzero(inner[MARGIN:-MARGIN])


@njit(cache=True)
def _descend(
    state: NDArray[np.float32], keys: NDArray[np.int32], spaced: NDArray[np.bool_], places: NDArray[np.intp]
) -> None:
    """AdaGrad on the logistic loss, a letter at a time."""
    for place in places:
        odds = 0.0
        for row in range(len(keys)):
            odds += state[keys[row, place], 0]
        error = 1 / (1 + math.exp(-odds)) - spaced[place]
        if abs(error) > _NEGLIGIBLE_ERROR:
            for row in range(len(keys)):
                key = keys[row, place]
                state[key, 1] += error * error
                state[key, 0] -= _RATE * error / math.sqrt(state[key, 1])
