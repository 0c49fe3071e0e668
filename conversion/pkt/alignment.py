"""Which tokens of a published PKT-UD tree are which of the phrase tree. Its rows have no words, but a comment has."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate, pairwise

from gumun.treebank.sentence import Word

# Positions among PKT's tokens, and among the published ones, that spell the same stretch of text.
Pair = tuple[range, range]
_LEAD = re.compile(r"#\s*(?:[A-Za-z_ ]+[=:])?\s*(?:;;\S+:[0-9]+:)?")
_ESCAPES = {"-LRB-": "(", "-RRB-": ")"}


def align_tokens(words: Sequence[Word], comments: Sequence[str], size: int) -> list[Pair] | None:
    """Pair the words with `size` published tokens: 균형 있는 with 균형있는. None if they differ by more than spaces."""
    forms = [word.form for word in words]
    for comment in comments:
        for tokens in _readings(comment, words):
            if len(tokens) == size and (pairs := _pair(forms, tokens)):
                return pairs
    return _one_to_one(range(size), range(size)) if size == len(words) else None


def _readings(comment: str, words: Sequence[Word]) -> Iterator[list[str]]:
    """The comment may have a space between any two tokens, a header's tildes, or the spacing of print."""
    text = _LEAD.sub("", unicodedata.normalize("NFC", comment), count=1)
    for escape, bracket in _ESCAPES.items():
        text = text.replace(escape, bracket)
    yield text.split()
    for pieces in (text.split(), text.replace("~", " ").split()):
        letters = "".join(pieces)
        if letters == "".join(word.form for word in words):
            ends = zip(words, accumulate(len(word.form) for word in words), strict=True)
            cuts = {0, *accumulate(map(len, pieces)), *(end for word, end in ends if not word.space_after)}
            yield pieces
            yield [letters[start:end] for start, end in pairwise(sorted(cuts))]
    yield text.replace("~", " ").split()


def _pair(ours: list[str], theirs: list[str]) -> list[Pair] | None:
    if "".join(ours) == "".join(theirs):
        return _pair_by_letters(ours, theirs, 0, 0)
    # A tree without a header has composed forms, which may not be the printed ones: 했다, 하였다.
    pairs: list[Pair] = []
    for _, start, end, their_start, their_end in SequenceMatcher(None, ours, theirs, autojunk=False).get_opcodes():
        if "".join(ours[start:end]) == "".join(theirs[their_start:their_end]):
            pairs += _pair_by_letters(ours[start:end], theirs[their_start:their_end], start, their_start)
        elif end - start == their_end - their_start:
            pairs += _one_to_one(range(start, end), range(their_start, their_end))
        else:
            return None
    return pairs


def _pair_by_letters(ours: list[str], theirs: list[str], start: int, their_start: int) -> list[Pair]:
    """Cut wherever a token ends on both sides."""
    their_ends = {end: number for number, end in enumerate(accumulate(map(len, theirs)), their_start + 1)}
    ends = enumerate(accumulate(map(len, ours)), start + 1)
    cuts = [(start, their_start), *((number, their_ends[end]) for number, end in ends if end in their_ends)]
    return [(range(before[0], after[0]), range(before[1], after[1])) for before, after in pairwise(cuts)]


def _one_to_one(ours: range, theirs: range) -> list[Pair]:
    return [(range(a, a + 1), range(b, b + 1)) for a, b in zip(ours, theirs, strict=True)]
