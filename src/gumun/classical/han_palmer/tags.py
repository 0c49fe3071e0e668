"""The little that the tagger must be told about tags, whether they are PKT's, KAIST's or Sejong's."""

from collections.abc import Sequence
from functools import cache

from gumun.korean import tagsets

NOUN, PREDICATE = "NN", "VV"

# Section 2.2. A word takes the first class that any of its morphemes has, and is otherwise a noun.
_CLASSES = (
    ("NC", {"CO"}),  # 학생이다
    (PREDICATE, tagsets.PREDICATES),  # 갔다, 공부했다
    (NOUN, tagsets.NOUNS),  # 학교에서
    ("AD", {"ADV", "ADC", "IJ"}),  # 매우, 그러나
    ("AN", {"DAN"}),  # 새, 그
    ("PU", tagsets.PUNCTUATION),  # not among the paper's five, but needed as context
)


@cache
def word_class(complex_tag: str) -> str:
    """ncn+jp+ef → NC."""
    tags = set(map(tagsets.common_tag, complex_tag.split("+")))
    return next((name for name, members in _CLASSES if tags & members), NOUN)


def stem_length(tags: Sequence[str]) -> int:
    """How many morphemes stand before the first inflection: two in 출판+기업+은. Every word has a stem."""
    return next((i for i in range(1, len(tags)) if tagsets.common_tag(tags[i]) in tagsets.BOUND), len(tags))
