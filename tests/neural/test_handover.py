"""Encodings that are kept from the search for sentence ends to the parse."""

import numpy as np
import pytest

import gumun
from gumun.neural.engines.fast import kept_encodings as handover
from gumun.neural.engines.fast.kept_encodings import Handover

SENTENCES = [["비가", "온다", "."], ["약국", "어디"], ["가까운", "병원까지", "거리는", "얼마나", "되나"], ["응"]]


@pytest.fixture(scope="module")
def encode():
    return gumun.load("kaist").system.encoder.encode_forms


def flat(sentences):
    return [form for forms in sentences for form in forms], list(map(len, sentences))


def counted(encode):
    read = []

    def counting(forms, counts):
        read.extend(forms)
        return encode(forms, counts)

    return Handover(counting), read


@pytest.mark.parametrize("kept", [[], [2, 0], [0, 1, 2, 3], [1, 1]])
def test_only_the_new_sentences_are_encoded_and_the_result_is_the_same(encode, kept):
    store, read = counted(encode)
    if kept:
        store.encode_and_keep([SENTENCES[at] for at in kept])
    read.clear()
    found, wanted = store.encode_forms(*flat(SENTENCES)), encode(*flat(SENTENCES))
    assert read == flat([forms for at, forms in enumerate(SENTENCES) if at not in kept])[0]
    assert np.array_equal(found.words[found.mask], wanted.words[wanted.mask])
    assert all(map(np.array_equal, found[1:], wanted[1:]))


def test_the_oldest_make_room(encode, monkeypatch):
    monkeypatch.setattr(handover, "_MOST_WORDS", 6)
    store, read = counted(encode)
    store.encode_and_keep(SENTENCES)
    read.clear()
    store.encode_forms(*flat(SENTENCES))
    assert read == flat(SENTENCES[:2])[0]
