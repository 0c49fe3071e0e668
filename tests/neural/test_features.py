"""The vectorised readers, each against the plain way to do its job."""

import itertools
from unittest import mock

import numpy as np
import torch
from hypothesis import given
from hypothesis import strategies as st

from gumun.neural.features.syllable_labels import COPY, Label, Letter, conditions
from gumun.neural.features.words import WordReader, learn_words
from gumun.neural.heads.second_order import SecondOrder
from gumun.neural.predictor.decoders import morpheme_search as search
from gumun.neural.predictor.decoders import morphemes
from gumun.neural.predictor.decoders.arcs import MEAN_FIELD_ROUNDS
from gumun.neural.predictor.decoders.morphemes import MorphemeDecoder
from gumun.treebank.morphemes import Morpheme
from gumun.treebank.sentence import Sentence, Word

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


LABELS = [
    *(Label("", (Letter(COPY, tag, starts),)) for tag in ("ncn", "jco") for starts in (True, False)),
    Label("^=ㄴ", (Letter("^=", "pvg", True), Letter("ㄴ", "etm", True))),
    Label("^ㅏ", (Letter("^ㅡㅅ", "pvg", True),)),
    Label("가", ()),
]


@given(
    forms=st.lists(st.text("산가나+", min_size=1, max_size=4), min_size=1, max_size=6),
    seed=st.integers(0, 999),
    together=st.integers(1, 24),
)
def test_the_search_finds_what_trying_every_labelling_finds(decoded, read_labels, forms, seed, together):
    lexicon, sequences, stems = ["산/ncn", "가/jco", "사/pvg", "긋/pvg"], ["ncn", "ncn+jco"], ["사"]
    vocabulary = {"labels": [x.encode() for x in LABELS], "lexicon": lexicon, "sequences": sequences, "stems": stems}
    scores = np.random.default_rng(seed).normal(0, 3, (len("".join(forms)), len(LABELS))).astype(np.float32)
    words, rows = [Word(1, form) for form in forms], iter(scores)
    with mock.patch.object(search, "BEAM", 4**4), mock.patch.object(morphemes, "_SCORED_TOGETHER", together):
        words = decoded(MorphemeDecoder(vocabulary), [Sentence(words)], scores)[0].words

    def choices(character):
        fitting = [pair for pair in zip(next(rows), LABELS, strict=True) if pair[1].condition in conditions(character)]
        ranked = sorted(fitting, reverse=True)[:4]
        return [pair for pair in ranked if pair[0] >= ranked[0][0] - search.MARGIN]

    def scored(form, path):
        found = read_labels(form, [label for _, label in path]) or [Morpheme(form, "ncn", 0, len(form))]
        letters = [letter for _, label in path for letter in label.letters]
        broken = sum(
            not b.starts and a != b.tag for a, b in zip([None, *(x.tag for x in letters)], letters, strict=False)
        )
        cost = search.BROKEN_MORPHEME_COST * broken + sum(str(m) not in lexicon for m in found)
        cost += search.UNKNOWN_STEM_COST * sum(m.tag == "pvg" and m.form not in stems for m in found)
        return sum(score for score, _ in path) - cost - ("+".join(m.tag for m in found) not in sequences), found

    for word in words:
        best = max(scored(word.form, path) for path in itertools.product(*map(choices, word.form)))[1]
        assert word.morphemes == best
        assert (word.lemma, word.xpos) == ("+".join(m.form for m in best), "+".join(m.tag for m in best))


def test_characters_are_scored_only_for_the_labels_that_fit_some_of_them():
    decoder = MorphemeDecoder(
        {"labels": [label.encode() for label in LABELS[3:]], "lexicon": [], "sequences": [], "stems": []}
    )
    asked = {}

    def score(rows, labels):
        asked[tuple(rows.tolist())] = labels.tolist()
        return np.zeros((len(rows), len(labels)), np.float32)

    with mock.patch.object(morphemes, "_SCORED_TOGETHER", 2):
        decoder.choices("산가+간나+", score)
    assert {frozenset(rows): labels for rows, labels in asked.items()} == {
        frozenset({0, 3}): [0, 1],
        frozenset({1, 4}): [0, 2, 3],
        frozenset({2, 5}): [0],
    }


def test_a_character_that_no_label_fits_takes_the_first():
    decoder = MorphemeDecoder(
        {"labels": [label.encode() for label in LABELS[4:]], "lexicon": [], "sequences": [], "stems": []}
    )
    assert decoder.choices("+", lambda rows, labels: labels[None].astype(np.float32))[0][0, 0] == 0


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
