"""The strings that have a row in a part's weights."""

from collections import Counter
from collections.abc import Iterable, Sequence

# Named lists of strings, stored as JSON. An item's place in its list is its row in the weights.
Vocabulary = dict[str, list[str]]


def index_of(items: Sequence[str], first: int = 0) -> dict[str, int]:
    return dict(zip(items, range(first, first + len(items)), strict=True))


def frequent(items: Iterable[str], min_count: int) -> list[str]:
    return sorted(item for item, count in Counter(items).items() if count >= min_count)
