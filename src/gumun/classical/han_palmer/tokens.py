"""Tokenization (section 2.1): set punctuation apart from words, and end sentences at final marks."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator

import regex

from gumun.text.hangul import compose
from gumun.treebank.sentence import Sentence, Word

_SYMBOL = regex.compile(r"[\p{P}\p{S}]")
# Addresses, numbers and runs of dots keep their punctuation; an emoji is one piece with its joiners.
_PIECE = regex.compile(
    r"https?://[!#-&*-;=?-~]*[\w/]|[A-Za-z0-9][A-Za-z0-9._+-]{0,63}@[A-Za-z0-9-]+(?:\.[A-Za-z0-9-]+)+"
    r"|\d+(?:[.,]\d+)*|\.{2,}|\X"
)
_FINAL_MARKS = set(".?!。")
_CLOSING_MARKS = set(")]}>”’」』》〉")
_PLAIN_QUOTES = set("\"'")
# After a quoted sentence, these carry the outer one on: "가자." 하고 말했다.
_QUOTATIVES = ("고", "라고", "하고", "라는", "는", "며", "라며", "하며")


def learn_joined_symbols(forms: Iterable[str]) -> list[str]:
    """The symbols that the treebank more often leaves inside a word (Kaist's 50%를) than makes a token of."""
    balance: Counter[str] = Counter()
    for form in forms:
        symbols = _SYMBOL.findall(form)
        for symbol in symbols:
            balance[symbol] += -1 if len(symbols) == len(form) else 1
    return sorted(+balance)


def tokenize(text: str, joined_symbols: Collection[str] = ()) -> list[Sentence]:
    """Sentences of words that know their span in `text`. A blank line also ends a sentence."""
    sentences: list[list[Word]] = []
    quotes: set[str] = set()
    ended, previous_end = False, 0
    for start, end in _token_spans(text, joined_symbols):
        form, gap = compose(text[start:end]), text[previous_end:start]
        closes = form in _CLOSING_MARKS or form in quotes or form in _FINAL_MARKS
        quoted = ended and sentences[-1][-1].form not in _FINAL_MARKS and form in _QUOTATIVES
        if not sentences or gap.count("\n") > 1 or (ended and gap and not closes and not quoted):
            sentences.append([])
            quotes.clear()
        elif not gap:
            sentences[-1][-1].space_after = False
        sentences[-1].append(Word(len(sentences[-1]) + 1, form, start=start, end=end))
        ended = form in _FINAL_MARKS or (ended and closes)
        quotes ^= {form} & _PLAIN_QUOTES
        previous_end = end
    return [Sentence(words) for words in sentences]


def _token_spans(text: str, joined_symbols: Collection[str]) -> Iterator[tuple[int, int]]:
    for eojeol in regex.finditer(r"[^\s\x1c-\x1f]+", text):
        start = eojeol.start()
        for piece in _PIECE.finditer(text, *eojeol.span()):
            if _SYMBOL.match(piece.group()) and piece.group() not in joined_symbols:
                if start < piece.start():
                    yield start, piece.start()
                yield piece.span()
                start = piece.end()
        if start < eojeol.end():
            yield start, eojeol.end()
