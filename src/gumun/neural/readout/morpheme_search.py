"""From the likely labels of each syllable to the best analysis of each word: one beam search for all words at once."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from operator import add

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.layout import places_within
from gumun.neural.features.syllable_labels import COPY, Label, Letter
from gumun.neural.readout.spelling_out import Analyses, Integers, Speller
from gumun.text.letters import code_points
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.tagsets import common_tag

BEAM = 6
# In nats. A label less likely than the best by MARGIN is not tried.
MARGIN = 5.0
BROKEN_MORPHEME_COST = 20.0
UNKNOWN_MORPHEME_COST = 1.0
UNKNOWN_SEQUENCE_COST = 1.0
# More, for a verb or adjective: new nouns come every day, but there is no verb 부다 to give 부었다.
UNKNOWN_STEM_COST = 4.0
_WORDS_A_SLIP = 1_000_000

Choices = Sequence[tuple[float, int]]  # (log-probability, label) for one syllable, best first
Floats = NDArray[np.float32]


def is_stem(tag: str) -> bool:
    return common_tag(tag) in ("VV", "VJ", "VX")


def learn_stems(morphemes: Mapping[Morpheme, int], words: int) -> list[str]:
    """From the counts in a text of so many words. The larger it is, the more often a slip of its labeller recurs."""
    counts: Counter[str] = Counter()
    for morpheme, count in morphemes.items():
        if is_stem(morpheme.tag):
            counts[morpheme.form] += count
    return sorted(stem for stem, count in counts.items() if count > words // _WORDS_A_SLIP)


class MorphemeSearch:
    """Keeps one tag through each morpheme, and prefers the morphemes, stems and tag sequences of the training data.

    Without `stems`, they are those of the lexicon.
    """

    def __init__(
        self,
        labels: Sequence[Label],
        lexicon: Sequence[str],
        sequences: Sequence[str],
        stems: Iterable[str] | None = None,
    ) -> None:
        self.labels = labels
        self.lexicon, self.sequences = frozenset(lexicon), frozenset(sequences)
        # Two labels more, for a word whose every syllable was labelled as standing for nothing.
        openers = Counter(sequence.partition("+")[0] for sequence in sequences)
        usual = max(sorted({letter.tag for label in labels for letter in label.letters}), key=openers.__getitem__)
        self.speller = Speller([*labels, *(Label("", (Letter(COPY, usual, starts),)) for starts in (True, False))])
        tags = self.speller.tags
        self._endings = np.array([f"/{tag}" for tag in tags], object)
        self._is_stem = np.array([is_stem(tag) for tag in tags])
        endings = tuple(self._endings[self._is_stem])
        self.stems = frozenset(
            [entry.rpartition("/")[0] for entry in lexicon if entry.endswith(endings)] if stems is None else stems
        )
        # By label: the tag that it continues and the tag that it leaves open, or -1.
        firsts = [label.letters[0] if label.letters else None for label in labels]
        self._continued = np.array([tags[first.tag] if first and not first.starts else -1 for first in firsts])
        self._left_open = np.array([tags[label.letters[-1].tag] if label.letters else -1 for label in labels])

    def best(self, form: str, choices: Sequence[Choices]) -> list[Morpheme]:
        width = max(map(len, choices))
        table = np.array([[*options, *[(-np.inf, 0)] * (width - len(options))] for options in choices])
        gains = (table[..., 0] - table[:, :1, 0]).astype(np.float32)
        return self.speller.morphemes(self.analyse([form], table[..., 1].astype(np.int64), gains), [0])[0]

    def analyse(self, forms: Sequence[str], labels: Integers, gains: Floats) -> Analyses:
        """`labels` are [characters of all forms, choices], best first; `gains` are their scores less the best one's."""
        codes = code_points("".join(forms)).astype(np.int64)
        lengths = np.fromiter(map(len, forms), np.int64, len(forms))
        starts, path = lengths.cumsum() - lengths, labels[:, 0].copy()
        gains = np.where(gains < -MARGIN, -np.inf, gains)
        doubtful = np.flatnonzero(np.logical_or.reduceat(np.isfinite(gains[:, 1:]).any(axis=1), starts))
        if len(doubtful):
            doubtful = doubtful[np.argsort(-lengths[doubtful], kind="stable")]
            self._search(codes, labels, gains, starts[doubtful], lengths[doubtful], path)
        return self.speller.spell(codes, self._with_letters(path, lengths), lengths)

    def _with_letters(self, path: Integers, lengths: Integers) -> Integers:
        empty = np.add.reduceat(self.speller.sizes[path], lengths.cumsum() - lengths) == 0
        if not empty.any():
            return path
        return np.where(empty.repeat(lengths), len(self.labels) + (places_within(lengths) > 0), path)

    def _search(
        self, codes: Integers, labels: Integers, gains: Floats, starts: Integers, lengths: Integers, path: Integers
    ) -> None:
        """Write the best labels of these words, which come longest first, into `path`."""
        scores, paths = self._beam(labels, gains, starts, lengths)
        firsts, totals = lengths.cumsum() - lengths, np.full(scores.shape, -np.inf)

        def weigh(words: Integers, ranks: Integers) -> None:
            sizes = lengths[words]
            places = places_within(sizes)
            tried = self._with_letters(paths[firsts[words].repeat(sizes) + places, ranks.repeat(sizes)], sizes)
            analyses = self.speller.spell(codes[starts[words].repeat(sizes) + places], tried, sizes)
            totals[words, ranks] = scores[words, ranks] - self._strangeness(analyses)

        weigh(np.arange(len(scores)), np.zeros(len(scores), np.int64))
        # Strangeness only lowers a score, so most words have no rival left.
        words, ranks = np.nonzero(scores[:, 1:] > totals[:, :1])
        if len(words):
            weigh(words, ranks + 1)
        rows = starts.repeat(lengths) + places_within(lengths)
        path[rows] = paths[np.arange(len(paths)), totals.argmax(axis=1).repeat(lengths)]

    def _beam(self, labels: Integers, gains: Floats, starts: Integers, lengths: Integers) -> tuple[Floats, Integers]:
        """Scores [words, BEAM], best first, and labels [characters of these words, BEAM]."""
        scores = np.full((len(starts), BEAM), -np.inf, np.float32)
        scores[:, 0] = 0
        open_tags = np.full(scores.shape, -1)
        steps = []
        for place, count in enumerate((-lengths).searchsorted(-np.arange(lengths[0])).tolist()):
            words, rows = np.arange(count)[:, None], starts[:count] + place
            continued = self._continued[labels[rows]][:, :, None]
            broken = (continued >= 0) & (continued != open_tags[:count, None])
            grown = scores[:count, None] + gains[rows][:, :, None] - np.float32(BROKEN_MORPHEME_COST) * broken
            grown = grown.reshape(count, -1)
            kept = (-grown).argsort(axis=1, kind="stable")[:, :BEAM]
            chosen, earlier = labels[rows[:, None], kept // BEAM], kept % BEAM
            left_open = self._left_open[chosen]
            open_tags[:count] = np.where(left_open < 0, open_tags[words, earlier], left_open)
            scores[:count] = grown[words, kept]
            steps.append((words, chosen, earlier))
        paths, firsts = np.empty((lengths.sum(), BEAM), np.int64), lengths.cumsum() - lengths
        ranks = np.arange(BEAM)[None].repeat(len(starts), axis=0)
        for place, (words, chosen, earlier) in reversed(list(enumerate(steps))):
            paths[firsts[: len(words)] + place] = chosen[words, ranks[: len(words)]]
            ranks[: len(words)] = earlier[words, ranks[: len(words)]]
        return scores, paths

    def _strangeness(self, analyses: Analyses) -> NDArray[np.float64]:
        forms = analyses.each_form()
        entries = map(add, forms, self._endings[analyses.tags].tolist())
        costs = UNKNOWN_MORPHEME_COST * _missing(entries, self.lexicon)
        stems = np.flatnonzero(self._is_stem[analyses.tags])
        costs[stems] += UNKNOWN_STEM_COST * _missing(map(forms.__getitem__, stems.tolist()), self.stems)
        by_word: NDArray[np.float64] = np.add.reduceat(costs, analyses.firsts[:-1])
        return by_word + UNKNOWN_SEQUENCE_COST * _missing(analyses.xpos, self.sequences)


def _missing(items: Iterable[str], known: frozenset[str]) -> NDArray[np.bool_]:
    return ~np.frombuffer(bytes(map(known.__contains__, items)), np.bool_)
