"""Morphemes with their tags and base forms, from one label a syllable."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.features.layout import IGNORED, LENGTH_STEP
from gumun.neural.features.vocabulary import Vocabulary
from gumun.neural.layers import ChannelDropout, mean_cross_entropy
from gumun.neural.parts import Encoder, Encoding, Head
from gumun.neural.readout.morphemes import MorphemeReadout
from gumun.neural.syllable_labels import COPY, Label, Letter, label_syllables
from gumun.treebank.morphemes import split_morphemes
from gumun.treebank.sentence import Sentence, Word

# Above this many words, a label that occurs once is taken for a slip of annotation.
_LARGE_TREEBANK = 20_000


def _gold_labels(word: Word) -> list[Label] | None:
    return _labels_of(word.form, word.get_misc("OrigLemma") or word.lemma, word.xpos)


@lru_cache(maxsize=1 << 17)
def _labels_of(form: str, lemma: str, xpos: str) -> list[Label] | None:
    morphemes = split_morphemes(lemma, xpos)
    if lemma == "_" != form or any("+" in morpheme.tag for morpheme in morphemes):
        return None
    return label_syllables(form, morphemes)


class MorphemeHead(Head):
    kind = "morphemes"
    metrics = ("official", "morphemes")
    goal = "MorphemeF1"

    @classmethod
    def learn_vocabulary(cls, sentences: Sequence[Sentence], settings: Mapping[str, Any]) -> Vocabulary | None:
        words = [word for sentence in sentences for word in sentence.words]
        counts = Counter(label for word in words for label in _gold_labels(word) or ())
        if not counts:
            return None
        labels = {label for label, count in counts.items() if count > 1 or len(words) < _LARGE_TREEBANK}
        # Every tag can start on any character, so that every word has an analysis.
        labels |= {Label("", (Letter(COPY, letter.tag, True),)) for label in counts for letter in label.letters}
        analyses = [split_morphemes(*pair) for pair in {(w.get_misc("OrigLemma") or w.lemma, w.xpos) for w in words}]
        return {
            "labels": sorted(label.encode() for label in labels),
            "lexicon": sorted({str(morpheme) for analysis in analyses for morpheme in analysis}),
            "sequences": sorted({"+".join(morpheme.tag for morpheme in analysis) for analysis in analyses}),
        }

    def __init__(self, vocabulary: Vocabulary, encoder: Encoder, *, weight: float, size: int, dropout: float) -> None:
        super().__init__()
        self.weight = weight
        self.readout = MorphemeReadout(vocabulary)
        labels = self.readout.labels
        self.index = {label: index for index, label in enumerate(labels)}
        self.from_character = nn.Linear(encoder.character_size, size)
        self.from_word = nn.Linear(encoder.word_size, size)
        self.hidden = nn.Linear(size, size)
        self.output = nn.Linear(size, len(labels))
        self.dropout = ChannelDropout(dropout)

    def prepare(self, sentence: Sentence) -> NDArray[np.int32]:
        targets: list[int] = []
        for word in sentence.words:
            labels = _gold_labels(word)
            targets += [self.index.get(label, IGNORED) for label in labels] if labels else [IGNORED] * len(word.form)
        return np.array(targets, np.int32)

    def forward(self, encoding: Encoding) -> Tensor:
        """[characters rounded up to LENGTH_STEP, labels]"""
        spare = -len(encoding.characters) % LENGTH_STEP
        characters = functional.pad(encoding.characters, (0, 0, 0, spare))
        context = self.from_word(self.dropout(encoding.words)).flatten(0, 1)
        context = context.index_select(0, functional.pad(encoding.word_of_character, (0, spare)))
        states = functional.relu(self.from_character(self.dropout(characters)) + context)
        return self.output(self.dropout(states + functional.relu(self.hidden(states))))

    def loss(self, encoding: Encoding, targets: Sequence[NDArray[np.int32]]) -> Tensor:
        scores, gold = self(encoding), self.tensor(np.concatenate(targets)).long()
        gold = functional.pad(gold, (0, len(scores) - len(gold)), value=IGNORED)
        # By word, so that this task weighs as much as the others.
        return mean_cross_entropy(scores, gold) * len(encoding.characters) / encoding.mask.sum()

    def annotate(self, encoding: Encoding, sentences: Sequence[Sentence]) -> None:
        words = [word for sentence in sentences for word in sentence.words]
        self.readout.annotate(words, self(encoding)[: len(encoding.characters)].float().cpu().numpy())
