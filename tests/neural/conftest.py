import numpy as np
import pytest

from gumun.korean.hangul import join_syllable, split_syllable
from gumun.neural.features.syllable_labels import COPY
from gumun.neural.predictor.batch import Batch
from gumun.treebank.morphemes import Morpheme


@pytest.fixture(scope="session")
def decoded():
    """The sentences as a decoder fills them from these scores, [characters of all forms, labels]."""

    def decode(decoder, sentences, scores):
        batch = Batch.of(sentences)
        decoder.decode(batch, lambda rows, labels: scores[np.ix_(rows, labels)])
        return batch.as_sentences()

    return decode


def _read_labels(form, labels):
    """The morphemes that the labels spell, with their spans in the form. Two may share a syllable."""
    found = []
    base, open_tag, start, end = "", "", 0, 0
    for at, character in enumerate(form):
        for spelling, tag, starts in labels[at].letters:
            letter = _respell(character, spelling)
            if not base:
                base, open_tag = letter, tag
            elif starts:
                found.append(Morpheme(base, open_tag, start, end))
                base, open_tag, start = letter, tag, at
            else:
                base += letter
            end = at + 1
        end = at + 1
    return [*found, Morpheme(base, open_tag, start, end)] if base else []


def _respell(character, spelling):
    if spelling == COPY:
        return character
    if len(spelling) == 1:
        return spelling
    onset, vowel, _ = split_syllable(character)
    return join_syllable(onset, vowel if spelling[1] == "=" else spelling[1], spelling[2:])


@pytest.fixture(scope="session")
def read_labels():
    """One word at a time, and independent of the decoder's arrays."""
    return _read_labels
