"""Which brackets and quotation marks of a sentence belong together."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from gumun.korean.marks import CLOSING_OF, OPENING, OPENING_OF, QUOTE_OF
from gumun.treebank.sentence import Word

# KAIST and PKT tell in the tag whether a mark opens.
_OPENS_BY_TAG = {"sl": True, "SLQ": True, "sr": False, "SRQ": False}


class Enclosure(NamedTuple):
    """A mark is None where the sentence lacks it, as in a quotation of several sentences."""

    opening: Word | None
    closing: Word | None
    inside: range


def find_enclosures(words: Sequence[Word]) -> Iterator[Enclosure]:
    """Inner ones first. They nest, and never overlap."""
    opened: list[tuple[str, Word]] = []
    for word in words:
        if word.upos not in ("PUNCT", "SYM") or not (shape := _shape(word.form)):
            continue
        depth = next((n for n in reversed(range(len(opened))) if opened[n][0] == shape), None)
        before = opened[-1][1] if opened else word
        is_doubled = (before.id + 1, before.form, before.space_after) == (word.id, word.form, False)  # ` `봄' '
        if is_doubled or _opens(words, word, is_awaited=depth is not None):
            opened.append((shape, word))
        elif depth is None:
            yield Enclosure(None, word, range(opened[-1][1].id + 1 if opened else 1, word.id))
        else:
            while len(opened) > depth:
                _, opening = opened.pop()
                yield Enclosure(opening, word if len(opened) == depth else None, range(opening.id + 1, word.id))
    for _, opening in reversed(opened):
        yield Enclosure(opening, None, range(opening.id + 1, len(words) + 1))


def _shape(form: str) -> str:
    """The same for both marks of a pair, though writers mix their styles: `봄', ‘봄', （봄)."""
    opening = OPENING_OF.get(form[0], form[0])
    quote = QUOTE_OF.get(form) or QUOTE_OF.get(form[0])
    return quote or (unicodedata.normalize("NFKC", opening) if opening in CLOSING_OF else "")


def _opens(words: Sequence[Word], mark: Word, *, is_awaited: bool) -> bool:
    if mark.form[0] not in QUOTE_OF:
        return mark.form[0] in OPENING
    if mark.xpos in _OPENS_BY_TAG:
        return _OPENS_BY_TAG[mark.xpos]
    if is_awaited and _ends_phrase(words, mark):
        return False
    free_before = mark.id == 1 or words[mark.id - 2].space_after
    free_after = mark.id == len(words) or mark.space_after
    if free_before != free_after:
        return free_before
    return mark.form[0] in OPENING or not (is_awaited or mark.form[0] in OPENING_OF or _ends_phrase(words, mark))


def _ends_phrase(words: Sequence[Word], mark: Word) -> bool:
    """Nothing follows the mark, or a comma, particle or ending does: 좋다"고."""
    return mark.id == len(words) or words[mark.id].form == "," or words[mark.id].deprel in ("case", "mark", "cop")
