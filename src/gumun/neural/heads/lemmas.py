"""LEMMA in any language, from one edit a character."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.layout import IGNORED
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.heads.characters import LARGE_TREEBANK, CharacterHead
from gumun.neural.parts import Encoder
from gumun.neural.predictor.decoders.lemma_edits import COPY, find_edits
from gumun.neural.predictor.decoders.lemmas import LemmaDecoder, pattern_of
from gumun.treebank.sentence import Sentence


def _has_lemmas(sentence: Sentence) -> bool:
    return any(word.lemma != "_" for word in sentence.words)


class LemmaHead(CharacterHead):
    kind = "lemma"
    goal = "Lemmas"
    writes = LemmaDecoder.writes
    decoder: LemmaDecoder

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        pairs = Counter((word.form, word.lemma) for s in filter(_has_lemmas, sentences) for word in s.words)
        if not pairs:
            return None
        edits = {pair: find_edits(*pair) or () for pair in pairs}
        counts = Counter(edit for pair in pairs.elements() for edit in edits[pair])
        labels = {edit for edit, count in counts.items() if count > 1 or pairs.total() < LARGE_TREEBANK} | {COPY}
        return {
            "labels": sorted(edit.encode() for edit in labels),
            "patterns": sorted(set(map(pattern_of, edits.values()))),
            "pairs": sorted(map("\t".join, pairs)),
        }

    def __init__(self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, size: int, dropout: float) -> None:
        super().__init__(len(vocabulary["labels"]), encoder, weight, size, dropout)
        self.decoder = LemmaDecoder(vocabulary)

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        targets: list[int] = []
        annotated = _has_lemmas(sentence)
        for word in sentence.words:
            edits = annotated and find_edits(word.form, word.lemma)
            targets += (
                [self.decoder.index.get(edit, IGNORED) for edit in edits] if edits else [IGNORED] * len(word.form)
            )
        return np.array(targets, np.int32)
