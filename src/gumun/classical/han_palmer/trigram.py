"""The trigram tagger of appendix B. It runs twice: over five word classes, then over complex tags."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from math import log
from typing import Any, Self

import numpy as np

from gumun.classical.han_palmer.katz import Gram, KatzModel

START, END = "<bos>", "<eos>"
# A word's possible tags, each with log P(word | tag) up to a constant of the word.
Candidates = Mapping[str, float]
MOST_GUESSES = 6
LONGEST_SUFFIX = 3
# How many words' worth of weight the more general estimate gets beside an affix's own counts.
SUFFIX_PRIOR = 4.0
PREFIX_PRIOR = 30.0


class TrigramTagger:
    def __init__(self, lexicon: Mapping[str, Mapping[str, int]], trigrams: Mapping[Gram, int]) -> None:
        self.lexicon = lexicon
        self._trigrams = trigrams
        self._transitions = KatzModel(trigrams)
        self._tag_counts: Counter[str] = Counter()
        for tags in lexicon.values():
            self._tag_counts.update(tags)
        self.guess = lru_cache(1 << 16)(UnseenWords(lexicon, self._tag_counts).guess)

    @classmethod
    def learn(cls, sentences: Iterable[Sequence[tuple[str, str]]]) -> Self:
        lexicon: defaultdict[str, Counter[str]] = defaultdict(Counter)
        trigrams: Counter[Gram] = Counter()
        for sentence in sentences:
            for word, tag in sentence:
                lexicon[word][tag] += 1
            tags = [START, START, *[tag for _, tag in sentence], END]
            trigrams.update(zip(tags, tags[1:], tags[2:], strict=False))
        return cls(dict(lexicon), trigrams)

    def to_record(self) -> dict[str, Any]:
        return {"lexicon": self.lexicon, "trigrams": [[*gram, count] for gram, count in self._trigrams.items()]}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> Self:
        if not record["trigrams"]:
            raise ValueError("no trigrams")
        return cls(record["lexicon"], {(a, b, c): count for a, b, c, count in record["trigrams"]})

    def candidates(self, word: str, unknown_tag: str | None = None) -> Candidates:
        """An unknown word gets `unknown_tag`, or without one the tags that its suffix and prefix suggest."""
        if word in self.lexicon:
            return {tag: log(count / self._tag_counts[tag]) for tag, count in self.lexicon[word].items()}
        return {unknown_tag: 0.0} if unknown_tag else self.guess(word)

    def tag(self, words: Sequence[str], unknown_tag: str | None = None) -> list[str]:
        return self.best_path([self.candidates(word, unknown_tag) for word in words])

    def transition(self, first: str, second: str, third: str) -> float:
        # A default tag may be missing from a tiny treebank.
        return log(self._transitions.probability((first, second, third)) or 1e-12)

    def best_path(self, lattice: Sequence[Candidates]) -> list[str]:
        """Viterbi's algorithm for equation 7."""
        scores = {(START, START): 0.0}
        back: list[dict[tuple[str, str], tuple[str, str]]] = []
        for candidates in [*lattice, {END: 0.0}]:
            reached: dict[tuple[str, str], float] = {}
            back.append({})
            for state, so_far in scores.items():
                for tag, emission in candidates.items():
                    score, following = so_far + emission + self.transition(*state, tag), (state[1], tag)
                    if following not in reached or score > reached[following]:
                        reached[following], back[-1][following] = score, state
            scores = reached
        state = max(scores, key=scores.__getitem__)
        path = []
        for pointers in reversed(back[1:]):
            state = pointers[state]
            path.append(state[1])
        return path[::-1]


def singletons(lexicon: Mapping[str, Mapping[str, int]]) -> list[tuple[str, str]]:
    """The words seen once stand in for those never seen; all words do if there is no such word."""
    pairs = [(word, tag) for word, tags in lexicon.items() for tag in tags]
    return [(word, tag) for word, tag in pairs if sum(lexicon[word].values()) == 1] or pairs


class UnseenWords:
    """P(<unseen> | tag) P(suffix | tag) P(prefix | tag), after Weischedel et al., estimated on singletons."""

    def __init__(self, lexicon: Mapping[str, Mapping[str, int]], tag_counts: Mapping[str, int]) -> None:
        rare = singletons(lexicon)
        unseen = Counter(tag for _, tag in rare)
        self._tags = list(unseen)
        self._prior = np.array(list(unseen.values())) / len(rare)
        self._log_tag_counts = np.log([tag_counts[tag] for tag in unseen])
        index = {tag: i for i, tag in enumerate(unseen)}
        self._by_suffix: defaultdict[str, list[int]] = defaultdict(list)
        self._by_prefix: defaultdict[str, list[int]] = defaultdict(list)
        for word, tag in rare:
            self._by_prefix[word[:1]].append(index[tag])
            for suffix in _suffixes(word):
                self._by_suffix[suffix].append(index[tag])

    def guess(self, word: str) -> Candidates:
        posterior = self._prior
        for suffix in _suffixes(word):
            posterior = self._refine(posterior, self._by_suffix.get(suffix), SUFFIX_PRIOR)
        posterior = posterior * self._refine(self._prior, self._by_prefix.get(word[:1]), PREFIX_PRIOR) / self._prior
        best = np.argsort(-posterior, kind="stable")[:MOST_GUESSES]
        return {self._tags[i]: log(posterior[i]) - self._log_tag_counts[i] for i in best}

    @staticmethod
    def _refine(general: np.ndarray, observed: list[int] | None, weight: float) -> np.ndarray:
        if not observed:
            return general
        return (np.bincount(observed, minlength=len(general)) + weight * general) / (len(observed) + weight)


def _suffixes(word: str) -> list[str]:
    return [word[-length:] for length in range(1, min(LONGEST_SUFFIX, len(word)) + 1)]
