"""Which nouns a verb takes, to choose between verbs that share a form: 전화를 걸어요 is 걸, and 길을 걸어요 is 걷."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from heapq import nlargest
from pathlib import Path

from gumun.errors import InputError, Place
from gumun.korean.tagsets import ENDINGS, NOUNS, PREDICATES, common_tag, is_stem
from gumun.text.lines import read_lines
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence

# How much each word before a verb counts, nearest first. These were chosen on the homographs of docs/benchmarks.md.
WEIGHTS = (1.5, 1.0, 0.5)
# Beyond an adverb, a particle or a count, a word may still depend on the same verb: 전화를 세 번 걸어요.
_PASSED = frozenset({"ADV", "PCA", "PAD", "PAU", "NNX", "NNU", "DAN"})
# Added to the seen and the expected count of a pair, so that chance says little.
_SMOOTHING = 0.3
# To keep the table small, it lacks rare nouns and pairs under a nat from chance, and a stem keeps its most telling.
_LEAST_NOUN_USES, _LEAST_AFFINITY, _MOST_NOUNS = 10, 1.0, 600
_ENTRY = re.compile(r"(\w+( [+-]\d+(\.\d+)?( \w+)+)*)?")

Analysed = tuple[str, Sequence[Morpheme]]  # a form and its morphemes


def arguments_among(before: Iterable[Analysed]) -> Iterator[tuple[str, float]]:
    """From the words before a verb, nearest first: its nouns, with and without their particles, and their weights."""
    for weight, (form, morphemes) in zip(WEIGHTS, before, strict=False):
        tags = [common_tag(morpheme.tag) for morpheme in morphemes]
        if tags and tags[0] in NOUNS and not any(tag in PREDICATES or tag in ENDINGS for tag in tags):
            yield from dict.fromkeys((form, morphemes[0].form), weight).items()
        if not tags or tags[-1] not in _PASSED:
            return


class Arguments:
    """An entry is a stem, then each affinity in nats with its nouns: `걸 +4.5 전화 전화를 -1.5 길을`."""

    def __init__(self, entries: Iterable[str]) -> None:
        self._entries = {entry.partition(" ")[0]: entry for entry in entries}
        self._affinities: dict[str, dict[str, float]] = {}  # filled as stems come
        self.stems = frozenset(self._entries)

    def fit(self, stem: str, arguments: Iterable[tuple[str, float]]) -> float:
        if stem not in self._affinities:
            self._affinities[stem] = _read(self._entries[stem])
        return sum(weight * self._affinities[stem].get(noun, 0.0) for noun, weight in arguments)


def read_arguments(path: Path) -> list[str]:
    """The entries of a file that has one a line."""
    entries = [" ".join(line.split()) for line in read_lines(path)]
    for number, entry in enumerate(entries, 1):
        if not _ENTRY.fullmatch(entry):
            raise InputError(Place(str(path), number), "expected a stem and its nouns, as in: 걸 +4.5 전화 -1.5 길을")
    return list(filter(None, entries))


def _read(entry: str) -> dict[str, float]:
    affinities, affinity = {}, 0.0
    for item in entry.split()[1:]:
        if item[0] in "+-":
            affinity = float(item)
        else:
            affinities[item] = affinity
    return affinities


def learn_arguments(sentences: Iterable[Sentence], stems: Collection[str]) -> list[str]:
    """The entries of these stems. An affinity is pointwise mutual information, rounded to half a nat."""
    verbs: Counter[str] = Counter()
    nouns: Counter[str] = Counter()
    pairs: Counter[tuple[str, str]] = Counter()
    for sentence in sentences:
        words = [(word.form, word.morphemes) for word in sentence.words]
        for at, (_, morphemes) in enumerate(words):
            if morphemes and is_stem(morphemes[0].tag):
                verbs[stem := morphemes[0].form] += 1
                found = [noun for noun, _ in arguments_among(reversed(words[max(0, at - len(WEIGHTS)) : at]))]
                nouns.update(found)
                if stem in stems:
                    pairs.update((stem, noun) for noun in found)
    common = sorted(noun for noun, uses in nouns.items() if uses >= _LEAST_NOUN_USES and noun.isalpha())
    total = verbs.total()
    return [
        _entry(stem, [(noun, pairs[stem, noun], verbs[stem] * nouns[noun] / total) for noun in common])
        for stem in sorted(verbs.keys() & stems)
    ]


def _entry(stem: str, counts: Iterable[tuple[str, int, float]]) -> str:
    """A stem's entry, from how often each noun is seen with the stem, and how often chance would have it."""
    telling = [
        (abs(affinity) * max(seen, expected), noun, round(2 * affinity) / 2)
        for noun, seen, expected in counts
        if abs(affinity := math.log((seen + _SMOOTHING) / (expected + _SMOOTHING))) >= _LEAST_AFFINITY
    ]
    groups: defaultdict[float, list[str]] = defaultdict(list)
    for _, noun, affinity in nlargest(_MOST_NOUNS, telling):
        groups[affinity].append(noun)
    return " ".join([stem, *(f"{one:+} {' '.join(sorted(groups[one]))}" for one in sorted(groups, reverse=True))])
