"""From the edit scores of each character to the lemma of each word."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, groupby

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.predictor.batch import BATCH_WORDS, Batch
from gumun.neural.predictor.decoders.characters import CharacterDecoder, Scorer
from gumun.neural.predictor.decoders.lemma_edits import COPY, DROP, Edit, find_edits
from gumun.treebank.sentence import Word

BEAM = 8
CHOICES = 4
# In nats. An edit less likely than the best by MARGIN is not tried, and counts as that unlikely in a seen lemma.
MARGIN = 8.0
UNKNOWN_LEMMA_COST = 2.0
UNKNOWN_PATTERN_COST = 4.0
UNKNOWN_PAIR_COST = 4.0
OTHER_STEM_COST = 4.0

Choices = Sequence[tuple[float, Edit]]  # for one character, best first
Path = tuple[float, str, tuple[Edit, ...]]  # its score, the lemma so far, and its edits


def pattern_of(edits: Iterable[Edit]) -> str:
    """The edits with each run as one: copy, then drop, is the pattern of every plain suffix."""
    return "\t".join(edit.encode() for edit, _ in groupby(edits))


class LemmaDecoder(CharacterDecoder):
    """Prefers the lemmas that training gave the same form, then known lemmas and known patterns of edits."""

    writes = ("lemma",)

    def __init__(self, vocabulary: Vocabulary) -> None:
        self.vocabulary = vocabulary
        self.labels = [Edit.decode(label) for label in vocabulary["labels"]]
        self.index = {edit: index for index, edit in enumerate(self.labels)}
        self.patterns = frozenset(vocabulary["patterns"])
        self.seen: dict[str, list[str]] = {}
        for form, _, lemma in (pair.partition("\t") for pair in vocabulary["pairs"]):
            self.seen.setdefault(form, []).append(lemma)
        self.lemmas = frozenset(lemma for lemmas in self.seen.values() for lemma in lemmas)

    def decode(self, batch: Batch, score: Scorer) -> None:
        words = batch.words(0, batch.firsts[-1])
        lemmas: list[str] = []
        starts = list(accumulate(map(len, batch["form"]), initial=0))
        for first in range(0, len(words), BATCH_WORDS):  # all of their scores at once would take much memory
            own = words[first : first + BATCH_WORDS]
            characters = np.arange(starts[first], starts[first + len(own)])
            lemmas += self._lemmas(own, score(characters, np.arange(len(self.labels))))
        batch.set_morphemes([None] * len(words), lemmas, batch["xpos"])

    def _lemmas(self, words: Sequence[Word], scores: NDArray[np.float32]) -> Iterator[str]:
        """`scores` are [characters of all forms, labels]."""
        scores = np.maximum(scores - scores.max(axis=1, keepdims=True), -MARGIN)
        ranked = np.argsort(-scores, axis=1, kind="stable")[:, :CHOICES]
        gains = np.take_along_axis(scores, ranked, axis=1).tolist()
        choices = [
            [(gain, self.labels[label]) for gain, label in zip(*row, strict=True) if gain > -MARGIN]
            for row in zip(gains, ranked.tolist(), strict=True)
        ]
        end = 0
        for word in words:
            start, end = end, end + len(word.form)
            # Where the tagger found 춥+었+다, the lemma is likelier to be 춥 than 추.
            stems = list(accumulate(morpheme.form for morpheme in word.morphemes)) if word.located_morphemes else []
            yield self._best(word.form, stems, choices[start:end], scores[start:end])

    def _best(self, form: str, stems: Sequence[str], choices: Sequence[Choices], scores: NDArray[np.float32]) -> str:
        seen, best_edits = self.seen.get(form, ()), [options[0][1] for options in choices]
        pieces = [piece for piece in map(Edit.apply, best_edits, form) if piece is not None]
        likeliest = "".join(pieces) or "_"

        def cost(lemma: str, edits: Iterable[Edit]) -> float:
            if lemma in seen:
                return 0
            if lemma == "_" != form:  # it would fit any word, so only the network's first choice may give it
                return 0 if likeliest == "_" in self.lemmas and not seen else np.inf
            if lemma != lemma.strip():
                return np.inf
            return (
                UNKNOWN_PAIR_COST * bool(seen)
                + UNKNOWN_LEMMA_COST * (lemma not in self.lemmas)
                + UNKNOWN_PATTERN_COST * (lemma not in stems and pattern_of(edits) not in self.patterns)
                + OTHER_STEM_COST * (bool(stems) and lemma not in stems)
            )

        if len(pieces) == len(form) and not cost(likeliest, best_edits):
            return likeliest
        paths = _search(form, choices)
        paths += [self._path(form, lemma, scores, 0) for lemma in seen]
        paths += [self._path(form, lemma, scores, -MARGIN / 2) for lemma in stems]
        return max((score - cost(lemma or "_", edits), lemma or "_") for score, lemma, edits in paths)[1]

    def _path(self, form: str, lemma: str, scores: NDArray[np.float32], unlabelled: float) -> Path:
        """An edit that is too rare to have a label scores `unlabelled`."""
        edits = find_edits(form, lemma) or ()
        gains = [float(scores[at, self.index[e]]) if e in self.index else unlabelled for at, e in enumerate(edits)]
        return sum(gains) if edits else unlabelled, lemma, edits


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
