"""From the likely labels of each syllable to the best analysis of each word."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from operator import add
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from gumun.korean.tagsets import is_stem
from gumun.neural.features.layout import places_from, places_within
from gumun.neural.features.lexicon import Lexicon
from gumun.neural.features.syllable_labels import COPY, Label, Letter
from gumun.neural.predictor.decoders import Floats, Integers
from gumun.neural.predictor.decoders.label_beams import Beams, BeamSearch
from gumun.neural.predictor.decoders.lexicon_costs import LexiconCosts
from gumun.neural.predictor.decoders.spelling_out import Analyses, Speller
from gumun.text.letters import code_points
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.word import Located

BEAM = 6
# In nats. A label less likely than the best by MARGIN is not tried.
MARGIN = 5.0
BROKEN_MORPHEME_COST = 20.0
UNKNOWN_SEQUENCE_COST = 1.0
# These two are for a model without a lexicon.
UNKNOWN_MORPHEME_COST = 1.0
# More, for a verb or adjective: new nouns come every day, but there is no verb 부다 to give 부었다.
UNKNOWN_STEM_COST = 4.0
_WORDS_A_SLIP = 1_000_000

_Totals = NDArray[np.float64]


class _Words(NamedTuple):
    text: str
    codes: Integers  # [characters]
    starts: Integers  # [words]
    lengths: Integers  # [words]
    path: Integers  # [characters], the best labels so far

    def rows(self, which: Integers) -> Integers:
        """The characters of some words."""
        return places_from(self.starts[which], self.lengths[which])


class Rival(NamedTuple):
    cost: float
    lemma: str
    xpos: str
    located: Located


def learn_stems(morphemes: Mapping[Morpheme, int], words: int) -> list[str]:
    """The stems that are too frequent to be slips of the labeller, which recur more often the larger the text is."""
    counts: Counter[str] = Counter()
    for morpheme, count in morphemes.items():
        if is_stem(morpheme.tag):
            counts[morpheme.form] += count
    return sorted(stem for stem, count in counts.items() if count > words // _WORDS_A_SLIP)


class MorphemeSearch:
    """Keeps one tag through each morpheme, and prefers the morphemes, stems and tag sequences of the training data.

    With a lexicon, it prefers the words that exist and their real inflections too.
    """

    def __init__(
        self, labels: Sequence[Label], morphemes: Sequence[str], sequences: Sequence[str], stems: Iterable[str]
    ) -> None:
        self.labels = labels
        self.morphemes, self.sequences = frozenset(morphemes), frozenset(sequences)
        # Two labels more, for a word whose every syllable was labelled as standing for nothing.
        openers = Counter(sequence.partition("+")[0] for sequence in sequences)
        usual = max(sorted({letter.tag for label in labels for letter in label.letters}), key=openers.__getitem__)
        self.speller = Speller([*labels, *(Label("", (Letter(COPY, usual, starts),)) for starts in (True, False))])
        tags = self.speller.tags
        self._endings = np.array([f"/{tag}" for tag in tags], object)
        self._is_stem = np.array([is_stem(tag) for tag in tags])
        self.stems = frozenset(stems)
        self._beams = BeamSearch(labels, tags, BEAM, BROKEN_MORPHEME_COST)
        self._costs: LexiconCosts | None = None

    def use_lexicon(self, lexicon: Lexicon) -> None:
        self._costs = LexiconCosts(lexicon, list(self.speller.tags), self.stems)

    def analyse(self, forms: Sequence[str], labels: Integers, gains: Floats) -> tuple[Analyses, "RivalAnalyses"]:
        """`labels` are [characters of all forms, choices], best first; `gains` are their scores less the best one's."""
        codes = code_points(text := "".join(forms)).astype(np.int64)
        lengths = np.fromiter(map(len, forms), np.int64, len(forms))
        words = _Words(text, codes, lengths.cumsum() - lengths, lengths, labels[:, 0].copy())
        gains = np.where(gains < -MARGIN, -np.inf, gains)
        doubtful = np.flatnonzero(np.logical_or.reduceat(np.isfinite(gains[:, 1:]).any(axis=1), words.starts))
        rivals = RivalAnalyses(self, words)
        if len(doubtful):
            rivals.beams = beams = self._beams.search(labels, gains, lengths, doubtful)
            rivals.least_costs[beams.words] = self._choose(words, beams)
        return self.speller.spell(codes, self._with_letters(words.path, lengths), lengths), rivals

    def _with_letters(self, path: Integers, lengths: Integers) -> Integers:
        empty = np.add.reduceat(self.speller.sizes[path], lengths.cumsum() - lengths) == 0
        if not empty.any():
            return path
        return np.where(empty.repeat(lengths), len(self.labels) + (places_within(lengths) > 0), path)

    def _weigh(self, words: _Words, beams: Beams, numbers: Integers, ranks: Integers) -> tuple[Analyses, _Totals]:
        which = beams.words[numbers]
        sizes = words.lengths[which]
        labels = self._with_letters(beams.labels(numbers, ranks), sizes)
        analyses = self.speller.spell(words.codes[words.rows(which)], labels, sizes)
        return analyses, beams.scores[numbers, ranks] - self._strangeness(analyses, words.text, words.starts[which])

    def _choose(self, words: _Words, beams: Beams) -> _Totals:
        """Write the best labels of each beam into the path. Returns the least that any others would cost."""
        every, totals = np.arange(len(beams.words)), np.full(beams.scores.shape, -np.inf)
        totals[:, 0] = self._weigh(words, beams, every, np.zeros_like(every))[1]
        # Strangeness only lowers a score, so most words have no rival left.
        numbers, ranks = np.nonzero(beams.scores[:, 1:] > totals[:, :1])
        if len(numbers):
            totals[numbers, ranks + 1] = self._weigh(words, beams, numbers, ranks + 1)[1]
        best, others = totals.argmax(axis=1), beams.scores.copy()
        words.path[words.rows(beams.words)], others[every, best] = beams.labels(every, best), -np.inf
        return np.maximum(0.0, totals[every, best] - others.max(axis=1))

    def analyses_of(self, words: _Words, beams: Beams, which: Sequence[int]) -> dict[int, list[Rival]]:
        """All in the beams of some words, with what each costs beside the best one."""
        own, ranks = np.nonzero(np.isfinite(beams.scores[numbers := np.flatnonzero(np.isin(beams.words, which))]))
        analyses, totals = self._weigh(words, beams, numbers[own], ranks)
        costs = np.maximum.reduceat(totals, np.flatnonzero(ranks == 0))[own] - totals
        (lemmas, located), found = self.speller.columns(analyses), defaultdict(list)
        rivals = map(Rival, costs.tolist(), lemmas, analyses.xpos, located)
        for word, rival in zip(beams.words[numbers[own]].tolist(), rivals, strict=True):
            found[word].append(rival)
        return found

    def _strangeness(self, analyses: Analyses, text: str, offsets: Integers) -> _Totals:
        forms = analyses.each_form()
        unseen = _missing(map(add, forms, self._endings[analyses.tags].tolist()), self.morphemes)
        costs, stems = UNKNOWN_MORPHEME_COST * unseen, self._is_stem[analyses.tags].nonzero()[0]
        if not self._costs:
            costs[stems] += UNKNOWN_STEM_COST * _missing(map(forms.__getitem__, stems.tolist()), self.stems)
        else:
            costs[unseen] = self._costs.of_morphemes(analyses, forms, unseen.nonzero()[0])
            if len(stems):
                costs[stems] += self._costs.of_stems(analyses, forms, stems, text, offsets)
        by_word: NDArray[np.float64] = np.add.reduceat(costs, analyses.firsts[:-1])
        return by_word + UNKNOWN_SEQUENCE_COST * _missing(analyses.xpos, self.sequences)


class RivalAnalyses:
    """The analyses that lost, which are spelled out only if a constraint calls for them."""

    def __init__(self, search: MorphemeSearch, words: _Words) -> None:
        self._search, self._words = search, words
        self.beams: Beams | None = None
        self.least_costs = np.full(len(words.starts), np.inf)
        # Spelling many words takes hardly longer than one, so those that may be asked for are spelled with the first.
        self.expected: list[int] = []
        self._spelled: dict[int, list[Rival]] = {}

    def of(self, word: int) -> list[Rival]:
        """For a word whose least cost is finite. The one that won is among them, at that cost."""
        if word not in self._spelled and self.beams:
            self._spelled |= self._search.analyses_of(self._words, self.beams, [word, *self.expected])
            self.expected = []
        least = float(self.least_costs[word])
        return [Rival(max(cost, least), lemma, xpos, located) for cost, lemma, xpos, located in self._spelled[word]]


def _missing(items: Iterable[str], known: frozenset[str]) -> NDArray[np.bool_]:
    return ~np.frombuffer(bytes(map(known.__contains__, items)), np.bool_)
