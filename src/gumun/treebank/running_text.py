"""Sentences whose words know their place in a text."""

import unicodedata
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from gumun.text.letters import is_plain, read_letters
from gumun.text.segmentation import MAX_WORD_LETTERS, Span, is_symbol
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word


def sentence_at(text: str, spans: Sequence[Span], offset: int = 0) -> Sentence:
    """FORM is the span in NFC, as CoNLL-U requires. `offset` is where the text starts in its document."""
    composed = unicodedata.is_normalized("NFC", text[spans[0][0] : spans[-1][1]])
    words: list[Word] = []
    pieces, last_end = [], None
    for number, (start, end) in enumerate(spans, 1):
        form = text[start:end] if composed else unicodedata.normalize("NFC", text[start:end])
        if start == last_end and (composed or unicodedata.is_normalized("NFC", words[-1].form + form)):
            words[-1].misc = "SpaceAfter=No"
        elif words:
            pieces.append(" ")
        word = Word(number, form)
        word.start, word.end, last_end = offset + start, offset + end, end
        words.append(word)
        pieces.append(form)
    return Sentence(words, [f"# text = {''.join(pieces)}"])


def move_offsets(sentence: Sentence, by: int | tuple[NDArray[np.int64], NDArray[np.int64]]) -> None:
    """Shift the spans of its words and morphemes, or look them up in the starts and ends of the text's characters."""
    for word in sentence.words:
        assert word.start is not None and word.end is not None
        if isinstance(by, int):
            word.start, word.end, word.morpheme_offset = word.start + by, word.end + by, word.morpheme_offset + by
            continue
        starts, ends = by
        moved = [m._replace(start=int(starts[m.start]), end=int(ends[(m.end or 0) - 1])) for m in word.morphemes]
        word.start, word.end = int(starts[word.start]), int(ends[word.end - 1])
        word.located_morphemes, word.morpheme_offset = moved, 0


def readable_form(form: str) -> str:
    """What a model reads of a word: a character for each letter, up to the limit."""
    letters = form if is_plain(form) else read_letters(form).text or "_"
    half = MAX_WORD_LETTERS // 2
    return letters if len(letters) <= MAX_WORD_LETTERS else letters[:half] + letters[-half:]


def restore_morphemes(morphemes: Sequence[Morpheme], form: str) -> list[Morpheme]:
    """Turn an analysis of `readable_form(form)` into one of the form, with spans in the form."""
    letters = None if is_plain(form) else read_letters(form)
    read = form if letters is None else letters.text
    if not 0 < len(read) <= MAX_WORD_LETTERS or is_symbol(read):
        return [Morpheme(form, max(morphemes, key=lambda morpheme: len(morpheme.form)).tag, 0, len(form))]
    if letters is None:
        return list(morphemes)
    restored, starts, ends = [], letters.starts.tolist(), letters.ends.tolist()
    for base, tag, start, end in morphemes:
        assert start is not None and end is not None
        if base == read[start:end]:
            typed = "".join([form[a:b] for a, b in zip(starts[start:end], ends[start:end], strict=True)])
            base = unicodedata.normalize("NFC", typed)
        restored.append(Morpheme(base, tag, starts[start], ends[end - 1]))
    return restored


def locate_morphemes(word: Word, typed: str) -> None:
    """Move the spans of a word's morphemes from its FORM to the document, where the word was typed as given."""
    assert word.start is not None
    if word.located_morphemes and typed == word.form:
        word.morpheme_offset = word.start
        return
    morphemes = [m if m.start is not None else Morpheme(m.form, m.tag, 0, len(word.form)) for m in word.morphemes]
    starts: Sequence[int] | dict[int, int] = range(word.start, word.start + len(typed) + 1)
    ends = starts
    if typed != word.form:
        composed, original = read_letters(word.form), read_letters(typed)
        starts = {a: word.start + b for a, b in zip(composed.starts.tolist(), original.starts.tolist(), strict=False)}
        ends = {a: word.start + b for a, b in zip(composed.ends.tolist(), original.ends.tolist(), strict=False)}
        if len(composed.text) != len(original.text) or not original.text:  # an endless pile of accents
            starts = dict.fromkeys(range(len(word.form) + 1), word.start)
            ends = dict.fromkeys(starts, word.start + len(typed))
        starts[0], ends[len(word.form)] = word.start, word.start + len(typed)
    word.morpheme_offset = 0
    word.located_morphemes = [Morpheme(form, tag, starts[a or 0], ends[b or 0]) for form, tag, a, b in morphemes]
