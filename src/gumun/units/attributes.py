"""What the rules and the features know of a phrasal unit."""

from collections.abc import Sequence
from functools import lru_cache
from itertools import takewhile
from typing import NamedTuple

from gumun.korean.allomorphs import common_morpheme
from gumun.korean.morphemes import LEFT_OUT
from gumun.korean.tagsets import DERIVED_PREDICATES, ENDINGS, NOUNS, PARTICLES, PREDICATES, PUNCTUATION
from gumun.treebank.morphemes import Morpheme, split_morphemes
from gumun.treebank.sentence import Sentence, Word

_FUNCTIONAL = PARTICLES | ENDINGS
_CONTENT = NOUNS | {"VV", "VJ", "CO", "XSV", "XSJ", "ADV", "ADC", "DAN", "IJ", "LST"}
_QUOTATIONS = ("다+고", "라+고", "다고", "라고")


class Unit(NamedTuple):
    """The comments give the values for 학생들에게는, and the numbers of Table 5."""

    first: Morpheme  # 학생/NNC
    head: Morpheme  # 학생/NNC: <1>, <4>, <5>, <6>
    last: Morpheme  # 은/PAU, the last that is no punctuation: <2>, <7>
    function_words: str  # 에게+은: <3>, <8>
    is_noun: bool
    is_predicate: bool  # a noun with the copula is both
    has_comma: bool
    in_parentheses: bool

    @property
    def is_quotation(self) -> bool:
        return self.function_words.endswith(_QUOTATIONS)

    @property
    def is_topic(self) -> bool:
        return self.last.form == "은" and self.last.tag == "PAU"


def units_of(sentence: Sentence) -> list[Unit]:
    return [_unit(word.whole_lemma, word.xpos) for word in sentence.words]


def unit_of_tokens(words: Sequence[Word]) -> Unit:
    return _unit("+".join(word.lemma for word in words), "+".join(word.xpos for word in words))


def language_of(sentence: Sentence) -> str:
    return sentence.get_comment("language") or "ko"


@lru_cache(maxsize=1 << 16)
def _unit(lemma: str, xpos: str) -> Unit:
    every = [common_morpheme(morpheme) for morpheme in split_morphemes(lemma, xpos)] or [Morpheme(LEFT_OUT, "NNC")]
    morphemes = [morpheme for morpheme in every if morpheme.tag not in PUNCTUATION] or every
    at = max((index for index, morpheme in enumerate(morphemes) if morpheme.tag in _CONTENT), default=0)
    head = morphemes[at]
    if head.tag in DERIVED_PREDICATES and at:  # 공부+하 is one verb
        head = Morpheme(morphemes[at - 1].form, DERIVED_PREDICATES[head.tag])
    closing = list(takewhile(lambda m: m.tag in _FUNCTIONAL and m.tag != "EPF", reversed(morphemes)))
    return Unit(
        first=morphemes[0],
        head=head,
        last=morphemes[-1],
        function_words="+".join(morpheme.form for morpheme in reversed(closing)),
        is_noun=head.tag in NOUNS or head.tag == "CO" or head.tag == "XSF",
        is_predicate=head.tag in PREDICATES,
        has_comma=any(m.tag == "SCM" for m in takewhile(lambda m: m.tag in PUNCTUATION, reversed(every))),
        in_parentheses=every[0].form == "(",
    )
