"""Morphemes with their tags and base forms, from one label a syllable."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np
from numpy.typing import NDArray

from gumun.neural.features.layout import IGNORED
from gumun.neural.features.syllable_labels import COPY, Label, Letter, label_syllables
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.heads.characters import LARGE_TREEBANK, CharacterHead
from gumun.neural.parts import Encoder
from gumun.neural.predictor.decoders.morpheme_search import learn_stems
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder, SyllableTagDecoder
from gumun.system import Metric
from gumun.treebank.morphemes import Morpheme, split_morphemes
from gumun.treebank.sentence import Sentence, Word

# In millions of taught words, what is seen only a few times is mostly the teacher's slip, and every label costs time.
_WORDS_A_LABEL, _WORDS_AN_ENTRY = 300_000, 1_500_000


def gold_labels(word: Word) -> list[Label] | None:
    return _labels_of(word.form, word.whole_lemma, word.xpos)


@lru_cache(maxsize=1 << 17)
def _labels_of(form: str, lemma: str, xpos: str) -> list[Label] | None:
    morphemes = split_morphemes(lemma, xpos)
    if lemma == "_" != form or any("+" in morpheme.tag for morpheme in morphemes):
        return None
    return label_syllables(form, morphemes)


class MorphemeHead(CharacterHead):
    kind = "morphemes"
    metrics: ClassVar[tuple[Metric, ...]] = ("official", "morphemes")
    goal = "MorphemeF1"
    writes, decoder_class = MorphemeDecoder.writes, MorphemeDecoder
    decoder: MorphemeDecoder
    learns_from_taught = True

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        words = Counter((w.form, w.whole_lemma, w.xpos) for s in sentences for w in s.words)
        counts: Counter[Label] = Counter()
        morphemes: Counter[Morpheme] = Counter()
        sequences: Counter[str] = Counter()
        for (form, lemma, xpos), count in words.items():
            for label in _labels_of(form, lemma, xpos) or ():
                counts[label] += count
            analysis = split_morphemes(lemma, xpos)
            morphemes.update(dict.fromkeys(analysis, count))
            sequences["+".join(morpheme.tag for morpheme in analysis)] += count
        if not counts:
            return None
        total = words.total()
        rarest = max(2, total // _WORDS_A_LABEL) if total >= LARGE_TREEBANK else 1
        labels = {label for label, count in counts.items() if count >= rarest}
        # Every tag can start on any character, so that every word has an analysis.
        labels |= {Label("", (Letter(COPY, letter.tag, True),)) for label in counts for letter in label.letters}
        return {
            "labels": sorted(label.encode() for label in labels),
            "lexicon": sorted({str(m) for m, count in morphemes.items() if count > total // _WORDS_AN_ENTRY}),
            "sequences": sorted(tags for tags, count in sequences.items() if count > total // _WORDS_AN_ENTRY),
            "stems": learn_stems(morphemes, total),
        }

    def __init__(self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, size: int, dropout: float) -> None:
        super().__init__(len(vocabulary["labels"]), encoder, weight, size, dropout)
        self.decoder = self.decoder_class(vocabulary)
        self.index = {label: index for index, label in enumerate(self.decoder.labels)}

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        targets: list[int] = []
        for word in sentence.words:
            labels = gold_labels(word)
            targets += [self.index.get(label, IGNORED) for label in labels] if labels else [IGNORED] * len(word.form)
        return np.array(targets, np.int32)


class SyllableXposHead(MorphemeHead):
    """The tags of the morphemes alone, for a treebank whose LEMMA is something else, such as the stem."""

    kind = "syllable_xpos"
    metrics = ("official",)
    goal = "XPOS"
    writes, decoder_class = SyllableTagDecoder.writes, SyllableTagDecoder
