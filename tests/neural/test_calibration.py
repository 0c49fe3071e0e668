import numpy as np
import pytest

from gumun.neural.predictor.calibration import Calibration
from gumun.scoring.calibration import expected_calibration_error, score

RAIN = "비가 비/ncn+가/jcs NOUN 3 nsubj\n많이 많이/mag ADV 3 advmod\n온다 오/pvg+ㄴ다/ef VERB 0 root"


def test_the_error_is_the_gap_between_probability_and_accuracy_in_each_bin():
    assert expected_calibration_error([0.9] * 10, [True] * 9 + [False]) == pytest.approx(0)
    # Too sure by 0.5 in one bin and too modest by 0.75 in another: the two do not cancel.
    assert expected_calibration_error([1, 1, 0.25, 0.25], [True, False, True, True]) == pytest.approx(0.625)


def test_an_arc_is_right_if_its_head_is(sentence):
    gold, predicted = sentence(RAIN), sentence(RAIN.replace("NOUN 3", "NOUN 2").replace("advmod", "obl"))
    assert score([gold], [predicted]) == {}
    for word, probability in zip(predicted.words, (0.3, 0.9, 1.0), strict=True):
        word.probability = probability
    assert score([gold], [predicted]) == {"ArcECE": pytest.approx(100 * (0.3 + 0.1) / 3)}


def test_fitting_undoes_overconfidence_on_arcs_that_it_has_not_seen():
    random = np.random.default_rng(0)
    true = random.beta(4, 1, 20_000)
    right, claimed = random.random(len(true)) < true, true**3 / (true**3 + (1 - true) ** 3)
    calibrated = Calibration.fit(claimed[:5000], right[:5000])(claimed[5000:])
    assert expected_calibration_error(claimed[5000:], right[5000:]) > 0.08
    assert expected_calibration_error(calibrated, right[5000:]) < 0.015


def test_a_few_arcs_give_a_mild_map_that_keeps_the_order():
    calibrated = Calibration.fit([0.6, 0.99], [True, False])([0, 0.1, 0.6, 0.99, 1])
    assert (np.diff(calibrated) >= 0).all() and 0.3 < calibrated[2] < 0.9
