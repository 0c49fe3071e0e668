"""From words to a pretrained encoder's subwords, and from those to the rows of a batch."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from tokenizers import Tokenizer

from gumun.errors import InputError, Place
from gumun.neural.files import TOKENIZER

# These know a subword's place only from position_ids and take any mask, so sentences can share a row.
BERT_FAMILY = ("bert", "electra", "roberta", "xlm-roberta")
# Written as in the text that the encoder was trained on, whatever spacing the input claims.
_UNSPACED = frozenset(".,?!")
# oneDNN compiles a kernel for each shape that it meets, so rows come in few widths.
_WIDTH_STEP = 16
_NARROWEST_SHARED_ROW = 128


class Subwords(NamedTuple):
    ids: NDArray[np.int64]  # [subwords]
    of_character: NDArray[np.int64]  # [characters of all forms], an index into ids


class Rows(NamedTuple):
    ids: NDArray[np.int64]  # [rows, width]
    windows: NDArray[np.int64]  # [rows, width], each window's number from 1, and 0 in padding
    positions: NDArray[np.int64]  # [rows, width], counted within the window
    of_character: NDArray[np.int64]  # [characters of all sentences], an index into ids.ravel()


def read_tokenizer(folder: Path) -> Tokenizer:
    try:
        return Tokenizer.from_file(str(folder / TOKENIZER))
    except Exception as error:  # tokenizers raises bare Exceptions
        raise InputError(Place(str(folder / TOKENIZER)), f"is damaged: {error}") from error


class Splitter:
    def __init__(self, tokenizer: Tokenizer, unknown: int, padding: int, longest: int) -> None:
        tokenizer.no_padding()
        tokenizer.no_truncation()
        tokenizer.encode_special_tokens = True  # a `[SEP]` in a sentence is text
        self.tokenizer, self.unknown, self.padding, self.longest = tokenizer, unknown, padding, longest
        probe = tokenizer.encode("a")
        inner = [place for place, sequence in enumerate(probe.sequence_ids) if sequence is not None]
        self.opening, self.closing = probe.ids[: inner[0]], probe.ids[inner[-1] + 1 :]
        self.room = longest - len(self.opening) - len(self.closing)

    def split(self, forms: Sequence[str]) -> Subwords:
        """A character that the tokenizer drops goes with its neighbour; a word that it drops is the unknown token."""
        pieces = [form if not at or form in _UNSPACED else f" {form}" for at, form in enumerate(forms)]
        text = "".join(pieces)
        encoded = self.tokenizer.encode(text, add_special_tokens=False)
        covering = np.full(len(text), -1)
        # Of several subwords on one syllable the last counts, since the first may be a bare word mark.
        for number, (start, end) in enumerate(encoded.offsets):
            covering[start:end] = number
        ids, added, end = list(encoded.ids), 0, 0
        of_character: list[int] = []
        for form, piece in zip(forms, pieces, strict=True):
            end += len(piece)
            numbers = covering[end - len(form) : end]
            if numbers.max() < 0:
                place = of_character[-1] + 1 if of_character else 0
                ids.insert(place, self.unknown)
                of_character += [place] * len(form)
                added += 1
            else:
                of_character += (np.maximum.accumulate(numbers).clip(numbers[numbers >= 0][0]) + added).tolist()
        return Subwords(np.array(ids, np.int64), np.array(of_character, np.int64))

    def arrange(self, sentences: Sequence[Subwords], share_rows: bool) -> Rows:
        """With `share_rows` several windows lie in one row, which leaves hardly any padding to compute."""
        windows: list[list[int]] = []
        window_of, place_of = [], []  # for each character
        for ids, of_character in sentences:
            starts = self._window_starts(len(ids))
            # Each subword is read from the window in whose middle it is.
            chosen = np.searchsorted((starts[:-1] + starts[1:] + self.room) / 2, of_character, side="right")
            window_of.append(len(windows) + chosen)
            place_of.append(len(self.opening) + of_character - starts[chosen])
            windows += [[*self.opening, *ids[start : start + self.room], *self.closing] for start in starts]
        sizes = [len(window) for window in windows]
        width = -(-max(sizes) // _WIDTH_STEP) * _WIDTH_STEP
        if share_rows:
            count, width, offsets = _pack(sizes, width)
        else:
            count, width = len(sizes), min(width, self.longest)
            offsets = width * np.arange(count)
        table = np.zeros((3, count * width), np.int64)
        table[0] = self.padding
        for number, (window, offset) in enumerate(zip(windows, offsets, strict=True), 1):
            table[:, offset : offset + len(window)] = window, [number] * len(window), range(len(window))
        ids, numbers, positions = table.reshape(3, count, width)
        return Rows(ids, numbers, positions, offsets[np.concatenate(window_of)] + np.concatenate(place_of))

    def _window_starts(self, length: int) -> NDArray[np.int64]:
        last = max(length - self.room, 0)
        return np.array([*range(0, last, max(self.room // 2, 1)), last])


def _pack(sizes: Sequence[int], narrowest: int) -> tuple[int, int, NDArray[np.int64]]:
    """The rows, their width and each window's offset, at the width that needs the fewest slots."""
    widths = range(narrowest, max(narrowest + 4 * _WIDTH_STEP, _NARROWEST_SHARED_ROW) + 1, _WIDTH_STEP)
    return min((_first_fit(sizes, width) for width in widths), key=lambda packed: packed[0] * packed[1])


def _first_fit(sizes: Sequence[int], width: int) -> tuple[int, int, NDArray[np.int64]]:
    filled, offsets = np.zeros(len(sizes), np.int64), np.zeros(len(sizes), np.int64)
    for index in sorted(range(len(sizes)), key=sizes.__getitem__, reverse=True):
        row = (filled <= width - sizes[index]).argmax()
        offsets[index] = row * width + filled[row]
        filled[row] += sizes[index]
    return int(np.count_nonzero(filled)), width, offsets
