"""Inflectional templates (section 2.3.2): a word's last syllables tell its complex tag."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping
from functools import lru_cache
from math import inf, log

from gumun.classical.han_palmer.dictionary import LONGEST_WEIGHED_WORD, Dictionary
from gumun.classical.han_palmer.tags import stem_length
from gumun.classical.han_palmer.trigram import MOST_GUESSES, Candidates

# A tag takes new stems if it has this share of the dictionary's entries.
OPEN_CLASS_SHARE = 0.01
# Readings of a stem's first part that are carried on to its next part.
STEM_BEAM = 6


class InflectionalTemplates:
    """Table IV: `counts[inflections][complex tag]`. A word without inflections is counted under the empty string."""

    def __init__(self, counts: Mapping[str, Mapping[str, int]], dictionary: Dictionary) -> None:
        self.counts = counts
        self._dictionary = dictionary
        self._longest = max(map(len, counts))
        self._tag_counts: Counter[str] = Counter()
        for tags in counts.values():
            self._tag_counts.update(tags)
        self._stem_tags = {tag: _stem_tags(tag) for tag in self._tag_counts}
        # How often each run of tags opens a stem.
        self._stem_openings: Counter[tuple[str, ...]] = Counter()
        for tag, stem in self._stem_tags.items():
            for length in range(1, len(stem) + 1):
                self._stem_openings[stem[:length]] += self._tag_counts[tag]
        entries = sum(map(len, dictionary.counts.values()))
        self._open_tags = [tag for tag, forms in dictionary.counts.items() if len(forms) >= OPEN_CLASS_SHARE * entries]
        self._read_stem = lru_cache(1 << 16)(self._stem_readings)

    def match(self, word: str, *, shortest: bool = False) -> Candidates:
        """The tags of the longest inflection sequence that ends the word (Figure 2, step 1b)."""
        matches = [inflections for inflections in self._matches(word) if inflections]
        if not matches:
            return {}
        counts = self.counts[matches[-1 if shortest else 0]]
        frequent = sorted(counts, key=counts.__getitem__, reverse=True)[:MOST_GUESSES]
        return {tag: log(counts[tag] / self._tag_counts[tag]) for tag in frequent}

    def match_with_stems(self, word: str) -> Candidates:
        """The tags of every matching template, weighed by what the stem dictionary makes of the rest of the word."""
        if len(word) > LONGEST_WEIGHED_WORD:
            return self.match(word)
        scores: defaultdict[str, float] = defaultdict(lambda: -inf)
        for inflections in self._matches(word):
            stems = self._read_stem(word[: len(word) - len(inflections)])
            for tag, count in self.counts[inflections].items():
                if (stem := stems.get(self._stem_tags[tag])) is not None:
                    scores[tag] = max(scores[tag], stem + log(count / self._tag_counts[tag]))
        likely = sorted(scores, key=lambda tag: scores[tag] + log(self._tag_counts[tag]), reverse=True)
        return {tag: scores[tag] for tag in likely[:MOST_GUESSES]}

    def _matches(self, word: str) -> Iterator[str]:
        """The known inflections that end the word and leave a stem, longest first."""
        cuts = range(max(1, len(word) - self._longest), len(word) + 1)
        return (word[cut:] for cut in cuts if word[cut:] in self.counts)

    def _stem_readings(self, stem: str) -> dict[tuple[str, ...], float]:
        """log P(stem | tags), for a stem as one morpheme or as a compound: 출판기업 → ncn, ncpa+ncn, ..."""
        readings: dict[tuple[str, ...], float] = {}
        for cut in range(len(stem)):
            before: dict[tuple[str, ...], float] = self._read_stem(stem[:cut]) if cut else {(): 0.0}
            likely = sorted(before, key=lambda tags: before[tags] + log(self._stem_openings[tags] or 1), reverse=True)
            form = stem[cut:]
            for tag in dict.fromkeys([*self._dictionary.tags_of(form), *self._open_tags]):
                for tags in likely[:STEM_BEAM]:
                    if (longer := (*tags, tag)) in self._stem_openings:
                        score = before[tags] + self._dictionary.log_probability(form, tag)
                        readings[longer] = max(score, readings.get(longer, -inf))
        return readings


def _stem_tags(complex_tag: str) -> tuple[str, ...]:
    tags = complex_tag.split("+")
    return tuple(tags[: stem_length(tags)])
