from collections import Counter
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.classical.han_palmer.katz import KatzModel, good_turing_discounts
from gumun.classical.han_palmer.trigram import END, START, TrigramTagger

tags = st.sampled_from("NVAP")
tagged_sentences = st.lists(st.lists(st.tuples(st.sampled_from("가나다"), tags), min_size=1, max_size=5), min_size=1)


def test_discounts_follow_katz_formula():
    having = {1: 100, 2: 40, 3: 20, 4: 12, 5: 8, 6: 5}
    discounts = good_turing_discounts(Counter(having).elements())
    assert discounts[1] == pytest.approx((2 * 40 / 100 - 0.3) / 0.7)
    assert discounts[2] == pytest.approx((3 * 20 / 40 / 2 - 0.3) / 0.7)


@given(st.dictionaries(st.tuples(tags, tags, tags), st.integers(1, 9), min_size=1))
def test_every_context_has_a_distribution_without_zeros(counts):
    model = KatzModel(counts)
    for context in product("NVAP", repeat=2):
        probabilities = [model.probability((*context, tag)) for tag in {gram[2] for gram in counts}]
        assert sum(probabilities) == pytest.approx(1)
        assert min(probabilities) > 0


@given(tagged_sentences, st.lists(st.sampled_from("가나다라"), max_size=4))
def test_viterbi_finds_the_best_of_all_paths(sentences, words):
    tagger = TrigramTagger.learn(sentences)
    lattice = [tagger.candidates(word) for word in words]

    def score(path):
        padded = [START, START, *path, END]
        emissions = sum(candidates[tag] for candidates, tag in zip(lattice, path, strict=True))
        return emissions + sum(map(tagger.transition, padded, padded[1:], padded[2:]))

    assert score(tagger.tag(words)) == pytest.approx(max(map(score, product(*lattice))))


def test_a_suffix_tells_the_tag_of_an_unknown_word():
    words = [("먹었다", "V"), ("잡았다", "V"), ("보았다", "V"), ("책을", "N"), ("밥을", "N"), ("물을", "N")]
    tagger = TrigramTagger.learn([[word] for word in words])
    assert [tagger.tag([word]) for word in ("잊었다", "꽃을")] == [["V"], ["N"]]
    assert tagger.tag(["잊었다"], unknown_tag="N") == ["N"]
