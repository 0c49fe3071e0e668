import numpy as np
import pytest
from scipy import stats

from gumun.errors import GumunError
from gumun.scoring.significance import across_seeds, paired_bootstrap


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


def settings(random, runs, by_seed, by_setting, gain=0.0, size=200):
    """Sentences differ in how hard they are, seeds in how good, and the two settings on which sentences suit them."""
    words, ease = random.integers(3, 30, size), random.normal(1.6, 0.6, size)
    sides = []
    for count, spread, lift in zip(runs, by_seed, (0, gain), strict=True):
        odds = ease + lift + random.normal(0, by_setting, size) + random.normal(0, spread, (count, 1))
        right = random.binomial(words, 1 / (1 + np.exp(-odds)))
        sides.append(np.stack([right, np.broadcast_to(words, right.shape)], axis=2))
    return sides


@pytest.mark.parametrize("runs", [(2, 2), (3, 3), (5, 5), (2, 5), (1, 3)], ids=str)
@pytest.mark.parametrize(
    ("by_seed", "by_setting"),
    [((0, 0), 0), ((0, 0), 0.5), ((0.06, 0.06), 0.3), ((0.3, 0.3), 0), ((0.3, 0.3), 0.5), ((0.05, 0.2), 0.2)],
    ids=["luck alone", "sentences", "both a little", "seeds", "both much", "one side varies more"],
)
def test_equal_settings_come_out_different_at_most_seven_times_in_a_hundred(runs, by_seed, by_setting):
    random = np.random.default_rng(0)
    alarms = sum(across_seeds(*settings(random, runs, by_seed, by_setting)).p_value < 0.05 for _ in range(1000))
    assert alarms <= 70


def test_the_bootstrap_is_fooled_by_seeds_and_a_real_gain_is_still_found():
    random = np.random.default_rng(1)
    pairs = [settings(random, (3, 3), (0.1, 0.1), 0) for _ in range(50)]
    assert sum(paired_bootstrap(a[0], b[0], resamples=200).p_value < 0.05 for a, b in pairs) > 10
    found = [across_seeds(*settings(random, (3, 3), (0.1, 0.1), 0, gain=0.45)) for _ in range(50)]
    assert sum(one.p_value < 0.05 and one.low > 0 for one in found) >= 42


def test_where_only_the_seeds_or_only_the_sentences_vary_it_is_the_usual_t_test():
    a, b = (80, 82, 81), (83, 86, 82)
    found = across_seeds(*([[(score, 100)] * 40 for score in side] for side in (a, b)))
    assert found.p_value == pytest.approx(stats.ttest_ind(a, b, equal_var=False).pvalue)
    a, b = (np.stack([np.random.default_rng(seed).binomial(10, 0.8, 60), [10] * 60], axis=1) for seed in (1, 2))
    assert across_seeds([a] * 3, [b] * 3).p_value == pytest.approx(stats.ttest_rel(a[:, 0], b[:, 0]).pvalue)


def test_many_comparisons_widen_the_interval_as_they_raise_p():
    sides = settings(np.random.default_rng(3), (3, 3), (0.05, 0.05), 0, gain=0.4)
    alone = across_seeds(*sides)
    just_too_many = int(0.05 / alone.p_value) + 1
    within, beyond = (across_seeds(*sides, comparisons=count) for count in (just_too_many - 1, just_too_many))
    assert within.low > 0 > beyond.low
    assert across_seeds(*sides, comparisons=2).p_value == pytest.approx(2 * alone.p_value)


def test_runs_that_all_agree_do_not_differ():
    (a,) = systems(0, (0.8,))
    assert across_seeds([a, a], [a, a, a])[2:] == pytest.approx((0, 0, 0, 1))
