"""A word. Its columns hold their CoNLL-U spelling, with `_` for an empty one."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from gumun.treebank.morphemes import Morpheme, Spelled, split_morphemes

# Morphemes with their spans, or what finds them on demand, since CoNLL-U needs only their columns.
Located = list[Morpheme] | Callable[[], list[Morpheme]]
_NEGATIVE = "Polarity=Neg"


def shifted(located: Located, shift: int) -> list[Morpheme]:
    if type(located) is Spelled:
        return located(shift)
    found = located() if callable(located) else located
    return [Morpheme(form, tag, (start or 0) + shift, (end or 0) + shift) for form, tag, start, end in found]


def with_polarity(feats: str, misc: str) -> str:
    """UD's validator admits Polarity only on Korean adverbs, so CoNLL-U has that of a verb in MISC."""
    if _NEGATIVE not in misc or _NEGATIVE not in misc.split("|"):
        return feats
    return "|".join(sorted({_NEGATIVE, *feats.split("|")} - {"_"}, key=str.lower))


@dataclass(slots=True)
class Word:
    id: int
    form: str
    lemma: str = "_"
    upos: str = "_"
    xpos: str = "_"
    feats: str = "_"
    head: int | None = None
    deprel: str = "_"
    deps: str = "_"
    misc: str = "_"
    # Parsed text only: the word's span in the input, the probability of its arc, and its morphemes with their spans.
    start: int | None = None
    end: int | None = None
    probability: float | None = None
    located_morphemes: Located | None = field(default=None, repr=False, compare=False)
    # What `morphemes` adds to those spans.
    morpheme_offset: int = field(default=0, repr=False, compare=False)

    @property
    def whole_lemma(self) -> str:
        """All the base forms. From UD 2.11 on, an auxiliary's LEMMA is its stem alone."""
        return self.get_misc("OrigLemma") or self.lemma

    @property
    def features(self) -> str:
        return with_polarity(self.feats, self.misc)

    @property
    def morphemes(self) -> list[Morpheme]:
        if (located := self.located_morphemes) is not None:
            return shifted(located, self.morpheme_offset)
        return split_morphemes(self.whole_lemma, self.xpos)

    @morphemes.setter
    def morphemes(self, morphemes: Sequence[Morpheme]) -> None:
        lemma = "+".join([morpheme.form for morpheme in morphemes]) or "_"
        xpos = "+".join([morpheme.tag for morpheme in morphemes]) or "_"
        self.set_morphemes(list(morphemes) if morphemes and morphemes[0].start is not None else None, lemma, xpos)

    def set_morphemes(self, located: Located | None, lemma: str, xpos: str) -> None:
        """Set `morphemes` without joining them, for a caller that has LEMMA and XPOS ready."""
        self.lemma, self.xpos, self.located_morphemes, self.morpheme_offset = lemma, xpos, located, 0
        if "OrigLemma" in self.misc:
            self.set_misc("OrigLemma", None)

    @property
    def space_after(self) -> bool:
        return self.misc == "_" or self.get_misc("SpaceAfter") != "No"

    @space_after.setter
    def space_after(self, space: bool) -> None:
        self.set_misc("SpaceAfter", None if space else "No")

    def get_misc(self, key: str) -> str | None:
        if key in self.misc:
            for item in self.misc.split("|"):
                name, _, value = item.partition("=")
                if name == key:
                    return value
        return None

    def set_misc(self, key: str, value: str | None) -> None:
        """Set one MISC item, or remove it with None; the others stay as they are."""
        if key not in self.misc:
            if value is not None:
                self.misc = f"{key}={value}" if self.misc == "_" else f"{self.misc}|{key}={value}"
            return
        items = [item for item in self.misc.split("|") if item != "_" and item.partition("=")[0] != key]
        if value is not None:
            items.append(f"{key}={value}")
        self.misc = "|".join(items) or "_"

    def copy(self) -> Word:
        return Word(
            self.id, self.form, self.lemma, self.upos, self.xpos, self.feats, self.head, self.deprel, self.deps,
            self.misc, self.start, self.end, self.probability, self.located_morphemes, self.morpheme_offset,
        )  # fmt: skip
