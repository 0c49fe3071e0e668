"""Morphemes with their tags and base forms, from one label a syllable."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from typing import Any

import numpy as np
import torch
from numpy.typing import NDArray
from torch import Tensor, nn
from torch.nn import functional

from gumun.neural.layers import LENGTH_STEP, ChannelDropout, mean_cross_entropy
from gumun.neural.morpheme_search import MorphemeSearch
from gumun.neural.parts import IGNORED, Encoder, Encoding, Head, Vocabulary
from gumun.neural.syllable_labels import COPY, Label, Letter, conditions, label_syllables
from gumun.treebank.morphemes import Morpheme, split_morphemes
from gumun.treebank.sentence import Sentence, Word

CHOICES = 4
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
        labels = [Label.decode(label) for label in vocabulary["labels"]]
        self.index = {label: index for index, label in enumerate(labels)}
        self.search = MorphemeSearch(labels, vocabulary["lexicon"], vocabulary["sequences"])
        self.conditions = np.array([label.condition for label in labels])
        self.misfits = lru_cache(maxsize=1 << 13)(self._misfits)
        self.from_character = nn.Linear(encoder.character_size, size)
        self.from_word = nn.Linear(encoder.word_size, size)
        self.hidden = nn.Linear(size, size)
        self.output = nn.Linear(size, len(labels))
        self.dropout = ChannelDropout(dropout)

    def _misfits(self, character: str) -> NDArray[np.bool_]:
        return ~np.isin(self.conditions, conditions(character))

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
        misfits = self.tensor(np.stack([self.misfits(character) for word in words for character in word.form]))
        scores = self(encoding)[: len(misfits)].float().masked_fill_(misfits, -torch.inf)
        best = scores.topk(min(CHOICES, scores.shape[1]), dim=1)
        gains, labels = best.values.cpu().numpy(), best.indices.cpu().numpy()
        likeliest, end = labels[:, 0].tolist(), 0
        for word in words:
            start, end = end, end + len(word.form)
            morphemes = self.search.familiar(word.form, tuple(likeliest[start:end]))
            if morphemes is None:
                options = zip(gains[start:end].tolist(), labels[start:end].tolist(), strict=True)
                morphemes = self.search.best(word.form, [list(zip(*option, strict=True)) for option in options])
            word.morphemes = morphemes or [Morpheme(word.form, self._commonest_tag(), 0, len(word.form))]

    def _commonest_tag(self) -> str:
        """For a word whose every syllable was labelled as standing for nothing."""
        return Counter(entry.rpartition("/")[2] for entry in sorted(self.search.lexicon)).most_common(1)[0][0]
