import numpy as np
import pytest

from gumun.neural.predictor.batch import Batch


@pytest.fixture(scope="session")
def decoded():
    """The sentences as a decoder fills them from these scores, [characters of all forms, labels]."""

    def decode(decoder, sentences, scores):
        batch = Batch.of(sentences)
        decoder.decode(batch, lambda rows, labels: scores[np.ix_(rows, labels)])
        return batch.as_sentences()

    return decode
