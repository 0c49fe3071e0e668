"""What a network reads of an oddly spelled word, and how its analysis is carried back to the word as typed."""

from collections.abc import Sequence

import numpy as np

from gumun.korean.hangul import FIRST_SYLLABLE, LAST_SYLLABLE
from gumun.text.letters import code_points
from gumun.text.segmentation import MAX_WORD_LETTERS, is_symbol
from gumun.treebank.columns import Columns
from gumun.treebank.running_text import readable_form, restore_morphemes


def odd_words(forms: Sequence[str]) -> list[int]:
    """The places of the forms that are anything but a few Hangul syllables."""
    lengths, codes = np.fromiter(map(len, forms), np.int64, len(forms)), code_points("".join(forms))
    others = np.append(0, np.cumsum((codes < FIRST_SYLLABLE) | (codes > LAST_SYLLABLE)))
    ends = lengths.cumsum()
    return np.flatnonzero(
        (others[ends] > others[ends - lengths]) | (lengths == 0) | (lengths > MAX_WORD_LETTERS)
    ).tolist()


def as_read(form: str, as_written: bool) -> str:
    return form if as_written and 0 < len(form) <= MAX_WORD_LETTERS else readable_form(form)


def readable_forms(forms: Sequence[str], as_written: bool) -> list[str]:
    read = list(forms)
    for at in odd_words(forms):
        read[at] = as_read(forms[at], as_written)
    return read


def restore_word(columns: Columns, at: int, read: str, as_written: bool) -> None:
    symbol = is_symbol(read)
    if read == columns["form"][at] and (as_written or not symbol):
        return
    (word,) = columns.words(at, at + 1)
    if word.located_morphemes:
        word.morphemes = restore_morphemes(word.morphemes, word.form)
    elif as_written and word.lemma != "_":  # too long to be read whole
        word.lemma = word.form
    if symbol and word.upos != "_":
        word.upos = "SYM"
    columns.write(at, [word], ("lemma", "upos", "xpos", "misc", "located_morphemes"))
