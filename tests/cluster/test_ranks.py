import os
import signal
from unittest import mock

import pytest
import torch
from safetensors.torch import load_file

from gumun.errors import GumunError
from gumun.experiments import train
from gumun.experiments.distributed import ranks
from gumun.experiments.distributed.ranks import Placement, find_placement
from gumun.neural.learning.loop.training import Training
from gumun.neural.network import Network
from gumun.neural.system import NeuralSystem
from gumun.runs.folder import RunFolder
from gumun.system import load_system

SRUN = {"SLURM_STEP_NUM_TASKS": "8", "SLURM_NODEID": "1", "SLURM_LOCALID": "3"}
TORCHRUN = {"TORCHELASTIC_RUN_ID": "none", "WORLD_SIZE": "8", "GROUP_RANK": "1", "LOCAL_RANK": "3"}


@pytest.mark.parametrize(
    ("environment", "expected"),
    [
        (SRUN, Placement(2, 4, 1, 3, complete=True)),
        (TORCHRUN, Placement(2, 4, 1, 3, complete=True)),
        (SRUN | {"SLURM_STEP_NUM_TASKS": "2", "SLURM_LOCALID": "0"}, Placement(2, 4, 1, 0)),
        ({"NODE_RANK": "1", "MASTER_ADDR": "127.0.0.1", "MASTER_PORT": "1"}, Placement(2, 4, 1, 0)),
    ],
)
def test_a_process_finds_its_place(environment, expected):
    with mock.patch.dict(os.environ, environment):
        assert find_placement({"num_nodes": 2, "devices": 4}) == expected


@pytest.mark.parametrize("environment", [SRUN, TORCHRUN, {}])
def test_ranks_that_would_never_come_are_not_waited_for(environment):
    with mock.patch.dict(os.environ, environment), pytest.raises(GumunError, match="num_nodes"):
        find_placement({"num_nodes": 3, "devices": 4})


def test_a_classical_model_refuses_several_processes(tmp_path):
    with pytest.raises(GumunError, match="one process"):
        train(["experiment=pkt_han_palmer", "trainer.devices=2", f"hydra.run.dir={tmp_path}"])


def test_two_processes_share_the_work_and_one_writes(small_run, tmp_path, monkeypatch, read):
    monkeypatch.chdir(tmp_path)
    environment, training_step = dict(os.environ), Training.training_step
    followers = []
    start = ranks._start
    monkeypatch.setattr(ranks, "_start", lambda device: followers.append(start(device)) or followers[-1])

    def warned_step(training, batch, number):
        """Slurm's warning reaches every process; the run goes on for as long as rank 0 does."""
        if number == 2:
            followers[0].terminate()
        return training_step(training, batch, number)

    with (
        mock.patch.object(NeuralSystem, "predict", autospec=True, side_effect=NeuralSystem.predict) as predict,
        mock.patch.object(Training, "training_step", autospec=True, side_effect=warned_step) as step,
    ):
        folder = train(small_run("trainer=ddp", "trainer.devices=2"))
    # This process is rank 0: it takes half of the batches, and 4 of the 7 dev sentences until the final scoring.
    assert step.call_count == 2 * -(-len(step.call_args.args[0].batches) // 2)
    assert [len(call.args[1]) for call in predict.call_args_list] == [4, 4, 7]
    metrics, curves = read(folder / "metrics.json"), RunFolder(folder).read_curves()
    assert metrics["dev"]["LAS"] in dict(curves["dev/LAS"].points).values()
    assert metrics["hardware"]["processes"] == 2
    assert len((folder / "curves.jsonl").read_text().splitlines()) == 2
    assert list(tmp_path.glob("runs/*/*")) == [folder]
    assert not torch.distributed.is_initialized()
    assert {"WORLD_SIZE", "LOCAL_RANK", "MASTER_PORT"}.isdisjoint(os.environ.keys() - environment.keys())


@pytest.mark.parametrize("warning", ["SIGTERM", "SIGUSR2"])
def test_a_preempted_run_saves_its_step_and_resumes_to_the_same_weights(warning, small_run, tmp_path):
    number, steps, forward = getattr(signal, warning), [], Network.forward

    def interrupted(*arguments):
        steps.append(None)
        if len(steps) == 5:
            signal.raise_signal(number)
        return forward(*arguments)

    def run(name):
        folder = train(small_run("trainer.max_epochs=1", f"hydra.run.dir={tmp_path / name}"))
        return load_file(folder / "model" / "model.safetensors")

    def requeue(*_):
        raise SystemExit("requeued")

    earlier = signal.signal(number, requeue)
    try:
        with mock.patch.object(Network, "forward", interrupted), pytest.raises(SystemExit, match="requeued"):
            run("preempted")
    finally:
        signal.signal(number, earlier)
    assert torch.load(tmp_path / "preempted/checkpoints/last.ckpt", weights_only=True)["global_step"] == 5
    torch.testing.assert_close(run("preempted"), run("whole"), atol=0, rtol=0)


def test_ddp_on_one_device_trains_two_schemes(small_run, two_schemes, tmp_path):
    given = small_run(*two_schemes, "trainer=ddp", "trainer.devices=1", "trainer.max_epochs=1")
    assert len(load_system(train([*given, f"hydra.run.dir={tmp_path}"]), "cpu").network.schemes) == 2
