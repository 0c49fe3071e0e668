"""Encodings that are kept from the search for sentence ends to the parse."""

import numpy as np
import pytest

import gumun
from gumun.neural.engines.fast import kept_encodings
from gumun.neural.engines.fast.kept_encodings import KeptEncodings
from gumun.neural.predictor.batch import Batch

SENTENCES = [["비가", "온다", "."], ["약국", "어디"], ["가까운", "병원까지", "거리는", "얼마나", "되나"], ["응"]]


@pytest.fixture(scope="module")
def encode():
    return gumun.load("kaist").system.model.engine.encoder.encode


def counted(encode):
    read = []

    def counting(batch):
        read.extend(batch["form"])
        return encode(batch)

    return KeptEncodings(counting), read


@pytest.mark.parametrize("kept", [[], [2, 0], [0, 1, 2, 3], [1, 1]])
def test_only_the_new_sentences_are_encoded_and_the_result_is_the_same(encode, kept):
    store, read = counted(encode)
    if kept:
        store.encode(Batch.of_forms([SENTENCES[at] for at in kept]), keep=True)
    read.clear()
    found, wanted = store.encode(Batch.of_forms(SENTENCES)), encode(Batch.of_forms(SENTENCES))
    assert read == Batch.of_forms([forms for at, forms in enumerate(SENTENCES) if at not in kept])["form"]
    assert np.array_equal(found.words[found.mask], wanted.words[wanted.mask])
    assert all(map(np.array_equal, found[1:], wanted[1:]))


def test_the_oldest_make_room(encode, monkeypatch):
    monkeypatch.setattr(kept_encodings, "_MOST_WORDS", 6)
    store, read = counted(encode)
    store.encode(Batch.of_forms(SENTENCES), keep=True)
    read.clear()
    store.encode(Batch.of_forms(SENTENCES))
    assert read == Batch.of_forms(SENTENCES[:2])["form"]


def test_sentences_are_encoded_once_for_all_schemes_and_then_forgotten(encode):
    store, read = counted(encode)
    with store.remembering():
        for sentences in (SENTENCES, SENTENCES[::-1], SENTENCES[1:]):
            store.encode(Batch.of_forms(sentences))
    store.encode(Batch.of_forms(SENTENCES))
    assert read == Batch.of_forms(SENTENCES * 2)["form"]
