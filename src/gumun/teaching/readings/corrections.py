"""Kiwi's analyses, put right where the lexicon, known names or the rest of the text contradict them."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from functools import cache

from gumun.korean.hangul import is_syllable
from gumun.korean.lexicon import Entry
from gumun.korean.morphemes import Morpheme
from gumun.teaching.kiwi import relabel
from gumun.teaching.readings.inflections import Tail
from gumun.teaching.readings.slips import Columns, Slips
from gumun.teaching.readings.verb_choice import HEADWORD, VerbChoice
from gumun.treebank import entities
from gumun.treebank.morphemes import split_morphemes
from gumun.treebank.sentence import Sentence, Word

_STARTS_NAME, _IN_NAME = ("NNG", "NNP", "XPN", "MM"), ("NNG", "NNP", "NNB", "XSN")
# Common nouns spell a shorter name by chance: 여자친구 is seldom the band.
_LONG_NAME = 5


def count_words(sentences: Iterable[Sentence]) -> Counter[Columns]:
    return Counter((w.form, w.lemma, w.xpos) for sentence in sentences for w in sentence.words if w.xpos != "_")


def count_analyses(words: Mapping[Columns, int]) -> Counter[Tail]:
    analyses: Counter[Tail] = Counter()
    for (_, lemma, xpos), count in words.items():
        analyses[tuple(split_morphemes(lemma, xpos))] += count
    return analyses


def join_names(morphemes: Sequence[Morpheme], is_name: Callable[[str], bool]) -> list[Morpheme]:
    """A name is one morpheme: 금융+감독원+이 gives 금융감독원+이."""
    end = 1
    while end < len(morphemes) and morphemes[end].tag in _IN_NAME:
        end += 1
    for size in range(end, 1, -1) if morphemes and morphemes[0].tag in _STARTS_NAME else ():
        if is_name(name := "".join(morpheme.form for morpheme in morphemes[:size])):
            return [Morpheme(name, "NNP"), *morphemes[size:]]
    return list(morphemes)


class Corrections:
    def __init__(
        self, lexicon: Collection[Entry], names: Collection[str], words: Mapping[Columns, int], verbs: VerbChoice
    ) -> None:
        """`words` count the text's words, and `verbs` has learned from it."""
        common = {entry.form for entry in lexicon if entry.tag == "NNG"}
        self._names = ({entry.form for entry in lexicon if entry.tag == "NNP"} | set(names)) - common
        self._nouns = {entry.form for entry in lexicon if entry.tag.startswith(("N", "XR"))}
        self._stems = {entry.form for entry in lexicon if entry.tag.startswith("V")}
        self._verbs, self._slips = verbs, Slips(words, common)
        self._of_word = cache(self._correct_word)

    def __call__(self, sentences: Iterable[Sentence]) -> Iterator[Sentence]:
        for sentence in sentences:
            for at, word in enumerate(sentence.words):
                if word.xpos != "_" and HEADWORD not in word.misc and entities.KEY not in word.misc:
                    if (right := self._verbs.choose(sentence.words, at)) is None:
                        right = self._particle(sentence.words, at) or self._of_word(word.form, word.lemma, word.xpos)
                    if right is not None:
                        relabel(word, right)
            yield sentence

    def _particle(self, words: Sequence[Word], at: int) -> Tail | None:
        """What is mostly a particle is one where it hangs on a symbol: the 의 of 12%의."""
        if at and words[at - 1].xpos == "SW" and not words[at - 1].space_after:
            commonest = self._slips.commonest(words[at].form)
            if commonest and commonest[0].tag.startswith("J") and not words[at].xpos.startswith("J"):
                return commonest
        return None

    def _correct_word(self, form: str, lemma: str, xpos: str) -> Tail | None:
        """As `VerbChoice.choose`, for what needs no context."""
        morphemes = split_morphemes(lemma, xpos)
        joined = join_names(morphemes, self._names.__contains__)
        if joined != morphemes and (len(joined[0].form) >= _LONG_NAME or "NNP" in xpos):
            return tuple(joined)
        if (mended := self._slips.mend(form, lemma, xpos)) is not None:
            return mended
        first, tag = morphemes[0].form, morphemes[0].tag
        known = self._nouns if tag in ("NNG", "NNP") else self._stems if tag in ("VV", "VA") else None
        if known is None or first in known or first in self._names or not all(map(is_syllable, first)):
            return None
        if form in self._slips.meant:  # 재밋게 is no noun with a copula
            return self._slips.meant[form]
        # New nouns and compound verbs come every day, but none of one syllable: 으 in 으+로, 듬 for 듦.
        return () if len(first) == 1 and tag != "NNP" else None
