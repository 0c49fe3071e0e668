import json
import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

from benchmarks.gpu.__main__ import measures
from benchmarks.gpu.card import Sample, usage, watching
from benchmarks.gpu.epochs import Epoch, curve, seconds_an_epoch

TIME_TO_LAS = "Time to SuPar's best dev LAS, against SuPar's"


def test_the_speed_leaves_out_dev_and_the_first_epoch_and_the_curve_does_not():
    epochs = [Epoch(100, 109, 110, 60.0), Epoch(110, 112, 112, None), Epoch(112, 116, 120, 70.0)]
    assert seconds_an_epoch(epochs) == 3 and seconds_an_epoch(epochs[:1]) == 9
    assert curve(epochs) == [(10, 60.0), (20, 70.0)]


@pytest.mark.parametrize(("ours", "share"), [([(5, 70), (10, 81), (15, 85)], 0.125), ([(5, 80.9)], None)])
def test_gumun_is_timed_to_the_best_score_of_supar_and_not_to_its_last(ours, share):
    supar = {"words_a_second": 1000, "dev_las_by_seconds": [(40, 75), (80, 81), (120, 80)]}
    found = dict(measures({"gumun": {"words_a_second": 4500, "dev_las_by_seconds": ours}, "supar": supar}))
    assert found == {"Words trained a second, against SuPar": 4.5, TIME_TO_LAS: share}


def test_a_stage_that_failed_gives_no_measure():
    assert dict(measures({"gumun": {"failed": "exit status 1"}, "supar": {"words_a_second": 1}})) == {}


def test_the_card_is_sampled_until_the_work_ends(tmp_path, monkeypatch):
    meter = tmp_path / "nvidia-smi"
    meter.write_text("#!/bin/sh\nprintf '20, 500\\n[N/A], 600\\n60, 900\\n'\nexec sleep 600\n")
    meter.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    with watching("GPU-0") as samples:
        for _ in range(500):
            time.sleep(0.02 * (len(samples) < 2))
    assert usage(samples) == {"busy_percent": 40, "peak_megabytes": 900}
    assert usage([Sample(1, 0, 900), Sample(5, 80, 100)], [(4, 6)]) == {"busy_percent": 80, "peak_megabytes": 900}


@pytest.mark.slow
@pytest.mark.skipif(not Path(os.environ.get("GUMUN_DATA_MIRROR", "?")).is_dir(), reason="needs a mirror folder")
def test_a_trial_runs_on_any_machine(tmp_path):
    command = [sys.executable, "-m", "benchmarks.gpu", "--trial", "--stages", "gumun", "transformer"]
    subprocess.run([*command, "--output", tmp_path / "results.json"], cwd=Path(__file__).parents[2], check=True)
    stages = json.loads((tmp_path / "results.json").read_text("utf-8"))["stages"]
    assert len(stages["gumun"]["dev_las_by_seconds"]) == 2 and stages["transformer"]["bare_words_a_second"] > 0
