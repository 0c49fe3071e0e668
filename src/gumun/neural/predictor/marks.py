"""Marks, emoticons and the like: what a network reads in their place, and the analysis that their shape gives them.

A model's own analysis stands where it learned the token and did not take it for a word.
"""

import re
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from gumun.korean.tagsets import common_tag
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.decoders.morphemes import MorphemeReadout
from gumun.text.marks import narrow
from gumun.treebank import mark_tags
from gumun.treebank.columns import Columns
from gumun.treebank.mark_tags import MARK_TAGS, Shape, shape_of
from gumun.treebank.morphemes import Morpheme

_MARK_UPOS = ("PUNCT", "SYM")
# With one of these after it, an emoji or handle is a noun of the sentence: 👍를 눌렀다.
_PARTICLE = re.compile("(?:님|[이가을를은는의에와과도만]|으?로|에게|에서|이?[랑라나란]|이?라[고는])+")
_NUMBERED = (mark_tags.NUMBERED, mark_tags.MARKER)
_FOOTNOTE = ("[", "]")


class Mark(NamedTuple):
    shape: Shape
    tag: str
    known: bool
    read: str


class Marks:
    def __init__(self, vocabularies: Mapping[str, Vocabulary], morphemes: MorphemeReadout) -> None:
        """`vocabularies` are those of a scheme's heads, by kind."""
        self._lexicon, self._tags = morphemes.search.lexicon, frozenset(morphemes.tags)
        self._mark_tags = sorted(MARK_TAGS & self._tags)
        self._sets_upos = "PUNCT" in vocabularies.get("upos", {}).get("tags", ())
        self._sets_deprel = "punct" in vocabularies.get("arcs", {}).get("labels", ())
        # A phrase tree has to cover every token, and other labels than UD's have none for an aside.
        self._hides = "spans" not in vocabularies and (self._sets_deprel or "arcs" not in vocabularies)
        self.find = lru_cache(maxsize=1 << 12)(self._find)

    def _knows(self, form: str, shape: Shape) -> bool:
        tags = self._mark_tags if shape.upos in _MARK_UPOS else shape.tags.split()
        return any(f"{form}/{tag}" in self._lexicon for tag in tags)

    def _find(self, form: str) -> Mark | None:
        if (shape := shape_of(form)) is None or (tag := shape.tag(self._tags)) is None:
            return None
        if self._knows(form, shape):
            return Mark(shape, tag, True, form)
        plain = narrow(form)
        if shape in (mark_tags.NUMBERED, mark_tags.ABBREVIATION):
            return Mark(shape, tag, False, plain[:-1][-20:])
        alike = (one for one in (plain, *shape.stand_ins.split()) if self._knows(one, shape))
        return Mark(shape, tag, False, next(alike, shape.stand_ins[-1:] or "A"))

    def asides(self, forms: Sequence[str], marks: Mapping[int, Mark], first: int, end: int) -> list[int]:
        """The tokens of a sentence that are no part of its syntax, so that the network need not see them.

        They are its list marker, its emoticons, and the hashtags and footnote marks after its last word.
        """
        if not self._hides:
            return []
        hidden: list[int] = []
        last = end
        while last - first > 4 and (forms[last - 3], forms[last - 1]) == _FOOTNOTE and forms[last - 2].isdecimal():
            last -= 3
        if last - 1 in marks:
            hidden += range(last, end)
        else:
            last = end
        trailing = True
        for at in reversed(range(first, last)):
            if (mark := marks.get(at)) is None:
                trailing = False
            elif mark.known:
                continue
            elif mark.shape in _NUMBERED:
                dated = len(forms[at]) == len("2021.") or (at + 1 in marks and marks[at + 1].shape in _NUMBERED)
                hidden += [at] * (at == first and not dated)
            elif not mark.shape.stand_ins and mark.shape.upos == "SYM":
                is_noun = mark.shape is mark_tags.HASHTAG or (at + 1 < end and _PARTICLE.fullmatch(forms[at + 1]))
                hidden += [at] * (trailing or not is_noun)
        return sorted(hidden)[len(hidden) == end - first :]

    def overrule(self, columns: Columns, at: int, mark: Mark) -> None:
        shape, upos, xpos = mark.shape, columns["upos"], columns["xpos"]
        # Treebanks differ over %, which some call a noun, and over numbers and abbreviations.
        fitting = _MARK_UPOS if shape.upos == "PUNCT" else ("SYM",) if shape is mark_tags.EMOTICON else None
        if mark.known and (not fitting or (xpos[at] in MARK_TAGS and (upos[at] in fitting or not self._sets_upos))):
            if upos[at] == "SYM" and columns["deprel"][at] == "punct":  # UD allows that label only with PUNCT
                upos[at] = "PUNCT"
            return
        # Only the network can tell an opening " from a closing one.
        is_quote = mark.read in "\"'" and narrow(columns["form"][at]) in "\"'`" and xpos[at] in MARK_TAGS
        is_name = shape is mark_tags.ABBREVIATION and common_tag(xpos[at]) == "NPR"
        _set_morpheme(columns, at, xpos[at] if is_quote or is_name else mark.tag)
        if self._sets_upos:
            upos[at] = shape.upos or ("X" if upos[at] in _MARK_UPOS else upos[at])
        if self._sets_deprel and columns["head"][at]:
            deprels = columns["deprel"]
            deprels[at] = "punct" if shape.upos == "PUNCT" else "dep" if deprels[at] == "punct" else deprels[at]

    def attach(self, columns: Columns, hidden: Sequence[int], first: int, end: int) -> None:
        """Hang a sentence's asides from its root or, where that arc could cross another, from the word before."""
        forms, heads, deprels = columns["form"], columns["head"], columns["deprel"]
        footnotes = [at for at in hidden if forms[at].isdecimal()]
        for at in footnotes:
            _set_morpheme(columns, at, mark_tags.NUMBERED.tag(self._tags) or self._mark_tags[0])
            columns["upos"][at] = "NUM" if self._sets_upos else "_"
        if not self._sets_deprel:
            return
        shown = sorted(set(range(first, end)).difference(hidden))
        root = next(at for at in shown if heads[at] == 0)
        words = [at for at in shown if deprels[at] != "punct"]
        for at in hidden:
            if forms[at] in _FOOTNOTE:
                head, deprels[at] = at + (1 if forms[at] == "[" else -1), "punct"
            else:
                head = max(word for word in words if word < at) if words[0] < at < words[-1] else root
                deprels[at] = "dep" if at in footnotes else "discourse"
            heads[at], columns["probability"][at] = head - first + 1, 1.0


def _set_morpheme(columns: Columns, at: int, tag: str) -> None:
    form = columns["form"][at]
    columns["lemma"][at], columns["xpos"][at] = form, tag
    columns["located_morphemes"][at] = [Morpheme(form, tag, 0, len(form))]
