"""`make test-gpu`. Without a GPU the same runs take the CPU, which keeps these tests themselves in order."""

import json
import signal
from itertools import pairwise
from unittest import mock

import pytest
import torch
from safetensors.torch import load_file

import gumun
from gumun.experiments import train
from gumun.neural.learning.loop.training import Training
from gumun.runs.folder import RunFolder
from gumun.system import hide_answers, load_system

pytestmark = pytest.mark.slow
GPUS = torch.cuda.device_count()
DEVICE = "cuda" if GPUS else "cpu"


@pytest.fixture
def run(small_run, tmp_path):
    def start(*more, name="run", stop_at=None):
        """The folder and the rate of each step. `stop_at` is the step in which the run is told to end."""
        rates, step = [], Training.optimizer_step

        def watched(training, epoch, number, optimizer, *arguments):
            assert training.device.type == DEVICE
            rates.append(optimizer.param_groups[0]["lr"])
            if len(rates) == stop_at:
                signal.raise_signal(signal.SIGUSR2)
            step(training, epoch, number, optimizer, *arguments)

        def requeue(*_):
            raise SystemExit

        earlier = signal.signal(signal.SIGUSR2, requeue)
        try:
            with mock.patch.object(Training, "optimizer_step", watched):
                train(small_run(f"trainer.accelerator={DEVICE}", f"hydra.run.dir={tmp_path / name}", *more))
        except SystemExit:
            assert stop_at
        finally:
            signal.signal(signal.SIGUSR2, earlier)
        return tmp_path / name, rates

    return start


def losses(folder):
    return [(row["epoch"], row["train/loss"]) for row in map(json.loads, RunFolder(folder).curves.open())]


def check_it_learned(folder, epochs):
    assert [epoch for epoch, _ in losses(folder)] == list(range(1, epochs + 1))
    assert 0 < losses(folder)[-1][1] < losses(folder)[0][1]


@pytest.mark.parametrize("precision", ["32", "bf16-mixed", "16-mixed"])
def test_a_parser_learns_and_parses_alike_on_the_cpu(run, precision, sample):
    if precision == "bf16-mixed" and GPUS and not torch.cuda.is_bf16_supported():
        pytest.skip("this GPU has no bfloat16")
    folder, _ = run(f"trainer.precision={precision}", "+head@model.heads.boundaries=boundaries")
    check_it_learned(folder, 2)
    assert ("gpu" in RunFolder(folder).read_metrics()["hardware"]) == bool(GPUS)
    forms = [word.form for word in sample[0].words]
    last = f"cuda:{GPUS - 1}" if GPUS else "cpu"
    scores = [load_system(folder, device).arc_scores(forms) for device in (last, "cpu")]
    torch.testing.assert_close(*scores, atol=0.05, rtol=0)
    assert gumun.evaluate(folder, ["split=dev", f"device={last}"]).metrics["dev"]["UAS"] > 0


@pytest.mark.parametrize("frozen", [0, 2, 3], ids=["fine-tuned", "above a cache", "frozen"])
def test_a_transformer_learns(run, frozen, pretrained):
    settings = [f"encoder.name={pretrained()}", f"encoder.frozen_layers={frozen}", f"encoder.cache={frozen > 0}"]
    check_it_learned(run("encoder=transformer", *settings, "trainer.precision=auto")[0], 2)


def test_a_phrase_parser_learns(run, sample):
    folder, _ = run("+head@model.heads.spans=spans", "trainer.precision=auto")
    check_it_learned(folder, 2)
    assert load_system(folder, DEVICE).predict([hide_answers(sample[0], ["morphemes"])])[0].tree


@pytest.mark.parametrize("within", [True, False], ids=["within an epoch", "at its last step"])
def test_a_stopped_run_resumes_to_the_weights_of_an_unbroken_one(run, within):
    whole, rates = run(name="whole")
    _, before = run(stop_at=len(rates) // 2 + 3 * within)
    resumed, after = run()
    assert before + after == rates and after
    check_it_learned(resumed, 2)
    weights = [load_file(folder / "model" / "model.safetensors") for folder in (resumed, whole)]
    # A GPU sums some gradients in no fixed order.
    torch.testing.assert_close(*weights, atol=0.01 if GPUS else 0, rtol=0)


def test_ddp_trains_two_schemes(run, two_schemes):
    check_it_learned(run(*two_schemes, "trainer=ddp", f"trainer.devices={min(GPUS, 2) or 1}")[0], 2)


@pytest.mark.skipif(GPUS == 1, reason="needs a second GPU")
def test_ranks_divide_the_cache_and_one_rank_takes_over_their_run(run, pretrained):
    cached = ["encoder=transformer", f"encoder.name={pretrained()}", "encoder.frozen_layers=2", "encoder.cache=true"]
    given, held = [*cached, "trainer.max_epochs=4", "model.training.warmup=0", "trainer=ddp"], []

    def note(training):
        held.append(len(training.network.encoder.cache.memory))

    with mock.patch.object(Training, "on_validation_epoch_end", note):
        _, before = run(*given, "trainer.devices=2", stop_at=20)
    assert set(held) == {24 // 2 + 4}  # rank 0's half of train, and its share of dev
    folder, after = run(*given, "trainer.devices=1")
    check_it_learned(folder, 4)
    step = before[-2] - before[-1]
    assert all(abs(earlier - later) < 2 * step for earlier, later in pairwise([before[-1], *after, 0]))


@pytest.mark.skipif(GPUS == 1, reason="needs a second GPU")
def test_the_rate_falls_on_evenly_when_more_ranks_take_over(run):
    given = ["trainer.max_epochs=3", "model.training.warmup=0", "trainer=ddp"]
    _, before = run(*given, "trainer.devices=1", stop_at=24)
    folder, after = run(*given, "trainer.devices=2")
    check_it_learned(folder, 3)
    step = before[-2] - before[-1]
    assert (
        all(abs(earlier - later) < 3 * step for earlier, later in pairwise([before[-1], *after, 0])) and min(after) > 0
    )
