"""Tokenization (section 2.1): set punctuation apart from words, and end sentences at final marks."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import regex

from gumun.korean.hangul import compose
from gumun.korean.marks import OPENING_OF, STRAIGHT_QUOTES
from gumun.korean.particles import QUOTING
from gumun.treebank.sentence import Sentence, Word

_SYMBOL = regex.compile(r"[\p{P}\p{S}]")
_LETTER_AFTER_DIGIT = regex.compile(r"\d(\p{L})")
# Addresses, numbers and runs of dots keep their punctuation; an emoji is one piece with its joiners.
_PIECE = regex.compile(
    r"https?://[!#-&*-;=?-~]*[\w/]|[A-Za-z0-9][A-Za-z0-9._+-]{0,63}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+"
    r"|\d+(?:[.,]\d+)*|\.{2,}|\X"
)
_FINAL_MARKS = set(".?!。")


class TokenRules(NamedTuple):
    """The choices of tokenization on which treebanks differ."""

    # Symbols that stay inside a word: Kaist's 50%를.
    joined_symbols: Collection[str] = ()
    # Characters that start a new token after a digit: PKT's 3 and 일.
    split_after_digits: Collection[str] = ()


def learn_token_rules(sentences: Iterable[Sequence[Word]]) -> TokenRules:
    """Chooses for each character what the treebank does more often."""
    joined: Counter[str] = Counter()
    split: Counter[str] = Counter()
    for words in sentences:
        for word in words:
            symbols = _SYMBOL.findall(word.form)
            for symbol in symbols:
                joined[symbol] += -1 if len(symbols) == len(word.form) else 1
            split.subtract(_LETTER_AFTER_DIGIT.findall(word.form))
        for word, following in pairwise(words):
            if not word.space_after:
                split.update(_LETTER_AFTER_DIGIT.findall(word.form[-1:] + following.form[:1]))
    return TokenRules(sorted(+joined), sorted(+split))


def tokenize(text: str, rules: TokenRules) -> list[Sentence]:
    """Sentences of words that know their span in `text`. A blank line also ends a sentence."""
    sentences: list[list[Word]] = []
    quotes: set[str] = set()
    ended, previous_end = False, 0
    for start, end in _token_spans(text, rules):
        form, gap = compose(text[start:end]), text[previous_end:start]
        closes = form in OPENING_OF or form in quotes or form in _FINAL_MARKS
        # After a quoted sentence, a quoting word carries the outer one on: "가자." 하고 말했다.
        quoted = ended and sentences[-1][-1].form not in _FINAL_MARKS and regex.fullmatch(f"는|{QUOTING}", form)
        if not sentences or gap.count("\n") > 1 or (ended and gap and not closes and not quoted):
            sentences.append([])
            quotes.clear()
        elif not gap:
            sentences[-1][-1].space_after = False
        sentences[-1].append(Word(len(sentences[-1]) + 1, form, start=start, end=end))
        ended = form in _FINAL_MARKS or (ended and closes)
        quotes ^= {form} & STRAIGHT_QUOTES
        previous_end = end
    return [Sentence(words) for words in sentences]


def _token_spans(text: str, rules: TokenRules) -> Iterator[tuple[int, int]]:
    for eojeol in regex.finditer(r"[^\s\x1c-\x1f]+", text):
        start = eojeol.start()
        for piece in _PIECE.finditer(text, *eojeol.span()):
            if _SYMBOL.match(piece.group()) and piece.group() not in rules.joined_symbols:
                if start < piece.start():
                    yield start, piece.start()
                yield piece.span()
                start = piece.end()
            elif (
                piece.group() in rules.split_after_digits
                and start < piece.start()
                and text[piece.start() - 1].isdigit()
            ):
                yield start, piece.start()
                start = piece.start()
        if start < eojeol.end():
            yield start, eojeol.end()
