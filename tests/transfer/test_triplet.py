import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from gumun.classical.triplet.beam import best_heads
from gumun.classical.triplet.maxent import MaxEnt, train_maxent
from gumun.classical.triplet.system import DistanceSystem
from gumun.conversion.units import to_units
from gumun.corpora.transfer import korean_units
from gumun.errors import GumunError, InputError
from gumun.system import load_system
from gumun.treebank.sentence import Sentence, Word
from gumun.units.candidates import MOST_UNITS, find_candidates, first_second_last
from gumun.units.coverage import candidate_positions
from gumun.units.grammar import RULES, TARGETS


def candidates(sentence, heuristics):
    units = to_units(sentence)
    found = find_candidates(units, heuristics).heads
    return {
        word.form: [units.words[head].form for head in heads] for word, heads in zip(units.words, found, strict=False)
    }


def test_the_rules_are_few_and_name_known_targets():
    assert len(RULES) < 50
    assert {target for rule in RULES for target in rule.targets.split()} <= TARGETS.keys()


def test_the_subject_has_the_candidates_of_figure_3(figure_1):
    assert candidates(figure_1, "none")["아내가"] == ["산", "보이고", "싶다."]


def test_compounds_and_auxiliaries_narrow_the_candidates(figure_1):
    printed, adapted = candidates(figure_1, "figure4"), candidates(figure_1, "adapted")
    assert printed["여행"] == adapted["여행"] == ["가방을"]
    assert adapted["아내가"] == ["산", "보이고"]
    assert "여행" not in printed["산"] + printed["프랑스의"]
    assert adapted["프랑스의"][:2] == ["여행", "가방을"]


def test_first_second_last():
    assert first_second_last([1, 4, 5, 7, 9]) == [1, 4, 9]


def test_coverage_counts_a_head_outside_the_candidates(topic):
    units = to_units(topic)
    assert candidate_positions([units], "adapted")["all"]["first"] == 75
    units.words[1].head = 4
    assert candidate_positions([units], "adapted")["all"]["covered"] == 75


def test_an_endless_sentence_is_refused():
    with pytest.raises(InputError, match="limit"):
        find_candidates(Sentence([Word(number + 1, "가") for number in range(MOST_UNITS + 1)]), "adapted")


def test_a_stored_model_cannot_claim_any_number_of_classes_or_any_beam(tmp_path):
    system = DistanceSystem(0.5, True, 5)
    system.models[1] = MaxEnt(np.zeros(0, np.int64), np.zeros((0, 10**9)), np.zeros(1))
    system.save(tmp_path / "model")
    with pytest.raises(InputError, match="do not fit their features"):
        load_system(tmp_path / "model")
    with pytest.raises(GumunError, match=r"model\.beam"):
        DistanceSystem(0.5, True, 10**9)


@pytest.mark.parametrize("variance", [0, "wide", float("nan")])
def test_a_variance_that_is_not_above_0_is_refused(variance):
    with pytest.raises(GumunError, match=rf"model\.variance must be a number above 0, not {variance!r}"):
        DistanceSystem(variance, True, 5)


def is_projective(heads):
    return all(heads[inner] <= head for index, head in enumerate(heads) for inner in range(index + 1, head))


@given(st.integers(1, 6), st.integers(0, 10_000))
def test_a_wide_beam_agrees_with_brute_force(size, seed):
    random = np.random.default_rng(seed)
    scores = [{head: -random.random() for head in range(index + 1, size + 1)} for index in range(size)]
    trees = filter(is_projective, itertools.product(*scores))
    best = max(trees, key=lambda heads: sum(arcs[head] for arcs, head in zip(scores, heads, strict=True)))
    assert best_heads(scores, 100) == list(best)
    assert is_projective(best_heads(scores, 1))


def test_crossing_candidates_still_give_a_projective_tree():
    assert is_projective(best_heads([{2: 0.0}, {3: 0.0}, {3: 0.0}], 5))


@pytest.mark.parametrize(("augment", "chosen"), [(True, [1, 1]), (False, [0, 1])])
def test_augmentation_lets_a_little_korean_overrule_japanese(augment, chosen):
    """The languages disagree on feature 7. Only Japanese has feature 8, which carries over either way."""
    rows = np.array([[7]] * 10 + [[7]] * 100 + [[8]] * 100)
    answers = np.array([1] * 10 + [0] * 100 + [1] * 100)
    model = train_maxent(rows, answers, np.arange(210) < 10, 3, 10.0, augment)
    assert model.log_probabilities(np.array([[7], [8]])).argmax(axis=1).tolist() == chosen


def test_three_candidates_cover_kaist(treebanks):
    assert candidate_positions(korean_units("kaist", None, "test"), "adapted")["all"]["covered"] >= 95
