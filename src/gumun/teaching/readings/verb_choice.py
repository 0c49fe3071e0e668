"""Which of two verbs a shared form belongs to, by the company that each keeps in its other forms.

전화를 걸고 and 길을 걷고 leave no doubt, so they tell 전화를 걸어요 from 길을 걸어요. This is naive Bayes.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import log

from gumun.teaching.readings.inflections import PREDICATES, Inflected, Inflections, Tail, closest
from gumun.treebank.sentence import Sentence, Word

# In MISC: people chose this word's stem.
HEADWORD = "Headword=Yes"
# A rival that is expected less often than this leaves a form in no doubt.
_LEAST_SHARE = 0.03
# What the words before the verb count for, from the nearest on.
_WEIGHTS = (1.0, 0.6, 0.3)
_CASE_WEIGHT = 0.5
# A stem counts as seen so many more times, in the company of all verbs.
_SMOOTHING = 30
# In nats, the head start of Kiwi's stem. Where Kiwi gives a form both stems, as it does 들어, it mostly knows better.
_TRUST, _TRUST_IN_A_CHOICE, _LEAST_CHOSEN = 2.0, 6.0, 0.1
# With a smaller lead than this, neither stem is taught.
_LEAD = 1.0


def company(words: Sequence[Word], at: int, *, is_adnominal: bool) -> Iterator[tuple[str, float]]:
    """The words that a verb may govern or modify, and the case of the one before it, each with its weight."""
    for distance, word in enumerate(reversed(words[max(0, at - len(_WEIGHTS)) : at])):
        ending = word.xpos.rpartition("+")[2]
        if not distance:
            yield f"/{ending}", _CASE_WEIGHT
        if ending[0] in "S_":
            break
        yield word.lemma.partition("+")[0], _WEIGHTS[distance]
    if is_adnominal and at + 1 < len(words) and words[at + 1].xpos.startswith("NNG"):
        yield words[at + 1].lemma.partition("+")[0], _WEIGHTS[0]


def stem_of(word: Word) -> str:
    return word.lemma.partition("+")[0] if word.xpos.startswith(PREDICATES) else ""


class VerbChoice:
    def __init__(self, inflections: Inflections, words: Mapping[tuple[str, str, str], int]) -> None:
        """`words` count Kiwi's analyses by FORM, LEMMA and XPOS."""
        self._rivals = inflections.rivals
        self._uses: Counter[tuple[str, str]] = Counter()
        self._chosen: defaultdict[str, Counter[str]] = defaultdict(Counter)
        for (form, lemma, xpos), count in words.items():
            if (tag := xpos.partition("+")[0]) in PREDICATES:
                self._uses[stem := lemma.partition("+")[0], tag] += count
                self._chosen[form][stem] += count
        self._contested = {form for form, readings in self._rivals.items() if self._is_in_doubt(readings)}
        self._stems = {one.entry.form for readings in self._rivals.values() for one in readings}
        self._company: defaultdict[str, Counter[str]] = defaultdict(Counter)
        self._seen: Counter[str] = Counter()
        self._all: Counter[str] = Counter()
        self._verbs = 0

    def _expected(self, reading: Inflected) -> float:
        return (1 + self._uses[reading.entry.form, reading.entry.tag]) * reading.share

    def _by_stem(self, readings: Iterable[Inflected]) -> dict[str, float]:
        expected: defaultdict[str, float] = defaultdict(float)
        for reading in readings:
            expected[reading.entry.form] += self._expected(reading)
        return expected

    def _is_in_doubt(self, readings: Iterable[Inflected]) -> bool:
        expected = sorted(self._by_stem(readings).values())
        return expected[-2] >= _LEAST_SHARE * expected[-1]

    def learn(self, sentences: Iterable[Sentence]) -> None:
        for sentence in sentences:
            for at, word in enumerate(sentence.words):
                if (stem := stem_of(word)) in self._stems and (
                    word.form not in self._contested or HEADWORD in word.misc
                ):
                    near = [one for one, _ in company(sentence.words, at, is_adnominal=word.xpos.endswith("ETM"))]
                    self._company[stem].update(near)
                    self._all.update(near)
                    self._seen[stem] += 1
                    self._verbs += 1

    def choose(self, words: Sequence[Word], at: int) -> Tail | None:
        """Other morphemes for the word than it has, none where the stems are level, and None if it is to stay."""
        word = words[at]
        if word.form not in self._rivals or HEADWORD in word.misc or not (given := stem_of(word)):
            return None
        readings, morphemes = self._rivals[word.form], word.morphemes
        if given not in (expected := self._by_stem(readings)):
            return None
        near = list(company(words, at, is_adnominal=word.xpos.endswith("ETM")))
        near = [(one, weight) for one, weight in near if any(one in self._company[stem] for stem in expected)]
        scores = {stem: log(prior) + self._fit(stem, near) for stem, prior in expected.items()}
        best, chosen = max(scores, key=scores.__getitem__), self._chosen[word.form]
        trust = _TRUST_IN_A_CHOICE if chosen[best] > _LEAST_CHOSEN * chosen.total() else _TRUST
        if (lead := scores[best] - scores[given] - trust) < _LEAD:
            return () if lead > 0 else None
        own = [reading for reading in readings if reading.entry.form == best]
        tag = max(own, key=self._expected).entry.tag
        own = [reading for reading in own if reading.entry.tag == tag]
        return tuple(closest(own, morphemes, is_last=morphemes[-1].tag == "EF").morphemes)

    def _fit(self, stem: str, near: Iterable[tuple[str, float]]) -> float:
        own, seen = self._company[stem], self._seen[stem] + _SMOOTHING
        return sum(weight * log((own[one] + _SMOOTHING * self._all[one] / self._verbs) / seen) for one, weight in near)
