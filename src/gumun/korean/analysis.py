"""A word's Sejong morphemes, taken apart into its stem, endings and particles."""

from functools import lru_cache
from typing import NamedTuple, Protocol

from gumun.korean.morphemes import Morpheme
from gumun.korean.tagsets import SEJONG_PREDICATES, SEJONG_PUNCTUATION


class Analysis(NamedTuple):
    """The morphemes of a word, or of a word and the function words that follow it, taken apart.

    공부하+었+기+를 has the stem 공부+하, the prefinal 었, the ending 기 and the particle 를.
    """

    stem: tuple[Morpheme, ...]
    prefinals: tuple[str, ...]
    ending: Morpheme
    particles: tuple[Morpheme, ...]
    quotes: bool  # a finished sentence stands before the ending: "간다"며

    @property
    def first(self) -> Morpheme:
        """The stem's first morpheme, or a blank one."""
        return self.stem[0] if self.stem else Morpheme("", "")

    @property
    def is_predicate(self) -> bool:
        return bool(self.ending.tag or self.prefinals) or (bool(self.stem) and self.stem[-1].tag in SEJONG_PREDICATES)

    @property
    def is_bare(self) -> bool:
        return not self.is_predicate and not self.particles

    @property
    def case(self) -> str:
        """The tag of the last particle that marks a case; 에서는 is JKB."""
        return next((particle.tag for particle in reversed(self.particles) if particle.tag != "JX"), "")

    @property
    def lemma(self) -> str:
        return "".join([morpheme.form for morpheme in self.stem])

    def has_tag(self, *tags: str) -> bool:
        return any(morpheme.tag in tags for morpheme in self.stem)


@lru_cache(maxsize=1 << 17)
def take_apart(morphemes: tuple[Morpheme, ...]) -> Analysis:
    rest = [Morpheme(morpheme.form, morpheme.tag) for morpheme in morphemes if morpheme.tag not in SEJONG_PUNCTUATION]
    particles: list[Morpheme] = []
    while rest and rest[-1].tag.startswith("J"):
        particles.insert(0, rest.pop())
    ending = rest.pop() if rest and rest[-1].tag in ("EF", "EC", "ETM", "ETN") else Morpheme("", "")
    earlier = []
    while rest and rest[-1].tag.startswith(("E", "JKQ")):
        earlier.append(rest.pop())
    prefinals = tuple(morpheme.form for morpheme in earlier if morpheme.tag == "EP")
    return Analysis(tuple(rest), prefinals, ending, tuple(particles), len(prefinals) < len(earlier))


class Analysed(Protocol):
    @property
    def morphemes(self) -> list[Morpheme]: ...


def analysis_of(word: Analysed) -> Analysis:
    return take_apart(tuple(word.morphemes))
