"""The stem and inflection dictionaries (Table V), and the split of a tagged word into morphemes (section 2.4)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import pairwise
from math import inf, log

from gumun.treebank.morphemes import Morpheme

# Splits of a longer word are not weighed against one another; it gets the longest match.
LONGEST_WEIGHED_WORD = 32
_EDGE = "\n"
_ALPHABET_SIZE = 3000


class SpellingModel:
    """How likely a new morpheme of one tag is to be spelled so: character bigrams with Witten-Bell smoothing."""

    def __init__(self, forms: Iterable[str]) -> None:
        self._pairs = Counter(pair for form in forms for pair in pairwise(_EDGE + form + _EDGE))
        self._characters: Counter[str] = Counter()
        for (_, second), count in self._pairs.items():
            self._characters[second] += count
        self._followers = Counter(first for first, _ in self._pairs)
        self._total = self._characters.total()

    def log_probability(self, form: str) -> float:
        total, kinds = 0.0, len(self._characters)
        for first, second in pairwise(_EDGE + form + _EDGE):
            alone = (self._characters.get(second, 0) + kinds / _ALPHABET_SIZE) / (self._total + kinds)
            weight = self._followers.get(first, 1)
            total += log(
                (self._pairs.get((first, second), 0) + weight * alone) / (self._characters.get(first, 0) + weight)
            )
        return total


class Dictionary:
    """The morphemes of the treebank: `counts[tag][form]`."""

    def __init__(self, counts: Mapping[str, Mapping[str, int]]) -> None:
        self.counts = counts
        self._tags: defaultdict[str, list[str]] = defaultdict(list)
        for tag, forms in counts.items():
            for form in forms:
                self._tags[form].append(tag)
        self._longest = max(map(len, self._tags))
        self._totals = {tag: sum(forms.values()) + len(forms) for tag, forms in counts.items()}
        self._spellings = {tag: SpellingModel(forms) for tag, forms in counts.items()}
        self.log_probability = lru_cache(1 << 18)(self._log_probability)

    def tags_of(self, form: str) -> Sequence[str]:
        return self._tags.get(form, ())

    def _log_probability(self, form: str, tag: str) -> float:
        """log P(form | tag). A tag keeps as much for new forms as it has had forms (Witten-Bell)."""
        forms = self.counts[tag]
        if form in forms:
            return log(forms[form] / self._totals[tag])
        return log(len(forms) / self._totals[tag]) + self._spellings[tag].log_probability(form)

    def split_longest(self, word: str, complex_tag: str) -> list[Morpheme]:
        """Figure 3: from the right, each tag takes its longest entry, and a tag with none is passed over."""
        first, *others = complex_tag.split("+")
        morphemes = []
        for tag in reversed(others):
            starts = range(max(1, len(word) - self._longest), len(word))
            if cut := next((i for i in starts if word[i:] in self.counts[tag]), None):
                morphemes.append(Morpheme(word[cut:], tag))
                word = word[:cut]
        return [Morpheme(word, first), *reversed(morphemes)]

    def split_likeliest(self, word: str, complex_tag: str) -> list[Morpheme]:
        """The split with the likeliest entries, stem included: 부대+로, where the longest match gives 부+대로."""
        tags = complex_tag.split("+")
        if not 1 < len(tags) <= len(word) <= LONGEST_WEIGHED_WORD:
            return self.split_longest(word, complex_tag)
        best: dict[int, tuple[float, tuple[Morpheme, ...]]] = {0: (0.0, ())}
        for index, tag in enumerate(tags):
            last_end = len(word) - (len(tags) - 1 - index)
            reached: dict[int, tuple[float, tuple[Morpheme, ...]]] = {}
            for start, (so_far, morphemes) in best.items():
                for end in range(start + 1 if last_end < len(word) else last_end, last_end + 1):
                    score = so_far + self.log_probability(word[start:end], tag)
                    if score > reached.get(end, (-inf,))[0]:
                        reached[end] = score, (*morphemes, Morpheme(word[start:end], tag))
            best = reached
        return list(best[len(word)][1])
