"""Marks, emoticons and the like: what a network reads in their place, and the tags that they get."""

from collections.abc import Callable, Collection
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.marks import ARAE_A
from gumun.korean.tagsets import common_tag
from gumun.text import mark_tags
from gumun.text.mark_tags import MARK_TAGS, Shape, shape_of
from gumun.text.marks import narrow
from gumun.text.segmentation import MAX_WORD_LETTERS
from gumun.treebank.columns import Columns
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.word import shifted

_MARK_UPOS = ("PUNCT", "SYM")


class Mark(NamedTuple):
    form: str
    shape: Shape
    tag: str
    learned: bool  # whether the model's training data has this very token as a mark
    read: str


class Trust(NamedTuple):
    """Which of the network's analyses stand for a kind of mark. With None, any tag does."""

    applies: Callable[[Mark], bool]
    xpos: Callable[[str], bool] | None
    upos: Collection[str] | None


# The first row that applies decides. Where none does, or the network's tags are not the row's, the shape gives them.
TRUSTED = (
    # Punctuation and emoticons that the model has learned may be any mark, but no word: a comma is never a noun.
    Trust(lambda mark: mark.learned and mark.shape.upos == "PUNCT", MARK_TAGS.__contains__, _MARK_UPOS),
    Trust(lambda mark: mark.learned and mark.shape is mark_tags.EMOTICON, MARK_TAGS.__contains__, ("SYM",)),
    # Treebanks differ over symbols, numbers and abbreviations: some call % a noun.
    Trust(lambda mark: mark.learned, None, None),
    # Only the context tells whether a straight quote opens or closes: ＂안녕＂.
    Trust(lambda mark: narrow(mark.form) in "\"'`", MARK_TAGS.__contains__, ("PUNCT",)),
    # An abbreviation may be a name: U.S.
    Trust(lambda mark: mark.shape is mark_tags.ABBREVIATION, lambda tag: common_tag(tag) == "NPR", ("PROPN", "NOUN")),
)


def _trust(mark: Mark) -> Trust | None:
    return next((row for row in TRUSTED if row.applies(mark)), None)


def allowed_upos(mark: Mark, upos: str) -> Collection[str] | None:
    """None allows any. A comma does not become a symbol to keep a label that it should not have."""
    if upos == mark.shape.upos == "PUNCT":
        return (upos,)
    if mark.learned and (trust := _trust(mark)):
        return trust.upos
    return (mark.shape.upos,) if mark.shape.upos else ("X", "PROPN", "NOUN")


class Marks:
    def __init__(self, lexicon: Collection[str], tags: Collection[str], sets_upos: bool, hides_asides: bool) -> None:
        """The `lexicon` and the `tags` are those of the model's morphemes."""
        self._lexicon, self._tags = lexicon, frozenset(tags)
        self._mark_tags = sorted(MARK_TAGS & self._tags)
        self._sets_upos, self.hides_asides = sets_upos, hides_asides
        self.find = lru_cache(maxsize=1 << 12)(self._find)

    def _has_learned(self, form: str, shape: Shape) -> bool:
        tags = self._mark_tags if shape.upos in _MARK_UPOS else shape.tags.split()
        return any(f"{form}/{tag}" in self._lexicon for tag in tags)

    def _find(self, form: str) -> Mark | None:
        if (shape := shape_of(form)) is None or (tag := shape.tag(self._tags)) is None:
            return None
        if self._has_learned(form, shape) and form not in ARAE_A:
            return Mark(form, shape, tag, True, form)
        plain = narrow(form)
        if shape in (mark_tags.NUMBERED, mark_tags.ABBREVIATION):  # a dot would make it a sentence's last word
            return Mark(form, shape, tag, False, plain[:-1][-MAX_WORD_LETTERS:])
        alike = (one for one in (plain, *shape.stand_ins.split()) if self._has_learned(one, shape))
        return Mark(form, shape, tag, False, next(alike, shape.stand_ins[-1:] or "A"))

    def _is_trusted(self, mark: Mark, xpos: str, upos: str) -> bool:
        if (trust := _trust(mark)) is None or xpos == "_":  # an aside has no analysis yet
            return False
        return (not trust.xpos or trust.xpos(xpos)) and (not trust.upos or not self._sets_upos or upos in trust.upos)

    def tag(self, columns: Columns, at: int, mark: Mark) -> None:
        upos = columns["upos"]
        trusted = self._is_trusted(mark, columns["xpos"][at], upos[at])
        if trusted and mark.learned:
            return
        _set_morpheme(columns, at, columns["xpos"][at] if trusted else mark.tag)
        if self._sets_upos:
            upos[at] = mark.shape.upos or ("X" if upos[at] in _MARK_UPOS else upos[at])

    def tag_particles(self, columns: Columns, at: int, start: int) -> None:
        """They take their morphemes from the token before, in whose reading they began at `start`."""
        host, word = columns.words(at - 1, at + 1)
        own = [m for m in host.morphemes if (m.start or 0) >= start]
        if not own or own[0].start != start:
            own = [Morpheme(word.form, host.morphemes[-1].tag, start, start + len(word.form))]
        word.morphemes, word.upos = shifted(own, -start), "ADP" if self._sets_upos else word.upos
        columns.write(at, [word], ("lemma", "upos", "xpos", "located_morphemes"))

    def tag_as_number(self, columns: Columns, at: int) -> None:
        _set_morpheme(columns, at, mark_tags.NUMBERED.tag(self._tags) or self._mark_tags[0])
        if self._sets_upos:
            columns["upos"][at] = "NUM"


def _set_morpheme(columns: Columns, at: int, tag: str) -> None:
    form = columns["form"][at]
    columns["lemma"][at], columns["xpos"][at] = form, tag
    columns["located_morphemes"][at] = [Morpheme(form, tag, 0, len(form))]
