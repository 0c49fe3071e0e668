"""The analyses of Kiwi's that the rest of the text speaks against, and what each word is instead.

Kiwi reads 아는 as the noun 아 with a particle. If there were such a noun, the text would show it with other particles.
"""

import random
from collections import Counter, defaultdict
from collections.abc import Collection, Mapping

from gumun.korean.hangul import is_syllable
from gumun.korean.morphemes import Morpheme
from gumun.teaching.made.typos import misspell
from gumun.teaching.readings.inflections import Tail
from gumun.treebank.morphemes import split_morphemes
from gumun.treebank.sentence import Word

Columns = tuple[str, str, str]  # FORM, LEMMA and XPOS
# A word is known by its typos once it is this frequent, and so many are drawn of each.
_LEAST_USES, _TYPOS = 30, 12
# An analysis is odd if it is so many times commoner than its first morpheme and its tail would make it.
_ODD_NOUN, _ODD_VERB, _LEAST_ODD_USES = 25, 6, 10
# Another analysis of the form takes its place if Kiwi gives that one at least this often beside it.
_LEAST_RIVAL_SHARE = 0.5
_INFLECTING = ("VV", "VA", "VX", "VCP", "VCN")
_NOUNS, _BEFORE_A_NOUN = ("NNG", "NP"), ("NP", "MM", "XPN")


class Slips:
    def __init__(self, words: Mapping[Columns, int], nouns: Collection[str]) -> None:
        """`words` count Kiwi's analyses of the text, and `nouns` are the lexicon's common nouns."""
        self._nouns, self.meant = nouns, _by_typo(words)
        self._analyses: defaultdict[str, Counter[Tail]] = defaultdict(Counter)
        self._firsts: Counter[Morpheme] = Counter()
        self._tails: Counter[tuple[str, Tail]] = Counter()
        self._tags: Counter[str] = Counter()
        self._cut: Counter[str] = Counter()
        for (form, lemma, xpos), count in words.items():
            first, *tail = analysis = tuple(split_morphemes(lemma, xpos))
            self._analyses[form][analysis] += count
            self._firsts[first] += count
            self._tails[first.tag, tuple(tail)] += count
            self._tags[first.tag] += count
            if noun := self._cut_noun(analysis):
                self._cut[noun] += count

    def commonest(self, form: str) -> Tail:
        return max((own := self._analyses[form]), key=own.__getitem__, default=())

    def mend(self, form: str, lemma: str, xpos: str) -> Tail | None:
        """Other morphemes for the word, none if it is to teach nothing, and None if it is to stay."""
        given, own = tuple(split_morphemes(lemma, xpos)), self._analyses[form]
        noun = Morpheme(self._cut_noun(given), "NNG")
        if noun.form and self._firsts[noun] >= _LEAST_RIVAL_SHARE * self._cut[noun.form]:
            return noun, *given[2:]
        if len(given) < 2 or not all(map(is_syllable, form)):
            return None
        others = [one for one, _ in own.most_common() if one != given and _is_possible(one)]
        if not _is_possible(given):
            return self.meant.get(form) or next((one for one in others if own[one] > 1), ())
        if len(given[0].form) > 1 or own[given] < _LEAST_ODD_USES:
            return None
        oddness = own[given] / self._expected(given, own[given])
        # A verb may well keep to a few endings, so only a typo of the same stem overrules it: 되+서 for 돼서.
        if given[0].tag in _INFLECTING and oddness > _ODD_VERB:
            return meant if (meant := self.meant.get(form)) and meant[0].form == given[0].form else None
        if given[0].tag in _NOUNS and given[1].tag.startswith(("J", "VCP")) and oddness > _ODD_NOUN:
            rivals = (one for one in others if one[0].form != given[0].form)
            return next((one for one in rivals if own[one] >= _LEAST_RIVAL_SHARE * own[given]), None)
        return None

    def _cut_noun(self, analysis: Tail) -> str:
        """The lexicon's noun that the first two morphemes spell: 우리+나라, 별+점."""
        if len(analysis) < 2 or analysis[0].tag not in _BEFORE_A_NOUN or analysis[1].tag != "NNG":
            return ""
        return noun if (noun := analysis[0].form + analysis[1].form) in self._nouns else ""

    def _expected(self, analysis: Tail, count: int) -> float:
        """How often it should occur, by the uses of its first morpheme and of its tail in other words."""
        first, tail = analysis[0], analysis[1:]
        share = (self._tails[first.tag, tail] - count + 1) / self._tags[first.tag]
        return (self._firsts[first] - count + 1) * share


def _is_possible(analysis: Tail) -> bool:
    """A stem needs an ending, and no other word takes one but the polite 요: 아/IC+시/EP+어요/EF is no word."""
    if len(analysis) < 2 or analysis[0].tag[0] in "EJXS" or analysis[1].form == "요":
        return True
    return (analysis[0].tag in _INFLECTING) == analysis[1].tag.startswith("E")


def _by_typo(words: Mapping[Columns, int]) -> dict[str, Tail]:
    """The analysis of each typo of a frequent predicate, unless the typo is the commoner form."""
    draw, meant = random.Random(0), {}
    uses: Counter[str] = Counter()
    for (form, _, _), count in words.items():
        uses[form] += count
    for (form, lemma, xpos), count in sorted(words.items(), key=lambda item: item[1]):
        if count >= _LEAST_USES and "+E" in xpos:
            for typo in {misspell(Word(1, form, lemma, xpos=xpos), draw) for _ in range(_TYPOS)} - {form}:
                if uses[typo] < count:
                    meant[typo] = tuple(split_morphemes(lemma, xpos))
    return meant
