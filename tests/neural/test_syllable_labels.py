import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.neural.features.syllable_labels import COPY, Label, Letter, conditions, label_syllables
from gumun.neural.predictor.decoders.morpheme_search import MorphemeSearch
from gumun.treebank.morphemes import Morpheme


def analysis(text):
    return [Morpheme(*morpheme.split("/")) for morpheme in text.split("+")]


@pytest.mark.parametrize(
    ("form", "morphemes", "spans"),
    [
        ("산", "사/pvg+ㄴ/etm", ["산", "산"]),
        ("했다", "하/pvg+었/ep+다/ef", ["했", "했", "다"]),
        ("가까운", "가깝/paa+ㄴ/etm", ["가까", "운"]),
        ("나무다", "나무/ncn+이/jp+다/ef", ["나무", "다", "다"]),
        ("서울입니다", "서울/nq+이/jp+ㅂ니다/ef", ["서울", "입", "입니다"]),
    ],
)
def test_each_morpheme_knows_its_syllables(read_labels, form, morphemes, spans):
    read = read_labels(form, label_syllables(form, analysis(morphemes)))
    assert "+".join(map(str, read)) == morphemes
    assert [form[morpheme.start : morpheme.end] for morpheme in read] == spans


def test_a_label_serves_syllables_that_it_was_not_learned_from(read_labels):
    labels = label_syllables("산", analysis("사/pvg+ㄴ/etm"))
    assert [str(morpheme) for morpheme in read_labels("뛴", labels)] == ["뛰/pvg", "ㄴ/etm"]
    assert labels[0].condition in conditions("뛴") and labels[0].condition not in conditions("뛸")


@given(
    st.text("가간했하^a", min_size=1, max_size=5),
    st.lists(st.text("가간하었ㄴ^a", min_size=1, max_size=2), min_size=1, max_size=2),
)
def test_labels_fit_their_syllables_and_give_the_morphemes_back(read_labels, form, bases):
    labels = [Label.decode(label.encode()) for label in label_syllables(form, [Morpheme(base, "t") for base in bases])]
    assert all(label.condition in conditions(character) for character, label in zip(form, labels, strict=True))
    assert [morpheme.form for morpheme in read_labels(form, labels)] == bases


def test_the_search_keeps_one_tag_through_a_morpheme():
    labels = [Label("", (Letter(COPY, tag, starts),)) for tag in ("ncn", "nq") for starts in (True, False)]
    ranked, gains = np.array([[0, 2], [3, 1]]), np.array([[0, -0.2], [0, -2.3]], np.float32)
    search = MorphemeSearch(labels, [], [], [])
    assert search.speller.morphemes(search.analyse(["서울"], ranked, gains)[0], [0]) == [[Morpheme("서울", "nq", 0, 2)]]
