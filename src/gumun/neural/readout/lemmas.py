"""From the edit scores of each character to the lemma of each word."""

from collections.abc import Iterable, Sequence
from itertools import accumulate, groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.readout.lemma_edits import COPY, DROP, Edit, find_edits
from gumun.treebank.sentence import Word

BEAM = 8
CHOICES = 4
# In nats. An edit less likely than the best by MARGIN is not tried, and counts as that unlikely in a seen lemma.
MARGIN = 8.0
UNKNOWN_LEMMA_COST = 2.0
UNKNOWN_PATTERN_COST = 4.0
UNKNOWN_PAIR_COST = 4.0

Choices = Sequence[tuple[float, Edit]]  # for one character, best first
Path = tuple[float, str, tuple[Edit, ...]]  # its score, the lemma so far, and its edits


def pattern_of(edits: Iterable[Edit]) -> str:
    """The edits with each run as one: copy, then drop, is the pattern of every plain suffix."""
    return "\t".join(edit.encode() for edit, _ in groupby(edits))


class LemmaReadout:
    """Prefers the lemmas that training gave the same form, then known lemmas and known patterns of edits."""

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.labels = [Edit.decode(label) for label in vocabulary["labels"]]
        self.index = {edit: index for index, edit in enumerate(self.labels)}
        self.patterns = frozenset(vocabulary["patterns"])
        self.seen: dict[str, list[str]] = {}
        for form, _, lemma in (pair.partition("\t") for pair in vocabulary["pairs"]):
            self.seen.setdefault(form, []).append(lemma)
        self.lemmas = frozenset(lemma for lemmas in self.seen.values() for lemma in lemmas)

    def annotate(self, words: Sequence[Word], scores: NDArray[np.float32]) -> None:
        for word, lemma in zip(words, self.read([word.form for word in words], scores), strict=True):
            word.set_morphemes(None, lemma, word.xpos)

    def read(self, forms: Sequence[str], scores: NDArray[np.float32]) -> list[str]:
        """`scores` are [characters of all forms, labels]."""
        scores = np.maximum(scores - scores.max(axis=1, keepdims=True), -MARGIN)
        ranked = np.argsort(-scores, axis=1, kind="stable")[:, :CHOICES]
        gains = np.take_along_axis(scores, ranked, axis=1).tolist()
        choices = [
            [(gain, self.labels[label]) for gain, label in zip(*row, strict=True) if gain > -MARGIN]
            for row in zip(gains, ranked.tolist(), strict=True)
        ]
        spans = pairwise(accumulate(map(len, forms), initial=0))
        return [self._best(form, choices[a:b], scores[a:b]) for form, (a, b) in zip(forms, spans, strict=True)]

    def _best(self, form: str, choices: Sequence[Choices], scores: NDArray[np.float32]) -> str:
        seen, edits = self.seen.get(form, ()), tuple(options[0][1] for options in choices)
        pieces = [piece for piece in map(Edit.apply, edits, form) if piece is not None]
        likeliest = "".join(pieces) or "_"
        expected = likeliest in seen if seen else likeliest in self.lemmas and pattern_of(edits) in self.patterns
        if expected and len(pieces) == len(form):  # nothing costs less
            return likeliest
        found = [(self._with_costs(path), path[1] or "_") for path in _search(form, choices)]
        return max(found + [(self._score(form, lemma, scores), lemma) for lemma in seen])[1]

    def _with_costs(self, path: Path) -> float:
        score, lemma, edits = path
        score -= UNKNOWN_PAIR_COST + UNKNOWN_PATTERN_COST * (pattern_of(edits) not in self.patterns)
        if (lemma or "_") in self.lemmas:
            return score
        # A column of CoNLL-U neither starts nor ends with a space, and is empty only where the treebank's were.
        return score - UNKNOWN_LEMMA_COST if lemma and lemma == lemma.strip() else -np.inf

    def _score(self, form: str, lemma: str, scores: NDArray[np.float32]) -> float:
        """An edit that is too rare to have a label tells nothing against the lemma."""
        edits = enumerate(find_edits(form, lemma) or ())
        return sum(float(scores[at, self.index[edit]]) for at, edit in edits if edit in self.index)


def _search(form: str, choices: Sequence[Choices]) -> list[Path]:
    beam: list[Path] = [(0.0, "", ())]
    for character, options in zip(form, choices, strict=True):
        pieces = [(gain, piece, edit) for gain, edit in options if (piece := edit.apply(character)) is not None]
        grown = [
            (score + gain, lemma + piece, (*edits, edit))
            for gain, piece, edit in pieces or [(-MARGIN, character, COPY), (-MARGIN, "", DROP)]
            for score, lemma, edits in beam
        ]
        beam = sorted(grown, reverse=True)[:BEAM]
    return [*beam, (-MARGIN * (len(form) + 1), form, (COPY,))]  # so that every word has a lemma
