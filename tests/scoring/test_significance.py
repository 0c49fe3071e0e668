import numpy as np
import pytest
from scipy import stats

from gumun.errors import GumunError
from gumun.scoring.significance import paired_bootstrap


def systems(seed, accuracies, size=300):
    random = np.random.default_rng(seed)
    words = random.integers(3, 30, size)
    return [np.stack([random.binomial(words, accuracy), words], axis=1) for accuracy in accuracies]


def test_the_interval_and_the_p_value_agree_with_scipy():
    a, b = systems(1, (0.80, 0.815))

    def gain(correct_a, correct_b, words, axis=-1):
        return 100 * (correct_b.sum(axis) - correct_a.sum(axis)) / words.sum(axis)

    found = paired_bootstrap(a, b)
    interval = stats.bootstrap((a[:, 0], b[:, 0], a[:, 1]), gain, paired=True, method="percentile", random_state=1)
    assert found.difference == pytest.approx(gain(a[:, 0], b[:, 0], a[:, 1]))
    assert (found.low, found.high) == pytest.approx(tuple(interval.confidence_interval), abs=0.08)
    assert found.p_value == pytest.approx(stats.ttest_rel(a[:, 0], b[:, 0]).pvalue, abs=0.015)


def test_equal_systems_are_called_different_about_one_time_in_twenty():
    alarms = sum(paired_bootstrap(*systems(seed, (0.8, 0.8), 100), resamples=200).p_value < 0.05 for seed in range(200))
    assert 3 <= alarms <= 20


def test_a_system_does_not_differ_from_itself():
    (a,) = systems(0, (0.8,))
    assert paired_bootstrap(a, a, resamples=100)[2:] == (0, 0, 0, 1)


def test_swapping_the_systems_changes_only_the_sign():
    a, b = systems(2, (0.7, 0.72))
    forth, back = paired_bootstrap(a, b, resamples=500), paired_bootstrap(b, a, resamples=500)
    assert (forth.low, forth.high, forth.p_value) == pytest.approx((-back.high, -back.low, back.p_value))


def test_three_sentences_prove_nothing():
    assert paired_bootstrap([(1, 4)] * 3, [(3, 4)] * 3, resamples=100).p_value == 0.25


def test_no_sentences_and_unpaired_counts_are_refused():
    with pytest.raises(GumunError, match="no sentence"):
        paired_bootstrap([], [])
    with pytest.raises(ValueError, match="one pair for each sentence"):
        paired_bootstrap([(1, 2)], [(1, 2), (1, 2)])
