"""Any amount of text, in portions of a bounded size whose tokens know their place in the whole."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import accumulate
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from gumun.text.segmentation import MAX_SENTENCE_LETTERS, BoundaryFinder, Tokens, find_tokens, given_tokens
from gumun.treebank.sentence import Sentence

Item = TypeVar("Item")
# How many characters are analysed at a time.
WINDOW = 30_000
_UP_TO_LAST_SPACE = re.compile(r".*\s", re.DOTALL)


class Located(NamedTuple):
    tokens: Tokens
    shifts: NDArray[np.int64]  # [sentences], from the text of the tokens to the document


def of_running_text(chunks: Iterable[str], finder: BoundaryFinder) -> Iterator[Located]:
    """`pending` starts at `offset`, with `done` characters that only show the rules what came before."""
    pending, offset, done = "", 0, 0
    for chunk in chunks:
        for start in range(0, len(chunk), WINDOW):
            pending += chunk[start : start + WINDOW]
            while len(pending) > WINDOW:
                tokens, used = _finished_sentences(pending[:WINDOW], done, finder)
                yield Located(tokens, np.full(len(tokens.firsts) - 1, offset))
                done = min(used, WINDOW // 20)
                pending, offset = pending[used - done :], offset + used - done
    tokens = find_tokens([pending], finder).between(done, len(pending))
    yield Located(tokens, np.full(len(tokens.firsts) - 1, offset))


def _finished_sentences(window: str, done: int, finder: BoundaryFinder) -> tuple[Tokens, int]:
    """Those that the text after the window cannot change, and how much of the window they use."""
    if spaced := _UP_TO_LAST_SPACE.match(window, WINDOW // 2):
        window = window[: spaced.end()]
    tokens = find_tokens([window], finder).between(done, len(window))
    starts, ends = tokens.starts[tokens.firsts[:-1]], tokens.ends[tokens.firsts[1:] - 1]
    waiting = starts[ends > len(window) - MAX_SENTENCE_LETTERS]
    used = int(waiting[0]) if len(waiting) and waiting[0] > done else len(window)
    return tokens.between(done, used), used


def of_lines(lines: Iterable[str], finder: BoundaryFinder | None) -> Iterator[Located]:
    """Each line is a sentence. Without a `finder`, its spaces part its tokens."""
    offset = 0
    for batch in of_texts(lines):
        tokens = given_tokens(batch) if finder is None else find_tokens(batch, finder, whole=True)
        *offsets, offset = accumulate([len(line.removesuffix("\n")) + 1 for line in batch], initial=offset)
        yield Located(tokens, (np.array(offsets) - tokens.origins)[tokens.owners()])


def of_texts(texts: Iterable[str]) -> Iterator[list[str]]:
    return _batches(texts, length_of)


def of_sentences(sentences: Iterable[Sentence]) -> Iterator[list[Sentence]]:
    return _batches(sentences, lambda sentence: len(sentence.text) + 1)


def length_of(text: str) -> int:
    if not isinstance(text, str):
        raise TypeError(f"a text must be a str, not {type(text).__name__}")
    return max(len(text), 30)  # so that a batch of empty texts ends too


def _batches(items: Iterable[Item], size: Callable[[Item], int]) -> Iterator[list[Item]]:
    if isinstance(items, str):
        raise TypeError("this takes many texts; for one, call the pipeline itself")
    batch: list[Item] = []
    total = 0
    for item in items:
        batch.append(item)
        total += size(item)
        if total >= WINDOW:
            yield batch
            batch, total = [], 0
    if batch:
        yield batch
