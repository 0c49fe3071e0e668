"""From the likely labels of each syllable to the best analysis of a word."""

import math
from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter

from gumun.neural.syllable_labels import Label, read_labels
from gumun.treebank.morphemes import Morpheme

BEAM = 6
# In nats. A label less likely than the best by MARGIN is not tried.
MARGIN = 5.0
BROKEN_MORPHEME_COST = 20.0
UNKNOWN_MORPHEME_COST = 1.0
UNKNOWN_SEQUENCE_COST = 1.0

Choices = Sequence[tuple[float, int]]  # (log-probability, label) for one syllable, best first


class MorphemeSearch:
    """Keeps one tag through each morpheme, and prefers the morphemes and tag sequences of the training data."""

    def __init__(self, labels: Sequence[Label], lexicon: Sequence[str], sequences: Sequence[str]) -> None:
        self.labels = labels
        self.lexicon, self.sequences = frozenset(lexicon), frozenset(sequences)
        self.read = lru_cache(maxsize=1 << 13)(self._read)

    def _read(self, form: str, path: tuple[int, ...]) -> tuple[list[Morpheme], float]:
        """The morphemes that the labels spell, and how strange they are."""
        morphemes = read_labels(form, [self.labels[label] for label in path])
        unknown = sum([f"{base}/{tag}" not in self.lexicon for base, tag, _, _ in morphemes])
        sequence = "+".join([morpheme.tag for morpheme in morphemes])
        return morphemes, UNKNOWN_MORPHEME_COST * unknown + UNKNOWN_SEQUENCE_COST * (sequence not in self.sequences)

    def best(self, form: str, choices: Sequence[Choices]) -> list[Morpheme]:
        beam: list[tuple[float, tuple[int, ...], str | None]] = [(0.0, (), None)]  # score, labels, the open tag
        for options in choices:
            grown = []
            for gain, label in options:
                if gain < options[0][0] - MARGIN:
                    break
                letters = self.labels[label].letters
                for score, path, tag in beam:
                    broken = bool(letters) and not letters[0].starts and letters[0].tag != tag
                    total = score + gain - BROKEN_MORPHEME_COST * broken
                    grown.append((total, (*path, label), letters[-1].tag if letters else tag))
            beam = grown if len(grown) == 1 else sorted(grown, key=itemgetter(0), reverse=True)[:BEAM]
        best: tuple[float, list[Morpheme]] = (-math.inf, [])
        for score, path, _ in beam:
            if score <= best[0]:  # strangeness only lowers a score
                break
            morphemes, strangeness = self.read(form, path)
            if (total := score - strangeness) > best[0]:
                best = (total, morphemes)
        return best[1]
