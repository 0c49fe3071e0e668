"""The Treebank-trained⁺ tagger (section 2.4): Figure 3, with special cases for nouns, verbs and adjectives.

The paper does not list its cases. These two answer the examples of Table VIII that the stem dictionary can mend.
"""

from collections.abc import Iterator, Sequence

from gumun.classical.han_palmer.dictionary import LONGEST_WEIGHED_WORD, Dictionary
from gumun.korean.tagsets import common_tag
from gumun.treebank.morphemes import Morpheme

# Within each group the inflections are alike, so a template cannot tell the stem's tag.
LOOK_ALIKES = ({"NNC", "NPR", "NNX", "NPN", "NNU"}, {"VV", "VJ"})


def split_with_special_cases(dictionary: Dictionary, word: str, complex_tag: str) -> list[Morpheme]:
    """The longest match, unless a shorter one leaves a listed stem: 부대+로, not 부+대로."""
    first, *others = complex_tag.split("+")
    if len(word) <= LONGEST_WEIGHED_WORD:
        for stem, inflections in _splits(dictionary, word, others):
            if tag := _listed_tag(dictionary, stem, first):
                return [Morpheme(stem, tag), *inflections]
    return dictionary.split_longest(word, complex_tag)


def _listed_tag(dictionary: Dictionary, stem: str, tag: str) -> str | None:
    """A stem that is listed only as a look-alike takes that tag: 정직하/VV → 정직하/VJ."""
    group = next((group for group in LOOK_ALIKES if common_tag(tag) in group), None)
    if group is None:
        return None
    listed = [other for other in dictionary.tags_of(stem) if common_tag(other) in group]
    return tag if tag in listed else max(listed, key=lambda other: dictionary.counts[other][stem], default=None)


def _splits(dictionary: Dictionary, word: str, tags: Sequence[str]) -> Iterator[tuple[str, list[Morpheme]]]:
    """Each stem that is left when every tag takes an entry from the right, the longest entries first."""
    if not tags:
        yield word, []
        return
    for cut in range(len(tags), len(word)):
        if word[cut:] in dictionary.counts[tags[-1]]:
            for stem, inflections in _splits(dictionary, word[:cut], tags[:-1]):
                yield stem, [*inflections, Morpheme(word[cut:], tags[-1])]
