"""The morphemes that the labels of syllables spell, with their spans, for many words at once."""

from collections.abc import Sequence
from itertools import repeat
from typing import NamedTuple

import numpy as np

from gumun.korean.hangul import CODAS, FIRST_SYLLABLE, VOWELS
from gumun.neural.features.layout import places_within
from gumun.neural.features.syllable_labels import COPY, Label
from gumun.neural.features.vocabulary import index_of
from gumun.neural.predictor.decoders import Integers
from gumun.treebank.morphemes import Morpheme, Spelled
from gumun.treebank.word import Located

# Control characters are in no form that a network reads.
_NEXT_MORPHEME, _NEXT_WORD = "\0", "\1"
_NEXT_SPANS = 255


class Analyses(NamedTuple):
    """The morphemes of several words, end to end."""

    forms: str  # each is followed by _NEXT_MORPHEME, or by _NEXT_WORD if it is its word's last
    xpos: list[str]  # [words]
    tags: Integers  # [morphemes]
    starts: Integers  # [morphemes], in the word
    ends: Integers  # [morphemes]
    firsts: Integers  # [words + 1], the first morpheme of each word

    def each_form(self) -> list[str]:
        return self.forms.replace(_NEXT_WORD, _NEXT_MORPHEME).split(_NEXT_MORPHEME)[:-1]


class Speller:
    def __init__(self, labels: Sequence[Label]) -> None:
        letters = [letter for label in labels for letter in label.letters]
        self.tags = index_of(sorted({letter.tag for letter in letters}))
        self.sizes = np.array([len(label.letters) for label in labels])
        self._first_letters = self.sizes.cumsum() - self.sizes
        self._names = np.array([tag + after for after in ("+", _NEXT_WORD) for tag in self.tags], object)
        rows = [(self.tags[tag], starts, *_change(spelling)) for spelling, tag, starts in letters]
        self._tags, self._starts, self._literals, self._vowels, self._codas = np.array(rows).T.copy()

    def spell(self, codes: Integers, labels: Integers, lengths: Integers) -> Analyses:
        """`codes` and `labels` are those of the characters of all words. Each word must stand for some letter."""
        sizes = self.sizes[labels]
        characters, within = np.arange(len(codes)).repeat(sizes), places_within(sizes)
        letters = self._first_letters[labels][characters] + within
        places = places_within(lengths)[characters]
        first_letters = np.append(0, sizes.cumsum())[lengths.cumsum() - lengths]
        opens = self._starts[letters] > 0
        opens[first_letters] = True
        openers = np.flatnonzero(opens)
        firsts = np.append(openers.searchsorted(first_letters), len(openers))
        last = np.zeros(len(openers), np.int64)
        last[firsts[1:] - 1] = 1

        starts, tags = places[openers], self._tags[letters[openers]]
        # Two morphemes share a syllable if the second starts inside it.
        ends = np.append((starts + (within[openers] > 0))[1:], 0)
        starts[firsts[:-1]], ends[firsts[1:] - 1] = 0, lengths
        forms = np.zeros(len(letters) + len(openers), "<u4")
        forms[np.arange(len(letters)) + opens.cumsum() - 1] = self._respell(codes[characters], letters)
        forms[np.append(openers[1:], len(letters)) + np.arange(len(openers))] = last
        xpos = "".join(self._names[tags + last * len(self.tags)].tolist()).split(_NEXT_WORD)[:-1]
        return Analyses(forms.tobytes().decode("utf-32-le", "surrogatepass"), xpos, tags, starts, ends, firsts)

    def _respell(self, codes: Integers, letters: Integers) -> Integers:
        literals, vowels, codas = self._literals[letters], self._vowels[letters], self._codas[letters]
        changed = np.flatnonzero(codas >= 0)
        onsets, kept = np.divmod((codes[changed] - FIRST_SYLLABLE) // len(CODAS), len(VOWELS))
        vowels = np.where(vowels[changed] < 0, kept, vowels[changed])
        codes = np.where(literals > 0, literals, codes)
        codes[changed] = FIRST_SYLLABLE + (onsets * len(VOWELS) + vowels) * len(CODAS) + codas[changed]
        return codes

    def columns(self, analyses: Analyses) -> tuple[list[str], list[Located]]:
        """The LEMMA of each word, and its morphemes with their spans."""
        lemmas = analyses.forms.replace(_NEXT_MORPHEME, "+").split(_NEXT_WORD)[:-1]
        # A word that is too long, or has a + in a morpheme, cannot be packed as Spelled.
        odd = np.flatnonzero(analyses.ends[analyses.firsts[1:] - 1] >= _NEXT_SPANS).tolist()
        if "+" in analyses.forms:
            odd += [word for word, forms in enumerate(analyses.forms.split(_NEXT_WORD)) if "+" in forms]
        spans = [self._packed(places, analyses.firsts) for places in (analyses.starts, analyses.ends)]
        packed = zip(lemmas, analyses.xpos, *spans, strict=True)
        located: list[Located] = list(map(tuple.__new__, repeat(Spelled), packed))  # type: ignore[arg-type]
        for word, morphemes in zip(odd, self.morphemes(analyses, odd) if odd else (), strict=True):
            located[word] = morphemes
        return lemmas, located

    def morphemes(self, analyses: Analyses, words: Sequence[int]) -> list[list[Morpheme]]:
        forms, names, spans = analyses.each_form(), list(self.tags), analyses.firsts.tolist()
        tags, starts, ends = analyses.tags, analyses.starts, analyses.ends
        return [
            [
                Morpheme(forms[at], names[tags[at]], int(starts[at]), int(ends[at]))
                for at in range(*spans[word : word + 2])
            ]
            for word in words
        ]

    @staticmethod
    def _packed(places: Integers, firsts: Integers) -> list[bytes]:
        packed = np.full(len(places) + len(firsts) - 2, _NEXT_SPANS, np.uint8)
        words = np.arange(len(firsts) - 1).repeat(firsts[1:] - firsts[:-1])
        packed[np.arange(len(places)) + words] = np.minimum(places, _NEXT_SPANS - 1)
        return packed.tobytes().split(bytes([_NEXT_SPANS]))


def _change(spelling: str) -> tuple[int, int, int]:
    """A literal code point or 0, then a new vowel and a new coda, or -1."""
    if spelling == COPY or len(spelling) == 1:
        return 0 if spelling == COPY else ord(spelling), -1, -1
    return 0, VOWELS.find(spelling[1]), CODAS.index(spelling[2:])
