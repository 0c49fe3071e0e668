"""The vectorised readers, each against the plain way to do its job."""

import itertools

import numpy as np
import torch
from hypothesis import given
from hypothesis import strategies as st

from gumun.neural.features.words import WordReader, learn_words
from gumun.neural.heads.second_order import SecondOrder
from gumun.neural.readout.arcs import MEAN_FIELD_ROUNDS
from gumun.neural.readout.morphemes import MorphemeReadout
from gumun.neural.syllable_labels import COPY, Label, Letter
from gumun.treebank.sentence import Word

forms = st.lists(st.text("가방을<>=😀", min_size=1, max_size=5), min_size=1, max_size=8)


@given(known=forms, new=forms)
def test_a_word_gets_the_rows_of_its_own_pieces(known, new):
    vocabulary = learn_words([Word(1, form) for form in known], 1, False)
    features = WordReader(vocabulary, False).read([Word(1, form) for form in new])

    def rows(table, items):
        return [vocabulary[table].index(item) + 1 if item in vocabulary[table] else 0 for item in items]

    assert features.pairs.tolist() == rows("pairs", [form[at : at + 2] for form in new for at in range(len(form))])
    pieces = [[f"={f}", f"<{f[:2]}", f"<{f[:3]}", f">{f[-2:]}", f">{f[-3:]}"] for f in new]
    assert features.lexical.tolist() == [rows("lexical", own) for own in pieces]


@given(forms=st.lists(st.text("산가을", min_size=1, max_size=3), min_size=1, max_size=6), seed=st.integers(0, 999))
def test_skipping_the_search_changes_no_analysis(forms, seed):
    labels = [Label("", (Letter(COPY, tag, starts),)) for tag in ("n", "j") for starts in (True, False)]
    labels += [Label("^=ㄴ", (Letter("^=", "v", True), Letter("ㄴ", "e", True))), Label("가", ())]
    lexicon, sequences = ["산/n", "을/j", "가/j", "사/v"], ["n", "n+j"]
    readout = MorphemeReadout({"labels": [x.encode() for x in labels], "lexicon": lexicon, "sequences": sequences})
    scores = np.random.default_rng(seed).normal(0, 4, (len("".join(forms)), len(labels))).astype(np.float32)
    quick, searched = ([Word(1, form) for form in forms] for _ in range(2))
    readout.annotate(quick, scores.copy())
    readout._search(searched, scores)
    assert [(w.lemma, w.xpos, w.morphemes) for w in quick] == [(w.lemma, w.xpos, w.morphemes) for w in searched]


@torch.no_grad()
def test_mean_field_sums_over_every_triple():
    torch.manual_seed(0)
    scorer, candidates, scores = SecondOrder(5, 4, 0.0), torch.randn(1, 5, 5), torch.randn(1, 4, 5)
    parent, child, sibling, top, middle, bottom = scorer.views(candidates[0]).chunk(6, dim=1)
    expected = scores[0]
    for _ in range(MEAN_FIELD_ROUNDS):
        chances = torch.cat([torch.zeros(1, 5), expected.softmax(dim=1)])  # [dependent, head]; word 4 is padding
        chances[4] = 0
        expected = scores[0].clone()
        for word, head, other in itertools.product(range(1, 5), range(5), range(5)):
            expected[word - 1, head] += (
                (other != word) * chances[other, head] * (parent[head] * child[word] * sibling[other]).sum()
                + chances[head, other] * (top[other] * middle[head] * bottom[word]).sum()
                + chances[other, word] * (top[head] * middle[word] * bottom[other]).sum()
            ) / 2
    torch.testing.assert_close(scorer(scores, candidates, torch.tensor([[1, 1, 1, 0]]))[0], expected)
