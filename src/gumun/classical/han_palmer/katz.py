"""Tag trigram probabilities with Katz back-off and Good-Turing discounts (appendix B)."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

Gram = tuple[str, ...]
# Katz takes counts above this to be reliable.
LARGEST_DISCOUNTED = 5


def good_turing_discounts(counts: Iterable[int]) -> dict[int, float]:
    """The share of each small count that its n-gram keeps."""
    having = Counter(counts)
    reliable = (LARGEST_DISCOUNTED + 1) * having[LARGEST_DISCOUNTED + 1] / max(having[1], 1)
    discounts = {}
    for count in range(1, LARGEST_DISCOUNTED + 1):
        adjusted = (count + 1) * having[count + 1] / max(having[count], 1)
        share = (adjusted / count - reliable) / (1 - reliable) if reliable < 1 else 0
        # A small treebank has too few n-grams for the estimate; take half a count away instead.
        discounts[count] = share if 0 < share < 1 else 1 - 0.5 / count
    return discounts


class KatzModel:
    """P(last tag | the tags before it), for n-grams of one length."""

    def __init__(self, counts: Mapping[Gram, int]) -> None:
        self._seen: dict[Gram, float] = {}
        self._backoff_weights: dict[Gram, float] = {}
        self._shorter: KatzModel | None = None
        if len(next(iter(counts))) == 1:
            tokens = sum(counts.values())
            self._seen = {gram: count / tokens for gram, count in counts.items()}
            return
        shorter: Counter[Gram] = Counter()
        by_context: defaultdict[Gram, dict[Gram, int]] = defaultdict(dict)
        for gram, count in counts.items():
            shorter[gram[1:]] += count
            by_context[gram[:-1]][gram] = count
        self._shorter = KatzModel(shorter)
        discounts = good_turing_discounts(counts.values())
        for context, grams in by_context.items():
            kept = {gram: count * discounts.get(count, 1) for gram, count in grams.items()}
            total: float = sum(grams.values())
            kept_total = sum(kept.values())
            unseen_below = 1 - sum(self._shorter.probability(gram[1:]) for gram in grams)
            if unseen_below < 1e-9:  # every tag follows this context
                total = kept_total
            else:
                if kept_total == total:  # no count was small, yet an unseen tag must stay possible
                    total += 1
                self._backoff_weights[context] = (1 - kept_total / total) / unseen_below
            self._seen |= {gram: count / total for gram, count in kept.items()}

    def probability(self, gram: Gram) -> float:
        seen = self._seen.get(gram, 0.0)
        if seen or self._shorter is None:
            return seen
        return self._backoff_weights.get(gram[:-1], 1.0) * self._shorter.probability(gram[1:])
