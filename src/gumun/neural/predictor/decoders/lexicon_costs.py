"""What an analysis pays for words that do not exist, and for inflections that their stems do not have.

All are costs in nats and none is a ban, so that a misspelled word can still get its standard morphemes.
"""

from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from gumun.korean.conjugation import guess_conjugation
from gumun.korean.lexicon.inflections import is_inflection, is_respelled
from gumun.korean.lexicon.readings import Kind, conjugations_in, kind_of
from gumun.korean.tagsets import ENDINGS, common_tag, is_stem
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.predictor.decoders import Integers
from gumun.neural.predictor.decoders.spelling_out import Analyses

# For a morpheme that training did not see: one that the lexicon lists, and one that it does not.
LISTED_MORPHEME_COST, UNLISTED_MORPHEME_COST = 0.25, 0.75
# More, for a stem that is rare in training: one that the lexicon lists without a class, and one that it lacks.
UNCLASSED_STEM_COST, UNLISTED_STEM_COST = 3.0, 4.0
# 걸은 is 걷+은, since 걸+은 would be 건.
WRONG_INFLECTION_COST = 2.0
# For 머거 as 먹+어. It is low, since the network has learned how often people spell so.
RESPELLING_COST = 0.5
# 가로채 is not the stem 가로 and a noun.
NO_ENDING_COST = 1.5
# Treebanks and dictionaries draw the lines between these differently.
_NOUNS = Kind.NOUN | Kind.ROOT | Kind.ACTION | Kind.STATE
_REMEMBERED = 1 << 15


class LexiconCosts:
    """`tags` are those of the analyses, by their numbers. `stems` are frequent in training."""

    def __init__(self, lexicon: Lexicon, tags: Sequence[str], stems: Collection[str]) -> None:
        self._lexicon, self._tags, self._stems = lexicon, tags, stems
        self._kinds = [int(_NOUNS if kind & _NOUNS else kind) for kind in map(kind_of, tags)]
        self._is_stem, self._is_ending = list(map(is_stem, tags)), [common_tag(tag) in ENDINGS for tag in tags]
        self._morpheme_cost = lru_cache(_REMEMBERED)(self._find_morpheme_cost)
        self._stem_cost = lru_cache(_REMEMBERED)(self._find_stem_cost)

    def of_morphemes(self, analyses: Analyses, forms: Sequence[str], which: Integers) -> list[float]:
        """For some that training did not see."""
        return list(map(self._morpheme_cost, map(forms.__getitem__, which.tolist()), analyses.tags[which].tolist()))

    def of_stems(
        self, analyses: Analyses, forms: Sequence[str], which: Integers, text: str, offsets: Integers
    ) -> list[float]:
        """`text` has the words as they are written, and `offsets` say where each starts."""
        words = analyses.firsts.searchsorted(which, "right")
        nexts, offsets = np.minimum(which + 1, analyses.firsts[words] - 1), offsets[words - 1]
        spans = map(slice, (offsets + analyses.starts[which]).tolist(), (offsets + analyses.ends[nexts]).tolist())
        stems, endings = (map(forms.__getitem__, places.tolist()) for places in (which, nexts))
        return list(map(self._stem_cost, stems, endings, analyses.tags[nexts].tolist(), map(text.__getitem__, spans)))

    def _find_morpheme_cost(self, form: str, tag: int) -> float:
        kinds, _, classes = self._lexicon.reading(form)
        # A stem's kinds are those of all that is written so: 파래 is an adjective, but no stem.
        is_listed = kinds & self._kinds[tag] and (classes or not self._is_stem[tag])
        return LISTED_MORPHEME_COST if is_listed else UNLISTED_MORPHEME_COST

    def _find_stem_cost(self, stem: str, following: str, tag: int, written: str) -> float:
        """`tag` is that of the following morpheme, and `written` covers both."""
        classes = self._lexicon.reading(stem).classes
        conjugations = conjugations_in(classes)
        cost = 0.0 if conjugations or stem in self._stems else UNCLASSED_STEM_COST if classes else UNLISTED_STEM_COST
        if not self._is_ending[tag]:
            return cost + NO_ENDING_COST
        for conjugation in conjugations or (guess_conjugation(stem), "regular"):
            if is_inflection(written, stem, conjugation, following, self._tags[tag]):
                return cost
        return cost + (RESPELLING_COST if is_respelled(written, stem) else WRONG_INFLECTION_COST)
